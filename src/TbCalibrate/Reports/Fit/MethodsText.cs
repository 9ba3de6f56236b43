using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>How a fit was made, as a paragraph that can go into a paper.</summary>
internal static class MethodsText
{
    private const int MostListed = 8;

    public static string Of(FitResult fit)
    {
        string?[] sentences =
        [
            $"We fitted {Model(fit)} to {Data(fit)} by maximum likelihood, with TbCalibrate {fit.Provenance!.Version}.",
            DelayMethods.Of(fit),
            OwnReport.For(fit)?.Methods(fit),
            PooledSection.Methods(fit),
            Estimation(fit),
            ProfileIntervals(fit),
            RobustIntervals(fit),
            Assumed(fit),
            CalibratedIntervals(fit),
            BootstrapIntervals(fit),
            Warnings(fit),
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    /// <summary>The line by which a user compares fits, and sees whether the search was sure of its answer.</summary>
    public static string Search(FitResult fit) =>
        $"Log-likelihood {Decimals(fit.LogLikelihood, 4)}, AIC {Decimals(fit.Aic, 2)}; "
        + $"{Exact(fit.Search!.StartsAtBest)} of {Count(fit.Search.Starts, "start")} reached the best.";

    private static string Model(FitResult fit)
    {
        if (Catalogue.Find(fit.Model) is not { } entry)
            return "a joint model";
        if (entry.Name == Catalogue.CustomName)
            return "a model of our own";
        if (entry.Paper.Length == 0)
            return $"the {entry.Name} model";
        string relation = entry.IsReconstruction ? "reconstructed from" : "after";
        return $"the {entry.Name} model ({relation} {entry.Paper})";
    }

    private static string Data(FitResult fit) => List(fit.Data.Select(DataSet), most: MostListed);

    private static string DataSet(DataReport set)
    {
        if (set.IsKnowledge)
            return $"an outside estimate of {set.Observes}";
        string observations = Precision.Separate(Count(set.Observations, "observation"));
        return $"{observations} of {set.Observes} ({set.File}; {set.Likelihood} likelihood)";
    }

    private static string Estimation(FitResult fit)
    {
        IEnumerable<string> free = Tables.FreeParameters(fit).Select(each => Labels.InSentence(fit, each.Key));
        SearchReport search = fit.Search!;
        string method = search.Optimizer switch
        {
            "bfgs" => "BFGS searches with exact gradients",
            "nelder-mead" => "Nelder-Mead searches",
            _ => "Gauss-Newton and BFGS searches with exact gradients",
        };
        return $"We estimated {List(free.DefaultIfEmpty("no parameter"), most: MostListed)} by {method} from "
            + $"{Count(search.Starts, "starting point")} (seed {Exact(fit.Provenance!.Seed)}), of which "
            + $"{Exact(search.StartsAtBest)} reached the best optimum.";
    }

    private static string? ProfileIntervals(FitResult fit)
    {
        if (fit.Estimated.All(each => each.Value.LowerStatus == EndStatus.Skipped))
            return null;
        return $"Profile-likelihood intervals ({Percent(fit.Level)}) use the chi-square threshold, with each end found "
            + "by refitting. All intervals are conditional on the fixed parameters.";
    }

    private static string? RobustIntervals(FitResult fit)
    {
        if (fit.Estimated.All(each => each.Value.Robust is null) || DelayMethods.ExplainsRobustIntervals(fit))
            return null;
        return "Robust intervals allow for autocorrelated errors in a time series, by generalised least squares "
            + "averaged over the autocorrelation, and for survey weights, by the sandwich estimator.";
    }

    private static string? Assumed(FitResult fit)
    {
        List<string> assumed =
        [
            .. from each in fit.Parameters
            where each.Value.Source == "assumed"
            select $"{Labels.InSentence(fit, each.Key)} = {Precision.Alone(each.Value.Value)}",
        ];
        return assumed.Count > 0 ? $"We assumed {List(assumed, most: MostListed)}." : null;
    }

    private static string? CalibratedIntervals(FitResult fit) =>
        fit.Parameters.Values.Any(estimate => estimate.Calibrated is not null)
            ? "Calibrated intervals take their threshold from data simulated at each end."
            : null;

    private static string? BootstrapIntervals(FitResult fit)
    {
        if (fit.Bootstrap is not { } bootstrap)
            return null;
        return $"Bootstrap intervals are percentiles of {Count(bootstrap.Replicates, "parametric replicate")}, "
            + $"of which {Exact(bootstrap.Failed)} failed.";
    }

    private static string? Warnings(FitResult fit) =>
        fit.Warnings.Count > 0 ? $"The program's checks warned that {WarningText.InSentence(fit.Warnings)}." : null;
}
