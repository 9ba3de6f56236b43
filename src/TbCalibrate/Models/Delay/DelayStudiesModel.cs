using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Delay;

/// <summary>
/// Studies whose true median delays are log-normal about a pooled one, for one delay or for patient and
/// health-system delay together.
/// </summary>
internal sealed class DelayStudiesModel : Model
{
    /// <summary>Keeps the share of studies defined where there is no heterogeneity.</summary>
    private const double LeastHeterogeneity = 1e-12;

    private readonly ParameterHandle median;
    private readonly ParameterHandle heterogeneity;
    private readonly ParameterHandle systemMedian;
    private readonly QuantityHandle studies;

    public DelayStudiesModel(Settings settings)
    {
        const string OfDelays = "Whether the table has one delay, or patient and health-system delay";
        string inTable = settings.Hint(Hint.TwoDelays) is null ? "one" : "both";
        HasTwoDelays = settings.Choice("delays", OfDelays, inTable, "one", "both") == "both";

        // StudiesLikelihood takes the parameters in this order.
        double? start = settings.Hint(Hint.TypicalDelay);
        string delay = HasTwoDelays ? "patient delay" : "delay";
        median = AddParameter(Median("", delay, start));
        heterogeneity = AddParameter(Heterogeneity("", delay));
        if (HasTwoDelays)
        {
            systemMedian = AddParameter(Median(StudiesLikelihood.SecondPrefix, "health-system delay", start));
            AddParameter(Heterogeneity(StudiesLikelihood.SecondPrefix, "health-system delay"));
            AddParameter(Correlation());
            AddDerived(
                new("delay_ratio", "", "Health-system delay over patient delay") { Label = "Ratio of the two delays" }
            );
        }

        const string OfStudies = "Studies whose true median exceeds so many days";
        studies = AddOutput(
            new("studies", ParameterDefinition.Proportion, OfStudies, DataKind.Studies)
            {
                Label = "Median delay by study",
                Aliases = ["median", "delay"],
                Through = [.. Parameters.Select(parameter => parameter.Name)],
            }
        );
    }

    public bool HasTwoDelays { get; }

    public override string Axis => "days";

    public override (double First, double Last) Span => (0, 120);

    public override IRoutine<T> Create<T>(RunPlan plan) => new StudiesRun<T>(this, plan.Requests);

    private static ParameterDefinition Median(string prefix, string delay, double? start) =>
        new(prefix + "median", "", "days", 30, Source.Assumed, $"Median {delay} in a typical study")
        {
            Label = $"Pooled median {delay}",
            Limits = TbLimits.Delay,
            Start = start,
            FreedBy = _ => true,
        };

    private static ParameterDefinition Heterogeneity(string prefix, string delay)
    {
        string meaning = $"Standard deviation of the log median {delay} between studies";
        return new(prefix + "heterogeneity", "τ", "", 0.4, Source.Assumed, meaning)
        {
            Label = $"Heterogeneity of the {delay}",
            Limits = TbLimits.LogSpread,
            FreedBy = _ => true,
        };
    }

    private static ParameterDefinition Correlation() =>
        new("correlation", "ρ", "", 0, Source.Printed, "Correlation of the two delays between studies")
        {
            Label = "Correlation of the two delays",
            Lower = -1,
            Upper = 1,
            FreedBy = _ => true,
        };

    private sealed class StudiesRun<T>(DelayStudiesModel model, OutputRequest[] requests) : IRoutine<T>
        where T : struct, IScalar<T>
    {
        private readonly QuantityHandle[] quantities = Array.ConvertAll(requests, model.QuantityOf);

        public string? Trouble => null;

        public void Run(ReadOnlySpan<T> inputs, Span<T> results)
        {
            T median = inputs.Value(model.median);
            T spread = inputs.Value(model.heterogeneity) + LeastHeterogeneity;
            var trueMedians = new DelayDistribution<T>(DelayFamily.Lognormal, median, spread);
            for (int i = 0; i < results.Length; i++)
            {
                results[i] =
                    quantities[i] == model.studies
                        ? Scalar.Exp(trueMedians.LogProbability(requests[i].At ?? 0, double.PositiveInfinity))
                        : inputs.Value(model.systemMedian) / median;
            }
        }
    }
}
