using static TbCalibrate.Data.WhoDictionary;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>WHO's table of prevalence surveys, which has many strata for each survey.</summary>
internal static class WhoSurveys
{
    // The narrower codes of case.type.
    private const string Bacteriological = "b";
    private const string SmearPositive = "s";

    private static readonly string[] WidestAgesFirst = [AllAges, "3monthplus", "5plus", "10plus", "15plus"];

    public static bool Is(Table table) => table.Has(Prevalence) && table.Has(CaseType) && table.Has(AgeGroup);

    public static string Output(Selection selection) =>
        Values(selection, CaseType) is [SmearPositive] ? "infectious_prevalence" : "prevalence";

    /// <summary>
    /// Sets each stratum that the user left open to the widest. The kind of case is the same for all surveys, as they
    /// could not be compared otherwise. The ages are each survey's own, as some examined children and some did not.
    /// </summary>
    public static void KeepWidestStrata(Selection selection, string output)
    {
        if (!Is(selection.Table))
            return;

        List<string> years = Values(selection, "year");
        bool choosesAges = selection.Options.Ages.Count > 0;
        KeepFirst(selection, Sex, [All]);
        KeepFirst(selection, Area, [All]);
        KeepFirst(selection, CaseType, CaseTypesFor(output, choosesAges));
        if (!choosesAges)
            KeepWidestAges(selection);

        if (Values(selection, CaseType) is [Bacteriological])
        {
            selection.Reading.Note(
                "These surveys count bacteriologically confirmed pulmonary TB only, "
                    + "and the model's prevalence is of all forms."
            );
        }
        if (years.Except(Values(selection, "year")).ToList() is { Count: > 0 } lost)
            selection.Reading.Note($"The table has no such row for the survey of {List(lost)}, which was left out.");
    }

    /// <summary>Estimates of all forms are not given by age.</summary>
    private static string[] CaseTypesFor(string output, bool choosesAges)
    {
        if (output != "prevalence")
            return [SmearPositive];
        return choosesAges ? [Bacteriological] : [All, Bacteriological];
    }

    private static List<string> Values(Selection selection, string header) =>
        selection.Table.Named(header) is { } column ? [.. selection.Values(column)] : [];

    private static void KeepFirst(Selection selection, string header, string[] preferred)
    {
        List<string> values = Values(selection, header);
        if (values.Count < 2 || preferred.FirstOrDefault(values.Contains) is not { } chosen)
            return;
        selection.Keep(new Filter(header, [chosen]));
        selection.Reading.Note($"Took the rows with {header} = {chosen}; choose others with {Option.Where}.");
    }

    private static void KeepWidestAges(Selection selection)
    {
        Column ages = selection.Table.Named(AgeGroup)!;
        Column[] keys = [.. selection.Table.Columns.Where(column => column.Name is Code or "year")];
        string SurveyOf(int row) => string.Join(' ', keys.Select(key => selection.Text(row, key)));

        Dictionary<string, string?> widest = [];
        foreach (IGrouping<string, int> survey in selection.Rows.GroupBy(SurveyOf))
        {
            HashSet<string> offered = [.. survey.Select(row => selection.Text(row, ages))];
            widest[survey.Key] = offered.Count > 1 ? WidestAgesFirst.FirstOrDefault(offered.Contains) : null;
        }
        if (widest.Values.All(chosen => chosen is null))
            return;

        selection.Consult(ages);
        selection.Keep(
            row => widest[SurveyOf(row)] is not { } chosen || selection.Text(row, ages) == chosen,
            $"with another {Quote(AgeGroup)}"
        );
        selection.Reading.Note(
            $"Took the rows with {AgeGroup} = {List(selection.Values(ages), "or")}, the widest of each survey; "
                + $"choose others with {Option.Where}."
        );
    }
}
