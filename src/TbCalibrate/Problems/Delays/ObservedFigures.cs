using TbCalibrate.Likelihoods;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>The figures of a table of delays that a formula can name, such as <c>observed_median</c>.</summary>
internal static class ObservedFigures
{
    private const string Days = "days";

    private static readonly (string Name, string Unit, string Label, Func<ObservedDelays, double?> Of)[] OfSample =
    [
        ("observed_n", "patients", "Number of patients", observed => observed.N),
        ("observed_median", Days, "Observed median delay", observed => observed.Median),
        ("observed_q1", Days, "Observed lower quartile", observed => observed.Q1),
        ("observed_q3", Days, "Observed upper quartile", observed => observed.Q3),
        ("observed_mean", Days, "Observed mean delay", observed => observed.Mean),
        ("observed_zeros", "patients", "Patients with no delay", observed => observed.Zeros),
    ];

    public static IEnumerable<string> Names(Subproblem subproblem) => All(subproblem).Select(figure => figure.Name);

    /// <summary>
    /// The figure as a parameter whose default is its value; null if the data have none of that name.
    /// </summary>
    public static ParameterDefinition? Find(Subproblem subproblem, string name)
    {
        if (All(subproblem).FirstOrDefault(each => each.Name == name) is not { } figure)
            return null;

        double value = figure.Value() ?? throw NotKnown(subproblem, name);
        return new(name, "", figure.Unit, value, Source.Observed, figure.Label) { Label = figure.Label };
    }

    private static IEnumerable<Figure> All(Subproblem subproblem)
    {
        foreach (PatientSet patients in PatientSet.Of(subproblem))
        {
            foreach ((string name, string unit, string label, Func<ObservedDelays, double?> of) in OfSample)
                yield return new(patients.Qualifier + name, unit, label, () => of(SampleFigures.Of(patients.Sample)));

            if (subproblem.IsGroup || !patients.HasOddsRatios)
                continue;

            foreach (CovariateTerm term in patients.Covariates.SelectMany(covariate => covariate.Terms))
                yield return new(patients.Qualifier + term.OddsRatio, "", "Odds ratio", () => patients.OddsRatio(term));
        }
    }

    private static InputException NotKnown(Subproblem subproblem, string name) =>
        new(
            subproblem.Spec.Place,
            $"these data do not give {subproblem.Prefix}{name}: too many delays are censored or known only as ranges, "
                + "or a level has only long or only short ones. Name a fitted figure, such as median, in its place."
        );

    private sealed record Figure(string Name, string Unit, string Label, Func<double?> Value);
}
