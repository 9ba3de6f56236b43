using TbCalibrate.Data;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models.Delay;
using TbCalibrate.Problems;
using TbCalibrate.Steps;

namespace TbCalibrate.Studies;

/// <summary>One delay of a survey: read with and without its covariates, given a distribution, and fitted.</summary>
internal sealed class SurveyFit
{
    /// <summary>
    /// The usual distribution gives way only to one whose AIC is better by more than chance often makes it.
    /// </summary>
    private const double ClearGain = 2;

    private const int StartsToChoose = 2;

    private readonly ProblemSpec spec;
    private readonly TableReader tables;
    private readonly Observations ofAll;

    /// <summary>The same as <see cref="ofAll"/> where there are no covariates and no pool.</summary>
    private readonly Observations ofComplete;

    public SurveyFit(ProblemSpec survey, SurveyDelay delay, TableReader tables)
    {
        this.tables = tables;
        Delay = delay;
        spec = survey with
        {
            Title = SurveyResult.TitleOf(delay.Name),
            Data = [survey.Data[0] with { Options = delay.Options }],

            // Groups that differ in nothing only divide the tables.
            Groups = survey.Groups is { Parameters.Count: 0, Pool: false } ? null : survey.Groups,
        };
        GroupColumn = survey.Groups?.Column;

        ofComplete = Read(delay.Options);
        ReadOptions alone = delay.Options with { Covariates = [], Reference = new Dictionary<string, string>() };

        // The fit to everyone has no groups, so those of a pool count there as clusters.
        if (spec.Groups is { Pool: true } pool)
            alone = alone with { Cluster = pool.Column };
        ofAll =
            delay.Options.Covariates.Count == 0 && alone.Cluster == delay.Options.Cluster ? ofComplete : Read(alone);
    }

    public SurveyDelay Delay { get; }

    /// <summary>Everyone for whom the delay is known.</summary>
    public DelayTable Patients => ofAll.Patients!;

    public IReadOnlyList<string> CovariateHeaders => ofComplete.Patients!.Sample.Covariates.Headers;

    private string? GroupColumn { get; }

    /// <summary>Whether the user has said nothing that holds for one distribution only.</summary>
    private bool MayChoose =>
        !spec.Settings.ContainsKey(DelayModel.DistributionSetting)
        && spec is { Groups: null, Parameters.Count: 0, Derived.Count: 0, Scenarios.Count: 0, Knowledge.Count: 0 }
        && spec.Data[0].Likelihood is null;

    /// <summary>The problem with no more than its data and its settings.</summary>
    private ProblemSpec Plain =>
        new(spec.Model, spec.Place)
        {
            Title = spec.Title,
            Settings = spec.Settings,
            Data = spec.Data,
        };

    /// <summary>Whether a column's numbers are amounts, and not the codes of groups or levels.</summary>
    public bool IsAmount(string header) =>
        Headers.Key(header) != Headers.Key(GroupColumn ?? "")
        && !ofComplete.Patients!.Sample.Covariates.Covariates.Any(each => each.HasLevels && each.Column == header);

    public (FitResult Fit, DelaySummary Summary) Run(FitOptions options)
    {
        DelayFamily family = ((DelayLikelihood)ofComplete.Likelihood).Family;
        OrderedDictionary<string, double> aic = [];
        if (MayChoose)
            family = Choose(aic, options);

        Problem problem = spec.Groups is null ? Load(spec, ofComplete, family) : Problem.Load(spec, tables);
        FitResult fit = Fitter.Run(problem, options);
        aic.TryAdd(family.Name(), fit.Aic);

        bool isOverall = ofAll == ofComplete && spec.Groups is null;
        FitOptions plain = options with
        {
            Bootstrap = 0,
            Calibrate = 0,
            Intervals = options.Intervals.Contains("none") ? ["none"] : ["all"],
        };
        FitResult overall = isOverall ? fit : Fitter.Run(Load(Plain, ofAll, family), plain);
        return (fit, Summarise(overall) with { Distribution = family.Name(), Aic = aic });
    }

    private Observations Read(ReadOptions options) =>
        Problem.Load(Plain with { Data = [spec.Data[0] with { Options = options }] }, tables).Data[0].Observations;

    /// <summary>A problem whose table has been read already.</summary>
    private Problem Load(ProblemSpec stated, Observations read, DelayFamily family)
    {
        var likelihood = new DelayLikelihood(family, ((DelayLikelihood)read.Likelihood).Sample);
        OrderedDictionary<string, Entry> settings = new(stated.Settings)
        {
            [DelayModel.DistributionSetting] = new(family.Name(), "", stated.Place),
        };
        string name = stated.Data[0].Name ?? read.Output.Name;
        var prepared = new Preparation { Settings = settings, Data = [(name, read with { Likelihood = likelihood })] };
        return new ProblemBuilder(tables, isFitted: true).Build(stated, prepared);
    }

    private DelayFamily Choose(OrderedDictionary<string, double> aic, FitOptions options)
    {
        foreach (DelayFamily family in DelayFamilies.All)
        {
            var objective = new ProblemObjective(Load(Plain, ofComplete, family));
            Optimum optimum = Optimum.Find(
                objective,
                options with
                {
                    Starts = Math.Min(options.Starts, StartsToChoose),
                }
            );
            if (optimum.IsUsable)
                aic[family.Name()] = 2 * objective.Free.Length - 2 * optimum.LogLikelihood;
        }

        double Score(DelayFamily family) =>
            aic.GetValueOrDefault(family.Name(), double.PositiveInfinity)
            - (family == DelayFamily.Lognormal ? ClearGain : 0);
        return DelayFamilies.All.MinBy(Score);
    }

    private DelaySummary Summarise(FitResult overall)
    {
        // No curve can be fitted to delays that are all 0.
        ObservedDelays observed = overall.Data[0].Observed!;
        bool hasCurve = overall.Converged && observed.Zeros < observed.N;
        Estimate? Find(string name) =>
            hasCurve ? overall.Parameters.GetValueOrDefault(name) ?? overall.Derived.GetValueOrDefault(name) : null;

        IEnumerable<Skipped> leftOut = ofAll.Reading.NotChosen.Concat(ofAll.Reading.Skipped.Where(rows => rows.Loss));
        return new()
        {
            Definition = Delay.Definition,
            Source = Delay.Source,
            Observed = observed,
            Rows = ofAll.Reading.Rows,
            LeftOut = [.. leftOut.Select(SkippedRows.Of)],
            Median = Find(DelayModel.MedianName),
            Mean = Find(DelayModel.MeanName),
            SameDayShare = Find(DelayModel.SameDayName),
            IsPoorFit = overall.Warnings.Any(warning => warning.Code == FitWarning.LackOfFit),
            Overall = overall,
        };
    }
}
