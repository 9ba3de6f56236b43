using TbCalibrate.Data;
using TbCalibrate.Problems;

namespace TbCalibrate.Studies;

/// <summary>A survey's table as its fits would see it.</summary>
/// <param name="Sets">A data set for each delay, and one for the providers.</param>
/// <param name="Outline">The table under the survey's own roles, which are not those of any one fit.</param>
/// <param name="Warnings">The parts that the table seems to have, and that could not be read.</param>
internal sealed record SurveyReading(DataSet[] Sets, TableOutline Outline, FitWarning[] Warnings)
{
    public static SurveyReading Of(ProblemSpec stated)
    {
        ProblemSpec spec = Survey.Checked(stated);
        var tables = new TableReader();
        Selection selection = Survey.Select(spec.Data[0], tables);
        selection.Reading.KeepFirst(selection.Rows);
        try
        {
            return Read(spec, selection, tables);
        }
        catch (InputException error)
        {
            error.Outliner = selection.Reading.Outline;
            throw;
        }
    }

    private static SurveyReading Read(ProblemSpec spec, Selection selection, TableReader tables)
    {
        var columns = new SurveyColumns(selection);
        List<SurveyDelay> delays = columns.Delays();
        ProblemSpec? ofProviders = null;
        if (columns.OfVisits() is { } visits)
            (spec, ofProviders) = SurveyProviders.Divide(spec, visits);

        DataSet Load(SurveyDelay delay)
        {
            DataSpec data = spec.Data[0] with { Options = delay.Options };
            var plain = new ProblemSpec(spec.Model, spec.Place) { Settings = spec.Settings, Data = [data] };
            return Problem.Load(plain, tables).Data[0] with { Name = $"{delay.Name}_delay" };
        }

        List<FitWarning> unread = [];
        List<DataSet> sets = Survey.ReadEach(delays, Load, unread);
        sets.ForEach(set => TakeUnit(set.Observations.Reading, selection.Reading));
        selection.Reading.KeepFirst(
            sets.SelectMany(set => set.Observations.Reading.FirstRows ?? []).Distinct().Order()
        );
        if (ofProviders is not null && SurveyProviders.Load(ofProviders, tables, unread) is { } providers)
            sets.Add(providers.Data[0] with { Name = "providers" });
        return new([.. sets], selection.Reading.Outline()!, [.. unread]);
    }

    /// <summary>A fit knows its column of durations as the delay, and the survey by the delay that it is.</summary>
    private static void TakeUnit(Reading ofDelay, Reading ofSurvey)
    {
        if (ofDelay.DecisionOn(ReadingTopic.Unit, DelayRoles.Delay.Name) is not { } unit)
            return;
        string? header = ofDelay.Columns.GetValueOrDefault(DelayRoles.Delay.Name);
        if (ofSurvey.Columns.FirstOrDefault(each => each.Value == header).Key is { } role)
            ofSurvey.Decide(unit with { Role = role });
    }
}
