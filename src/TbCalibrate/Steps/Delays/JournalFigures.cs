using TbCalibrate.Diagnosis;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Steps;

/// <summary>
/// What a journal prints beside the adjusted ratios of one table's risk factors: the delays at each level, the crude
/// ratios in the same patients, and the odds ratios of a long delay.
/// </summary>
internal sealed class JournalFigures(FittedProblem fitted, PatientSet patients)
{
    /// <summary>These fits start from the main one's values, or have only one optimum.</summary>
    private const int Starts = 2;

    private IReadOnlyList<Covariate> Covariates => patients.Covariates;

    private FitOptions Options =>
        fitted.Options with
        {
            Starts = Starts,
            Intervals = fitted.Options.Intervals.Contains("none") ? ["none"] : ["parameters"],
        };

    public FitResult AddTo(FitResult result)
    {
        if (Covariates.Count == 0)
            return result;

        IReadOnlyDictionary<string, Estimate>[] crude = Crude(fitted, result, term => term.Parameter);
        result = ChangeEach(result, (factor, k) => WithLevels(factor, k, crude[k]));
        return patients.HasOddsRatios ? AddOddsRatios(result) : result;
    }

    private static FitResult Describe(FittedProblem fit)
    {
        FitResult result = EstimateDescriptions.AddTo(ProfileResults.Of(fit.Fit, model: ""), fit);
        return fit.IsUsable ? FitSteps.AddRobustIntervals(result, fit) : result;
    }

    /// <summary>A crude figure stands under its ratio, which says what it is.</summary>
    private static Estimate? Bare(Estimate? estimate) =>
        estimate is null
            ? null
            : estimate with
            {
                Minimum = null,
                Maximum = null,
                Source = null,
                Label = null,
                Meaning = null,
            };

    private string[] NamesOf(Covariate covariate, Func<CovariateTerm, string> name) =>
        [.. covariate.Terms.Select(term => patients.Prefix + name(term))];

    /// <summary>Ratios that differ by group have other names, and are left as they are.</summary>
    private FitResult ChangeEach(FitResult result, Func<RiskFactor, int, RiskFactor> change)
    {
        List<string[]> names = [.. Covariates.Select(covariate => NamesOf(covariate, term => term.Parameter))];
        RiskFactor Changed(RiskFactor factor)
        {
            int k = names.FindIndex(own => own.SequenceEqual(factor.Ratios.Select(ratio => ratio.Parameter)));
            return k < 0 ? factor : change(factor, k);
        }

        return result with
        {
            RiskFactors = [.. result.RiskFactors.Select(Changed)],
        };
    }

    private RiskFactor WithLevels(RiskFactor factor, int k, IReadOnlyDictionary<string, Estimate> crude)
    {
        ObservedDelays? At(int level) =>
            Covariates[k].HasLevels ? SampleFigures.Of(patients.Sample.AtLevel(k, level)) : null;

        RiskRatio Completed(RiskRatio ratio, int level) =>
            ratio with
            {
                Observed = At(level),
                Crude = Bare(crude.GetValueOrDefault(ratio.Parameter)),
            };

        return factor with
        {
            Observed = At(-1),
            Ratios = [.. factor.Ratios.Select(Completed)],
        };
    }

    /// <summary>For each covariate, the estimates of a refit with all other ratios held at 1.</summary>
    private IReadOnlyDictionary<string, Estimate>[] Crude(
        FittedProblem adjusted,
        FitResult estimates,
        Func<CovariateTerm, string> name
    )
    {
        Dictionary<string, ProblemParameter> byName = adjusted.Problem.Parameters.ToDictionary(each => each.Name);
        ProblemParameter[] RatiosOf(Covariate covariate) =>
            [.. NamesOf(covariate, name).Select(byName.GetValueOrDefault).OfType<ProblemParameter>()];

        // A ratio that the user fixed, tied or let differ by group cannot simply be taken out.
        bool areAllFree = Covariates.All(each => RatiosOf(each).Count(ratio => ratio.IsFree) == each.Terms.Count);
        IReadOnlyDictionary<string, Estimate> Alone(Covariate covariate)
        {
            if (!areAllFree || covariate.IsInteraction)
                return new Dictionary<string, Estimate>();
            if (Covariates.Count == 1)
                return estimates.Parameters;

            int[] held =
            [
                .. Covariates.Where(other => other != covariate).SelectMany(RatiosOf).Select(each => each.Index),
            ];
            return Refit(adjusted, held, covariate, NamesOf(covariate, name));
        }

        return fitted.Options.Map("Crude ratios", Covariates.Count, k => Alone(Covariates[k]));
    }

