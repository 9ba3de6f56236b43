using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Delay;

/// <summary>The time from first symptoms to care, as a distribution over patients.</summary>
internal sealed class DelayModel : Model
{
    public const string DistributionSetting = "distribution";
    public const string SameDaySetting = "same_day";
    public const string MedianName = "median";
    public const string MeanName = "mean";
    public const string SameDayName = "same_day_share";

    private const double DefaultDays = 30;
    private const double DaysInYear = 365.25;

    private readonly ParameterHandle scale;
    private readonly ParameterHandle shape;
    private readonly ParameterHandle? sameDay;
    private readonly QuantityHandle waiting;
    private readonly QuantityHandle mean;
    private readonly QuantityHandle careSeekingRate;

    public DelayModel(Settings settings)
    {
        string[] families = [.. DelayFamilies.All.Select(DelayFamilies.Name)];
        string family = settings.Choice(DistributionSetting, "The distribution of delays", families[0], families);
        Family = Enum.Parse<DelayFamily>(family, ignoreCase: true);

        const string OfSameDay = "Whether a share of delays end on the day, apart from the distribution";
        string? suggested = settings.Hint(Hint.SameDay) is null ? null : "yes";
        if (settings.ChoiceIfAny(SameDaySetting, OfSameDay, suggested, "yes", "no") is { } choice)
            HasSameDay = choice == "yes";

        // The likelihood takes the parameters in this order, as DelayDistribution.Of does.
        double start = settings.Hint(Hint.TypicalDelay) ?? DefaultDays;
        TbLimits ofShape = Family == DelayFamily.Lognormal ? TbLimits.LogSpread : TbLimits.AtLeast(0.01);
        if (Family.IsScaledByMedian())
        {
            scale = AddParameter(Scale() with { Start = start, Limits = TbLimits.Delay });
            shape = AddParameter(Shape() with { Limits = ofShape });
        }
        else
        {
            shape = AddParameter(Shape() with { Limits = ofShape });
            scale = AddParameter(Scale() with { Start = start, Limits = TbLimits.UpTo(100 * DaysInYear) });
        }

        if (HasSameDay == true)
            sameDay = AddParameter(SameDayShare() with { Start = settings.Hint(Hint.SameDay) });

        waiting = AddOutput(
            new("waiting", ParameterDefinition.Proportion, "Patients still waiting after so many days", DataKind.Delays)
            {
                Label = "Patients' delays",
                Aliases = ["delay", "delays"],
                Through = [.. Parameters.Select(parameter => parameter.Name)],
            }
        );

        mean = AddDerived(new(MeanName, "days", "Mean delay") { Label = "Mean delay" });
        careSeekingRate = AddDerived(
            new("care_seeking_rate", ParameterDefinition.PerYear, "365.25 / mean, as the transmission model takes it")
            {
                Label = "Rate of seeking care",
            }
        );
        if (Parameters[scale.Index].Name != MedianName)
            AddDerived(new(MedianName, "days", "Median delay") { Label = "Median delay" });
    }

    public DelayFamily Family { get; }

    /// <summary>Null where neither the user nor the data have said.</summary>
    public bool? HasSameDay { get; }

    public override string Axis => "days";

    public override (double First, double Last) Span => (0, 180);

    public override IEnumerable<ScenarioSummary> Summaries(string scenario, double from) =>
        [new(Derived[mean.Index], $"{scenario}.mean")];

    public override IRoutine<T> Create<T>(RunPlan plan) => new DelayRun<T>(this, plan.Requests);

    private static ParameterDefinition Free(string name, string unit, double value, string meaning, string label) =>
        new(name, "", unit, value, Source.Assumed, meaning) { Label = label, FreedBy = _ => true };

    private static ParameterDefinition SameDayShare()
    {
        const string Meaning = "Share of delays that end on the day on which they begin";
        return Free(SameDayName, ParameterDefinition.Proportion, 0.1, Meaning, "Share with no delay") with
        {
            Upper = 1,
        };
    }

    private ParameterDefinition Scale()
    {
        if (!Family.IsScaledByMedian())
            return Free("scale", "days", DefaultDays, "Scale of the distribution", "Scale of the delays");
        if (HasSameDay != true)
            return Free(MedianName, "days", DefaultDays, "Median delay", "Median delay");

        const string OfOthers = "Median of the delays that do not end on the day";
        return Free("later_median", "days", DefaultDays, OfOthers, "Median of the other delays");
    }

    private ParameterDefinition Shape()
    {
        const string Label = "Shape of the delays";
        string name = Family.SpreadParameter();
        return Family switch
        {
            DelayFamily.Lognormal => Free(
                name,
                "",
                1,
                "Standard deviation of the log delay",
                "Spread of the log delay"
            ),
            DelayFamily.Loglogistic => Free(
                name,
                "",
                2,
                "Shape of the distribution; at 1 or less it has no mean",
                Label
            ),
            _ => Free(name, "", 1, "Shape of the distribution; 1 is a constant rate of seeking care", Label),
        };
    }

    private sealed class DelayRun<T>(DelayModel model, OutputRequest[] requests) : IRoutine<T>
        where T : struct, IScalar<T>
    {
        private readonly QuantityHandle[] quantities = Array.ConvertAll(requests, model.QuantityOf);

        public string? Trouble => null;

        public void Run(ReadOnlySpan<T> inputs, Span<T> results)
        {
            var delays = new DelayDistribution<T>(model.Family, inputs.Value(model.scale), inputs.Value(model.shape));
            T later = model.sameDay is { } share ? 1 - inputs.Value(share) : 1;
            for (int i = 0; i < results.Length; i++)
                results[i] = Evaluate(delays, later, quantities[i], requests[i].At ?? 0);
        }

        /// <summary><paramref name="later"/> is the share of patients who follow the distribution.</summary>
        private T Evaluate(DelayDistribution<T> delays, T later, QuantityHandle quantity, double day)
        {
            if (quantity == model.waiting)
                return later * Scalar.Exp(delays.LogProbability(day, double.PositiveInfinity));
            if (quantity == model.mean)
                return later * delays.Mean;
            if (quantity == model.careSeekingRate)
                return DaysInYear / (later * delays.Mean);
            return later.Value > 0.5 ? delays.Quantile(1 - 0.5 / later) : 0;
        }
    }
}
