namespace TbCalibrate.Diagnosis;

/// <summary>A fit under one process of errors for each series, and its weight in the mixture.</summary>
internal sealed record MixtureComponent(LeastSquaresFit Fit, double Weight);

/// <summary>Weighs each series' processes of errors, and joins them into the components of a mixture.</summary>
/// <param name="otherData">All that is not in the series.</param>
/// <param name="candidates">For each series, its errors under each process. They are put in order here.</param>
internal sealed class ProcessWeights(Quadratic otherData, WhitenedErrors[][] candidates)
{
    /// <summary>In the first round the later series still count as independent, so several need more.</summary>
    private const int RoundsForSeveral = 3;

    private const double NegligibleWeight = 1e-4;

    /// <summary>With more series than this, their many small steps are joined into fewer components.</summary>
    private const int MostToMixExactly = 2;
    private const double ShareOfRemainder = 0.05;

    private readonly WhitenedErrors[] mostLikely = [.. candidates.Select(grid => grid[0])];
    private readonly double[] variances = [.. candidates.Select(_ => 1.0)];
    private readonly double[][] cumulativeWeights = new double[candidates.Length][];

    /// <summary>The weights sum to about 1. There are no components if no fit could be made.</summary>
    public List<MixtureComponent> Components()
    {
        int rounds = candidates.Length > 1 ? RoundsForSeveral : 1;
        for (int round = 0; round < rounds; round++)
        {
            for (int series = 0; series < candidates.Length; series++)
            {
                if (!Weigh(series))
                    return [];
            }
        }
        return MixInStep();
    }

    private static double LogWeight(LeastSquaresFit? fit) =>
        fit is null
            ? double.NegativeInfinity
            : fit.RestrictedLogLikelihood() + Math.Log(fit.Errors[0].Process.PriorWeight);

    /// <summary>Puts first the process that leaves the parameters the least room.</summary>
    private static void SortByVagueness(WhitenedErrors[] grid, LeastSquaresFit?[] fits)
    {
        var sorted = grid.Zip(fits).OrderByDescending(each => each.Second?.LogInformation).ToArray();
        for (int i = 0; i < sorted.Length; i++)
            (grid[i], fits[i]) = sorted[i];
    }

    /// <summary>Running sums, scaled so that the last is exactly 1.</summary>
    private static double[] Cumulate(double[] weights)
    {
        for (int i = 1; i < weights.Length; i++)
            weights[i] += weights[i - 1];
        return [.. weights.Select(sum => sum / weights[^1])];
    }

    /// <summary>
    /// Only the parameters that move this series matter here, so the rest are eliminated once for all.
    /// </summary>
    private bool Weigh(int series)
    {
        WhitenedErrors[] grid = candidates[series];
        int[] own = grid[0].Squares.UsedParameters();
        Quadratic rest = AllBut(series).MinimisedOverAllBut(own);
        LeastSquaresFit? Fit(WhitenedErrors errors) =>
            LeastSquaresFit.Run(rest, [errors with { Squares = errors.Squares.Of(own) }], [variances[series]]);

        LeastSquaresFit?[] fits = [.. grid.Select(Fit)];
        SortByVagueness(grid, fits);
        double[] logWeights = [.. fits.Select(LogWeight)];
        double best = logWeights.Max();
        if (!double.IsFinite(best) || logWeights.Any(double.IsNaN))
            return false;

        int mode = Array.IndexOf(logWeights, best);
        mostLikely[series] = grid[mode];
        variances[series] = fits[mode]!.Variances[0];
        cumulativeWeights[series] = Cumulate([.. logWeights.Select(logWeight => Math.Exp(logWeight - best))]);
        return true;
    }

    private Quadratic AllBut(int series)
    {
        var rest = new Quadratic(otherData.Count);
        rest.Add(otherData, 1);
        for (int other = 0; other < candidates.Length; other++)
        {
            if (other != series)
                rest.Add(mostLikely[other].Squares, 1 / variances[other]);
        }
        return rest;
    }

    /// <summary>Each stretch of probability in which no series changes its process is one component.</summary>
    private List<MixtureComponent> MixInStep()
    {
        List<MixtureComponent> components = [];
        double from = 0;
        foreach (double to in cumulativeWeights.SelectMany(ends => ends).Order())
        {
            if (to - from < LeastWeight(from))
                continue;
            if (FitAt((from + to) / 2) is { } fit)
                components.Add(new(fit, to - from));
            from = to;
        }
        return components;
    }

    /// <summary>The steps get finer towards the top, whose long streaks decide the ends of an interval.</summary>
    private double LeastWeight(double from)
    {
        double coarse = candidates.Length > MostToMixExactly ? ShareOfRemainder * (1 - from) : 0;
        return Math.Max(NegligibleWeight, coarse);
    }

    private LeastSquaresFit? FitAt(double probability)
    {
        var errors = new WhitenedErrors[candidates.Length];
        for (int series = 0; series < errors.Length; series++)
            errors[series] = candidates[series][Array.FindIndex(cumulativeWeights[series], end => end >= probability)];
        return LeastSquaresFit.Run(otherData, errors, variances);
    }
}
