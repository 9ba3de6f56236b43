using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using TbCalibrate.Steps;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>
/// Runs a whole patient survey, as an ordinary fit of the delay model for each delay that its table gives.
/// </summary>
internal static class Survey
{
    public static SurveyResult Run(ProblemSpec stated, FitOptions options)
    {
        options.Check();
        options = options.Started();
        ProblemSpec spec = Checked(stated);
        var tables = new TableReader();
        Selection selection = Select(spec.Data[0], tables);
        var columns = new SurveyColumns(selection);
        List<SurveyDelay> delays = columns.Delays();
        ProblemSpec? ofProviders = null;
        if (columns.OfVisits() is { } visits)
            (spec, ofProviders) = SurveyProviders.Divide(spec, visits);

        // Every delay is read before any is fitted, so that a fault in the table shows at once.
        List<FitWarning> unread = [];
        SurveyFit Read(SurveyDelay delay)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            return new(spec, delay, tables);
        }
        List<SurveyFit> fits = ReadEach(delays, Read, unread);

        Problem? providers = ofProviders is null ? null : SurveyProviders.Load(ofProviders, tables, unread);
        List<Characteristic> characteristics = Describe(selection, spec, fits);
        FitOptions ofEach = fits.Count > 1 ? options.Nested : options;
        (FitResult Fit, DelaySummary Summary)[] done = options.Map("Fitting", fits.Count, i => fits[i].Run(ofEach));

        var result = new SurveyResult
        {
            Title = stated.Title,
            Summaries = ByDelay(fits, done.Select(each => each.Summary)),
            Characteristics = characteristics,
            Delays = ByDelay(fits, done.Select(each => each.Fit)),
            Providers = providers is null ? null : Fitter.Run(providers, options),
            Notes = [.. spec.Notes.Concat(selection.Table.Margins.Comments).Distinct()],
        };
        return result with { Warnings = SurveyWarnings.Of(result, unread) };
    }

    public static Selection Select(DataSpec data, TableReader tables) =>
        data.Table is { } inMemory
            ? tables.Select(inMemory, data.Options, SurveyRoles.All)
            : tables.Select(data.File, data.Place, data.Options, SurveyRoles.All);

    /// <summary>A delay that no row gives is passed over with a warning, unless it is the only one left.</summary>
    public static List<T> ReadEach<T>(List<SurveyDelay> delays, Func<SurveyDelay, T> read, List<FitWarning> unread)
    {
        List<T> each = [];
        foreach (SurveyDelay delay in delays)
        {
            try
            {
                each.Add(read(delay));
            }
            catch (InputException error) when (error.IsOfNoRows && delays.Count > unread.Count + 1)
            {
                unread.Add(new(FitWarning.RowsSkipped, $"There is no {delay.Name} delay: {error.Problem}"));
            }
        }
        return each;
    }

    public static ProblemSpec Checked(ProblemSpec spec)
    {
        if (spec.Model != ProblemFile.DelayModel || spec.Data.Count != 1 || spec.Parts.Count > 0)
        {
            throw new InputException(
                spec.Place,
                $"a survey is one table of patients. Give that file, or a problem file with "
                    + $"model = {Quote(ProblemFile.Survey)} and one [[data]]."
            );
        }
        return spec with { IsSurvey = false };
    }

    private static OrderedDictionary<string, T> ByDelay<T>(List<SurveyFit> fits, IEnumerable<T> values) =>
        new(fits.Zip(values, (fit, value) => KeyValuePair.Create(fit.Delay.Name, value)));

    private static List<Characteristic> Describe(Selection selection, ProblemSpec spec, List<SurveyFit> fits)
    {
        List<string> named = [.. fits[0].CovariateHeaders];
        if (spec.Groups is { } groups)
            named.Add(groups.Column);

        SurveyFit largest = fits.MaxBy(fit => Math.Round(fit.Patients.Sample.Patients))!;
        return
        [
            .. TraitColumns
                .Choose(selection, named)
                .Select(header => Describe(header, selection.Table.Named(header), largest, fits))
                .OfType<Characteristic>(),
        ];
    }

    /// <summary>Null for a column with no values, or with too many to list that are not numbers.</summary>
    private static Characteristic? Describe(string header, Column? column, SurveyFit largest, List<SurveyFit> fits)
    {
        const int MostNumbersAsLevels = 8;
        const int MostLevels = 200;

        List<(string Label, DelaySample Sample)> levels = [.. largest.Patients.By(header)];
        double missing = largest.Patients.Sample.Patients - levels.Sum(level => level.Sample.Patients);
        var described = new Characteristic { Column = header, Missing = Math.Round(missing) };
        if (levels.Count > MostNumbersAsLevels && largest.IsAmount(header) && AsNumbers(levels) is { } numbers)
            return described with { Median = numbers.Median, Q1 = numbers.Q1, Q3 = numbers.Q3 };
        if (levels.Count is 0 or > MostLevels || levels.Exists(level => Dates.Parse(level.Label, true) is not null))
            return null;

        ILookup<string, KeyValuePair<string, ObservedDelays>> observed = (
            from fit in fits
            from level in fit == largest ? levels : fit.Patients.By(header)
            select (level.Label, Figures: KeyValuePair.Create(fit.Delay.Name, SampleFigures.Of(level.Sample)))
        ).ToLookup(each => each.Label, each => each.Figures, StringComparer.OrdinalIgnoreCase);

        CharacteristicLevel LevelOf((string Label, DelaySample Sample) level) =>
            new()
            {
                Level = level.Label,
                N = Math.Round(level.Sample.Patients, digits: 6),
                Delays = new OrderedDictionary<string, ObservedDelays>(observed[level.Label]),
            };

        levels.Sort((first, second) => LevelCovariate.CompareLevels(column, first.Label, second.Label));
        return described with { Levels = levels.ConvertAll(LevelOf) };
    }

    /// <summary>The quartiles of the labels themselves; null unless they are all numbers.</summary>
    private static ObservedDelays? AsNumbers(List<(string Label, DelaySample Sample)> levels)
    {
        List<DelayRange> values = [];
        foreach ((string label, DelaySample sample) in levels)
        {
            if ((Numbers.Parse(label, '.') ?? Numbers.Parse(label, ',')) is not { } value)
                return null;
            values.Add(new(value, value, sample.Patients) { Written = value });
        }
        return SampleFigures.Of(new([.. values], Weight: 1));
    }
}
