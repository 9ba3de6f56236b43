using System.Globalization;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Something that a fit reports, with the ends of its interval where they were found.</summary>
internal sealed record Answer(string Name, Node Node, double Value, double? Lower, double? Upper)
{
    /// <summary>
    /// How far another value lies, as a share of the way to the end on its side; 0 without such an end.
    /// </summary>
    public double ShareOfWayTo(double other)
    {
        double? end = other < Value ? Lower : Upper;
        double share = (other - Value) / (end - Value) ?? 0;
        return double.IsFinite(share) ? share : 0;
    }
}

/// <summary>The fit with one assumed value changed.</summary>
/// <param name="Value">The value assumed.</param>
/// <param name="LogLikelihood">The best log-likelihood with it.</param>
/// <param name="Answers">The value of each answer.</param>
/// <param name="Widening">The greatest factor by which it changes a standard error.</param>
internal sealed record Variation(double Value, double LogLikelihood, double[] Answers, double Widening);

/// <summary>Refits across the plausible range of each fixed value, to find the answers that hang on it.</summary>
internal sealed class Assumptions
{
    /// <summary>With more assumptions than this, only the ends of each range are tried.</summary>
    private const int MostToTryInSteps = 4;

    /// <summary>Values are rounded to this many digits, so that 0.6 is not shown as 0.6000000000000001.</summary>
    private const int Digits = 10;

    private const double RoundingError = 1e-9;

    private static readonly double[] Ends = [0, 1];
    private static readonly double[] Quarters = [0, 0.25, 0.5, 0.75, 1];

    private readonly FittedProblem fitted;
    private readonly Answer[] answers;
    private readonly Node[] nodes;

    /// <summary><paramref name="projected"/> are answers beside the parameters and the derived quantities.</summary>
    public Assumptions(FittedProblem fitted, IEnumerable<Answer> projected)
    {
        this.fitted = fitted;
        answers = [.. fitted.Profiles.Zip(fitted.ProfiledNodes, ToAnswer), .. projected];
        nodes = [.. answers.Select(answer => answer.Node)];

        // Without an interval there is nothing to measure a move by.
        bool hasIntervals = fitted.Profiles.Any(profile => profile.Lower.Status != EndStatus.Skipped);
        ProblemParameter[] assumed = hasIntervals
            ? [.. fitted.Problem.Parameters.Where(IsAssumed).Where(HasEffect)]
            : [];
        ILookup<ProblemParameter, Variation> variations = Vary(assumed);
        Checked = [.. assumed.Select(parameter => Report(parameter, variations[parameter]))];
        var judged = new AssumptionWarning(fitted, answers, variations);
        Warnings = judged.Warnings();
        Premises = judged.Premises();
    }

    public IReadOnlyList<Assumption> Checked { get; }

    public IEnumerable<FitWarning> Warnings { get; }

    /// <summary>For each answer that hangs on assumed values, the weightiest of them.</summary>
    public Dictionary<string, Premise[]> Premises { get; }

    private static bool IsAssumed(ProblemParameter parameter) => parameter is { IsFixed: true, Range: not null };

    private static double Within((double Low, double High) range, double share)
    {
        double value = range.Low + share * (range.High - range.Low);
        return double.Parse(Wording.Number(value, Digits), CultureInfo.InvariantCulture);
    }

    /// <summary>A spread is no answer, and nor is a value that the data do not determine. They get no ends.</summary>
    private Answer ToAnswer(Profile profile, Node node)
    {
        bool isOfData = fitted.Problem.Parameters.Any(each => each.IsOfData && each.Name == profile.Name);
        bool isJudged = !isOfData && !SearchDiagnosis.IsUndetermined(profile, fitted.Fit);
        double? End(ProfileSide side) => isJudged && side.Status == EndStatus.Found ? side.Value : null;
        return new(profile.Name, node, profile.Estimate, End(profile.Lower), End(profile.Upper));
    }

    private ProblemObjective With(ProblemParameter parameter, double value)
    {
        double[] values = [.. fitted.Objective.Values];
        values[parameter.Index] = value;
        return fitted.Objective with { Values = values };
    }

    private bool HasEffect(ProblemParameter parameter)
    {
        (double low, double high) = parameter.Range!.Value;
        double[] before = OutcomeWithoutRefit(fitted.Objective);
        double[] after = OutcomeWithoutRefit(With(parameter, parameter.Value == high ? low : high));
        return !before
            .Zip(after)
            .All(pair => Math.Abs(pair.First - pair.Second) <= RoundingError * Math.Abs(pair.First));
    }

    /// <summary>The log-likelihood and the answers, with the free parameters at their estimates.</summary>
    private double[] OutcomeWithoutRefit(ProblemObjective objective)
    {
        double[] free = fitted.Optimum.Values;
        double logLikelihood = objective.CreateEvaluator().LogLikelihood(free);
        return [logLikelihood, .. fitted.Problem.Evaluate(nodes, objective.Complete(free))];
    }

    private ILookup<ProblemParameter, Variation> Vary(ProblemParameter[] assumed)
    {
        List<(ProblemParameter Parameter, double Value)> trials = [];
        foreach (ProblemParameter parameter in assumed)
        {
            foreach (double share in assumed.Length > MostToTryInSteps ? Ends : Quarters)
            {
                double value = Within(parameter.Range!.Value, share);
                if (value != parameter.Value)
                    trials.Add((parameter, value));
            }
        }
        Variation?[] found = fitted.Options.Map("Varying assumptions", trials.Count, k =>
            Refit(trials[k].Parameter, trials[k].Value)
        );
        return trials
            .Zip(found)
            .Where(each => each.Second is not null)
            .ToLookup(each => each.First.Parameter, each => each.Second!);
    }

    private Variation? Refit(ProblemParameter parameter, double value)
    {
        ProblemObjective changed = With(parameter, value);
        var (space, found) = fitted.Refit(changed);
        if (!found.Settled)
            return null;

        double[] moved = fitted.Problem.Evaluate(nodes, changed.Complete(space.ToValues(found.Point)));

        // A data set's own value, such as an autocorrelation, changes the intervals more than it does the estimates.
        double widening = parameter.IsOfData ? Widening(space, found.Point) : 1;
        return new(value, -found.Value, moved, widening);
    }

    private double Widening(SearchSpace space, double[] point)
    {
        var curvature = new Curvature(space, point, noise: 0);
        IEnumerable<double> factors = Enumerable
            .Range(0, space.Count)
            .Select(i => curvature.Deviation(i) / fitted.Optimum.Curvature.Deviation(i));
        return factors.Where(double.IsFinite).DefaultIfEmpty(1).Max();
    }

    private Assumption Report(ProblemParameter parameter, IEnumerable<Variation> variations)
    {
        AssumptionRefit ToRefit(Variation variation)
        {
            OrderedDictionary<string, double> estimates = [];
            foreach ((Answer answer, double value) in answers.Zip(variation.Answers))
                estimates[answer.Name] = value;
            return new(variation.Value, variation.LogLikelihood, estimates);
        }
        (double low, double high) = parameter.Range!.Value;
        return new(parameter.Name, parameter.Value, low, high, [.. variations.Select(ToRefit)]);
    }
}
