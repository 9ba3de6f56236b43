using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Delay;

/// <summary>The time from first symptoms to care, as a distribution over patients.</summary>
internal sealed class DelayModel : Model
{
    private const double DefaultDays = 30;
    private const double DaysInYear = 365.25;

    private readonly ParameterHandle scale;
    private readonly ParameterHandle shape;
    private readonly QuantityHandle waiting;
    private readonly QuantityHandle mean;
    private readonly QuantityHandle careSeekingRate;

    public DelayModel(Settings settings)
    {
        string[] families = ["lognormal", "gamma", "weibull"];
        string family = settings.Choice("distribution", "The distribution of delays", "lognormal", families);
        Family = Enum.Parse<DelayFamily>(family, ignoreCase: true);

        // The likelihood takes the two parameters in this order, as DelayDistribution.Of does.
        double start = settings.Hint(Hint.TypicalDelay) ?? DefaultDays;
        if (Family == DelayFamily.Lognormal)
        {
            scale = AddParameter(
                Free("median", "days", DefaultDays, "Median delay") with
                {
                    Label = "Median delay",
                    Limits = TbLimits.Delay,
                    Start = start,
                }
            );
            shape = AddParameter(
                Free("sigma", "", 1, "Standard deviation of the log delay") with
                {
                    Label = "Spread of the log delay",
                    Limits = TbLimits.LogSpread,
                }
            );
        }
        else
        {
            const string OfShape = "Shape of the distribution; 1 is a constant rate of seeking care";
            const string OfScale = "Scale of the distribution";
            shape = AddParameter(
                Free("shape", "", 1, OfShape) with
                {
                    Label = "Shape of the delays",
                    Limits = TbLimits.AtLeast(0.01),
                }
            );
            scale = AddParameter(
                Free("scale", "days", DefaultDays, OfScale) with
                {
                    Label = "Scale of the delays",
                    Limits = TbLimits.UpTo(100 * DaysInYear),
                    Start = start,
                }
            );
        }

        waiting = AddOutput(
            new("waiting", ParameterDefinition.Proportion, "Patients still waiting after so many days", DataKind.Delays)
            {
                Label = "Patients' delays",
                Aliases = ["delay", "delays"],
                Through = [.. Parameters.Select(parameter => parameter.Name)],
            }
        );
        mean = AddDerived(new("mean", "days", "Mean delay") { Label = "Mean delay" });
        careSeekingRate = AddDerived(
            new("care_seeking_rate", ParameterDefinition.PerYear, "365.25 / mean, as the transmission model takes it")
            {
                Label = "Rate of seeking care",
            }
        );
        if (Family != DelayFamily.Lognormal)
            AddDerived(new("median", "days", "Median delay") { Label = "Median delay" });
    }

    public DelayFamily Family { get; }

    public override string Axis => "days";

    public override (double First, double Last) Span => (0, 180);

    public override IEnumerable<ScenarioSummary> Summaries(string scenario, double from) =>
        [new(Derived[mean.Index], $"{scenario}.mean")];

    public override IRoutine<T> Create<T>(RunPlan plan) => new DelayRun<T>(this, plan.Requests);

    private static ParameterDefinition Free(string name, string unit, double value, string meaning) =>
        new(name, "", unit, value, Source.Assumed, meaning) { FreedBy = _ => true };

    private sealed class DelayRun<T>(DelayModel model, OutputRequest[] requests) : IRoutine<T>
        where T : struct, IScalar<T>
    {
        private readonly QuantityHandle[] quantities = Array.ConvertAll(requests, model.QuantityOf);

        public string? Trouble => null;

        public void Run(ReadOnlySpan<T> inputs, Span<T> results)
        {
            var delays = new DelayDistribution<T>(model.Family, inputs.Value(model.scale), inputs.Value(model.shape));
            for (int i = 0; i < results.Length; i++)
                results[i] = Evaluate(delays, quantities[i], requests[i].At ?? 0);
        }

        private T Evaluate(DelayDistribution<T> delays, QuantityHandle quantity, double day)
        {
            if (quantity == model.waiting)
                return Scalar.Exp(delays.LogProbability(day, double.PositiveInfinity));
            if (quantity == model.mean)
                return delays.Mean;
            if (quantity == model.careSeekingRate)
                return DaysInYear / delays.Mean;
            return delays.Quantile(0.5);
        }
    }
}
