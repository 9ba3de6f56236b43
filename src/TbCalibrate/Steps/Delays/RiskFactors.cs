using TbCalibrate.Diagnosis;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;

namespace TbCalibrate.Steps;

/// <summary>Lists a fit's covariates, and tests each by refitting with its ratios held at 1.</summary>
internal static class RiskFactors
{
    public static bool AreIn(Problem problem) => Find(problem).Count > 0;

    public static FitResult AddTo(FitResult result, FittedProblem fitted)
    {
        List<RiskFactor> factors = Find(fitted.Problem);
        if (factors.Count == 0)
            return result;

        var tests = new RatioTests(fitted);
        RiskFactor[] tested = fitted.Options.Map("Testing", factors.Count, k => Test(factors[k], tests));
        result = LabelBaseline(result, factors) with { RiskFactors = tested };
        foreach (PatientSet patients in PatientSet.In(fitted.Problem))
            result = new JournalFigures(fitted, patients).AddTo(result);
        return result;
    }

    /// <summary>With covariates, the model's own delays are those of one kind of patient, and must say which.</summary>
    private static FitResult LabelBaseline(FitResult result, List<RiskFactor> factors)
    {
        const int MostNamed = 3;
        string[] ofBaseline =
        [
            "median",
            "later_median",
            "system_median",
            "mean",
            "scale",
            "care_seeking_rate",
            "delay_ratio",
        ];
        string[] values =
        [
            .. factors
                .Where(factor => factor.Interaction is null)
                .Select(factor => $"{factor.Name} {factor.Reference}"),
        ];
        string whose = values.Length is > 0 and <= MostNamed ? $"for {Wording.List(values)}" : "at every reference";

        return result.WithEstimates(
            (name, estimate) =>
                ofBaseline.Contains(name.Split('.')[^1])
                    ? estimate with
                    {
                        Label = $"{estimate.Label ?? name} {whose}",
                    }
                    : estimate
        );
    }

    /// <summary>Groups that share a covariate's ratios add their patients to one entry.</summary>
    private static List<RiskFactor> Find(Problem problem)
    {
        OrderedDictionary<string, RiskFactor> factors = [];
        foreach (DataSet set in problem.Data.SelectMany(WithinPool))
        {
            if (set.Likelihood is not IDelayRegression { Covariates.Count: > 0 } regression)
                continue;

            foreach (RiskFactor factor in FactorsOf(set, regression))
            {
                string key = factor.Ratios[0].Parameter;
                factors[key] = factors.TryGetValue(key, out RiskFactor? known) ? Merge(known, factor) : factor;
            }
        }
        return [.. factors.Values];
    }

    private static IEnumerable<DataSet> WithinPool(DataSet set) =>
        set.Likelihood is PooledLikelihood pooled ? pooled.Pool.Groups.SelectMany(group => group.Data) : [set];

    private static IEnumerable<RiskFactor> FactorsOf(DataSet set, IDelayRegression regression)
    {
        IReadOnlyList<TermCount> counts = regression.CountsByTerm();
        int first = 0;
        foreach (Covariate covariate in regression.Covariates)
        {
            RiskRatio RatioOf(CovariateTerm term, int k) =>
                new()
                {
                    Parameter = set.Noise[first + k].Name,
                    Level = term.Level,
                    Count = counts[first + k].WithLevel,
                };

            RiskRatio[] ratios = [.. covariate.Terms.Select(RatioOf)];
            double all = counts[first].All;
            string owner = ratios[0].Parameter[..^covariate.Terms[0].Parameter.Length];
            yield return new RiskFactor
            {
                Name = owner + covariate.Column,
                Reference = covariate.Reference,
                Count = covariate.IsNumeric ? all : all - ratios.Sum(ratio => ratio.Count),
                Ratios = ratios,
                Span = covariate.Terms[0].Span,
                Unit = covariate.Unit == Covariate.PlainUnit ? null : covariate.Unit,
                Interaction = covariate.IsInteraction ? true : null,
            };
            first += ratios.Length;
        }
    }

    private static RiskFactor Merge(RiskFactor known, RiskFactor more) =>
        known with
        {
            Count = known.Count + more.Count,
            Ratios =
            [
                .. known.Ratios.Zip(more.Ratios, (ratio, added) => ratio with { Count = ratio.Count + added.Count }),
            ],
        };

    private static RiskFactor Test(RiskFactor factor, RatioTests tests)
    {
        (RatioTest? ofAll, RatioTest?[] ofEach) = tests.Test([.. factor.Ratios.Select(ratio => ratio.Parameter)]);
        return factor with
        {
            Test = ofAll,
            Ratios = [.. factor.Ratios.Zip(ofEach, (ratio, test) => ratio with { Test = test })],
        };
    }
}
