using MathNet.Numerics.Statistics;

namespace TbCalibrate.Diagnosis;

/// <summary>A standardised error, followed by its slopes by the free parameters.</summary>
/// <param name="Time">When it was observed.</param>
/// <param name="Strand">The errors of one strand follow from each other.</param>
/// <param name="ErrorAndSlopes">The error and then the slopes, which every transformation treats alike.</param>
/// <param name="Freedom">Its share of a degree of freedom: less than 1 for a deviation from a mean.</param>
internal sealed record ErrorRow(double Time, int Strand, double[] ErrorAndSlopes, double Freedom = 1);

/// <summary>Errors made independent under one account of how they arise.</summary>
/// <param name="Series">The errors as they were.</param>
/// <param name="Process">The account that was tried.</param>
/// <param name="Squares">Their sum of squares, as it changes with the parameters.</param>
/// <param name="LogDeterminant">That of their correlation matrix.</param>
internal sealed record WhitenedErrors(
    ErrorSeries Series,
    ErrorProcess Process,
    Quadratic Squares,
    double LogDeterminant
)
{
    /// <summary>−2 ln of the normal density of errors with this sum of squares, up to a constant.</summary>
    public double Deviance(double sumOfSquares, double variance) =>
        Series.Count * Math.Log(variance) + LogDeterminant + sumOfSquares / variance;
}

/// <summary>Errors with one unknown variance, each strand of which follows the same process.</summary>
internal sealed class ErrorSeries
{
    /// <summary>
    /// Errors are taken to fade within this many spans of the series. Longer streaks are a bias in all of it, which no
    /// data can show, and would widen the interval of a level without end.
    /// </summary>
    private const double LongestStreak = 5;

    /// <summary>A series that the model can follow exactly must not be given all the weight.</summary>
    private const double LeastEstimatedVariance = 1e-4;

    private readonly ErrorRow[] rows;

    /// <summary>For each row, the place of the one before it in its strand, if there is one.</summary>
    private readonly int?[] previous;

    /// <summary>The length of the series, in typical gaps.</summary>
    private readonly double span;

    /// <summary>Each strand's rows must be in order of time.</summary>
    public ErrorSeries(IReadOnlyList<LinearisedSeries> sources, IEnumerable<ErrorRow> errors)
    {
        Sources = sources;
        rows = [.. errors];
        previous = FindPrevious(rows);
        Count = rows.Sum(row => row.Freedom);

        double[] gaps = [.. Enumerable.Range(0, rows.Length).Select(GapBefore).OfType<double>()];
        TypicalGap = gaps.Length > 0 ? gaps.Median() : 1;
        span = (rows.Max(row => row.Time) - rows.Min(row => row.Time)) / TypicalGap + 1;
    }

    /// <summary>The data sets that the errors come from.</summary>
    public IReadOnlyList<LinearisedSeries> Sources { get; }

    /// <summary>The degrees of freedom before any are spent on the fit.</summary>
    public double Count { get; }

    /// <summary>The median time from one row of a strand to the next. The autocorrelation is across this.</summary>
    public double TypicalGap { get; }

    /// <summary>In units of the fitted variance. Errors are never taken as smaller than they are stated.</summary>
    public double LeastVariance => Sources[0].Series.HasFreeSpread ? LeastEstimatedVariance : 1;

    /// <summary>The errors under each process that is to be weighed. The first is all but independent.</summary>
    public WhitenedErrors[] Candidates() => [.. Processes().Select(Whiten)];

    /// <summary>Two rows of a strand at one time cannot follow from each other, so the second begins afresh.</summary>
    private static int?[] FindPrevious(ErrorRow[] rows)
    {
        var previous = new int?[rows.Length];
        Dictionary<int, int> latestOfStrand = [];
        foreach ((int index, ErrorRow row) in rows.Index())
        {
            if (latestOfStrand.TryGetValue(row.Strand, out int latest) && rows[latest].Time < row.Time)
                previous[index] = latest;
            latestOfStrand[row.Strand] = index;
        }
        return previous;
    }

    private double? GapBefore(int row) => previous[row] is { } before ? rows[row].Time - rows[before].Time : null;

    /// <summary>Modelled estimates are smooth whatever their errors do, so their assumed value stands.</summary>
    private IEnumerable<ErrorProcess> Processes()
    {
        (TimeSeries series, Likelihoods.Fitted fit, _) = Sources[0];
        if (!series.HasFreeSpread && series.Autocorrelation is { IsFree: false })
        {
            double perStep = Math.Max(0, fit.Noise[^1]);
            return
            [
                new(Math.Pow(perStep, TypicalGap / series.Likelihood.Series.Step()), NoiseShare: 0, PriorWeight: 1),
            ];
        }
        return ErrorProcess.All(rows.DistinctBy(row => row.Time).Count(), span);
    }

    /// <summary>
    /// Kalman's filter: takes from each error the drift that the earlier ones foretell, and divides what is left by its
    /// standard deviation.
    /// </summary>
    private WhitenedErrors Whiten(ErrorProcess process)
    {
        double persistence = Math.Min(process.Persistence, Math.Exp(-1 / (LongestStreak * span)));
        int columns = rows[0].ErrorAndSlopes.Length;
        var drifts = new double[rows.Length * columns];
        var driftVariances = new double[rows.Length];
        var shock = new double[columns];
        var squares = new Quadratic(columns - 1);
        double logDeterminant = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            int before = previous[row] ?? row;
            double carried = GapBefore(row) is { } gap ? Math.Pow(persistence, gap / TypicalGap) : 0;
            double renewed = (1 - carried * carried) * (1 - process.NoiseShare);
            double unforetold = carried * carried * driftVariances[before] + renewed;
            double variance = unforetold + process.NoiseShare;
            double gain = unforetold / variance;
            double deviation = Math.Sqrt(variance);
            for (int column = 0; column < columns; column++)
            {
                double foretold = carried * drifts[before * columns + column];
                double surprise = rows[row].ErrorAndSlopes[column] - foretold;
                drifts[row * columns + column] = foretold + gain * surprise;
                shock[column] = surprise / deviation;
            }
            driftVariances[row] = (1 - gain) * unforetold;
            logDeterminant += rows[row].Freedom * Math.Log(variance);
            squares.AddSquare(shock[0], shock.AsSpan(1));
        }
        return new(this, process, squares, logDeterminant);
    }
}