    private IReadOnlyDictionary<string, Estimate> Refit(
        FittedProblem adjusted,
        int[] held,
        Covariate covariate,
        string[] wanted
    )
    {
        double[] values = [.. adjusted.Values];
        foreach (int index in held)
            values[index] = 1;

        // Patients who differ only in what is held add the same term, so one pass over far fewer will do.
        Likelihood Reduced(Likelihood likelihood) =>
            likelihood is DelayLikelihood delays && patients.Groups.Contains(delays)
                ? new DelayLikelihood(delays.Family, delays.Sample.AlikeButFor(covariate))
                : likelihood;

        var problem = new Problem(adjusted.Problem, adjusted.Problem.Data, held);
        var objective = new ProblemObjective(problem, values, [.. adjusted.Objective.Likelihoods.Select(Reduced)]);
        FitOptions options = Options.Intervals.Contains("none") ? Options : Options with { Intervals = wanted };
        var refit = FittedProblem.Run(objective, options.Nested, trace: false, quantities: []);
        return refit.IsUsable ? Describe(refit).Parameters : new Dictionary<string, Estimate>();
    }

    private FitResult AddOddsRatios(FitResult result)
    {
        Problem problem = patients.LongDelays();
        if (WhyNoOddsRatios(problem) is { } reason)
            return result.WithWarnings([reason]);

        var logistic = FittedProblem.Run(new(problem), Options, trace: false);
        if (!logistic.IsUsable)
            return result.WithWarnings([NotDetermined("the odds ratios")]);

        FitResult odds = Describe(logistic);
        IReadOnlyDictionary<string, Estimate>[] crude = Crude(logistic, odds, term => term.OddsRatio);
        var tests = new RatioTests(logistic);

        string[] all = [.. Covariates.SelectMany(covariate => NamesOf(covariate, term => term.OddsRatio))];
        OrderedDictionary<string, Estimate> parameters = new(result.Parameters);
        foreach (string name in all)
            parameters[name] = odds.Parameters[name] with { Source = ValueSources.Logistic };

        RiskFactor WithOdds(RiskFactor factor, int k)
        {
            string[] names = NamesOf(Covariates[k], term => term.OddsRatio);
            (RatioTest? ofAll, RatioTest?[] ofEach) = tests.Test(names);
            RiskRatio Completed(RiskRatio ratio, int level) =>
                ratio with
                {
                    OddsRatio = names[level],
                    CrudeOddsRatio = Bare(crude[k].GetValueOrDefault(names[level])),
                    OddsTest = ofEach[level],
                };
            return factor with { OddsTest = ofAll, Ratios = [.. factor.Ratios.Select(Completed)] };
        }

        string[] undetermined = Array.FindAll(all, name => !parameters[name].IsDetermined);
        return ChangeEach(result with { Parameters = parameters }, WithOdds)
            .WithWarnings(undetermined.Length > 0 ? [NotDetermined(List(undetermined))] : [])
            .WithWarnings(Cautions(problem));
    }

    private FitWarning? WhyNoOddsRatios(Problem logistic)
    {
        double longDelays = SampleFigures.Of(patients.Sample).LongDelays!.Value;
        double known = logistic.Data[0].Likelihood.Count;
        if (longDelays > 0 && Math.Round(known - longDelays, digits: 3) > 0)
            return null;

        return new(
            FitWarning.NotIdentifiable,
            $"{(longDelays > 0 ? "Every" : "No")} delay is known to be {OverLimit}, so there are no odds ratios. "
                + $"Give another number of days to {Option.LongDelay}."
        );
    }

    private string OverLimit => $"over {Count(patients.Sample.LongDelay!.Value, "day")}";

    private FitWarning NotDetermined(string what) =>
        new(
            FitWarning.NotIdentifiable,
            $"The data do not determine {what}: at some level every delay is {OverLimit}, or none is. Merge that "
                + $"level with another, or give another number of days to {Option.LongDelay}."
        );

    private IEnumerable<FitWarning> Cautions(Problem logistic)
    {
        double unknown = Math.Round(patients.Sample.Patients - logistic.Data[0].Likelihood.Count);
        if (unknown > 0)
        {
            yield return new(
                FitWarning.RowsSkipped,
                $"The odds ratios leave out {Count(unknown, "patient")} of whom it is not known whether the delay was "
                    + $"{OverLimit}. The ratios of delay use them all, and are the safer figures."
            );
        }

        if (patients.Sample.IsTruncated)
        {
            yield return new(
                FitWarning.TruncatedData,
                "The odds ratios are those of the patients in the table, and do not allow for the delays that could "
                    + "not be recorded. The ratios of delay do."
            );
        }
    }
}
