using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>The slopes of a model's values, and the point at which they were found.</summary>
internal sealed record SlopesAt(double[] Point, IKeptSlopes Slopes);

/// <summary>Minus the log-likelihood on the search scales, plus any penalty. One instance serves one thread.</summary>
internal sealed class SearchCost(SearchSpace space, int? quantity = null) : ICost
{
    private readonly IEvaluator evaluator = space.Objective.CreateEvaluator(quantity);
    private readonly double[] values = new double[space.Count];
    private readonly double[] slopes = new double[space.Count];
    private readonly double[] lastDifferentiated = new double[space.Count];
    private bool holdsDerivatives;

    /// <summary>How often this cost has been evaluated.</summary>
    public int Evaluations { get; private set; }

    public Penalty? Penalty { get; set; }

    /// <summary>Slopes that stay at hand, such as those at the optimum.</summary>
    public SlopesAt? HomeSlopes { get; set; }

    /// <summary>The slopes that were last kept. The next are written over them.</summary>
    public SlopesAt? LatestSlopes { get; private set; }

    /// <summary>A further reason to stop, beside the end of the time.</summary>
    public Func<bool>? IsNoLongerNeeded { get; set; }

    public bool MustStop => space.Options.MustFinish || IsNoLongerNeeded?.Invoke() == true;

    public bool IsExact => evaluator.IsExact;

    public bool IsCurvatureCostly => evaluator.IsInformationCostly;

    /// <summary>Minus the log-likelihood at the last point.</summary>
    public double WithoutPenalty { get; private set; }

    /// <summary>The derived quantity at the last point.</summary>
    public double Quantity => evaluator.Quantity;

    public ReadOnlySpan<double> QuantityGradient => evaluator.QuantityGradient;

    public void SetRough(bool rough) => evaluator.SetRough(rough);

    /// <summary>Whether <see cref="Quantity"/> and its gradient are those of this point.</summary>
    public bool WasLastDifferentiatedAt(ReadOnlySpan<double> point) =>
        holdsDerivatives && point.SequenceEqual(lastDifferentiated);

    public double Value(ReadOnlySpan<double> point)
    {
        Load(point);
        holdsDerivatives = false;
        WithoutPenalty = -evaluator.LogLikelihood(values);
        double value = WithoutPenalty + (Penalty?.Of(Quantity) ?? 0);
        return double.IsFinite(value) ? value : double.PositiveInfinity;
    }

    public double Derivatives(ReadOnlySpan<double> point, Span<double> gradient, Span<double> curvature)
    {
        Load(point);
        for (int i = 0; i < point.Length; i++)
            slopes[i] = space.Scales[i].Slope(point[i]);

        WithoutPenalty = -evaluator.Derivatives(values, slopes, gradient, curvature);
        double value = ToCost(gradient, curvature);
        point.CopyTo(lastDifferentiated);
        holdsDerivatives = double.IsFinite(value);
        return value;
    }

    /// <summary>The same, and it keeps the model's slopes if they are costly.</summary>
    public double DerivativesToKeep(double[] point, Span<double> gradient, Span<double> curvature)
    {
        double value = Derivatives(point, gradient, curvature);
        if (holdsDerivatives && space.Effort.HasCostlySlopes)
            LatestSlopes = new SlopesAt(point, ((IScoringEvaluator)evaluator).KeepSlopes(LatestSlopes?.Slopes));
        return value;
    }

    /// <summary>
    /// The true value, with the derivatives that it would have if the model's slopes were those kept.
    /// </summary>
    public double DerivativesWith(SlopesAt kept, double[] point, Span<double> gradient, Span<double> curvature)
    {
        Load(point);
        holdsDerivatives = false;
        WithoutPenalty = -((IScoringEvaluator)evaluator).DerivativesWith(kept.Slopes, values, gradient, curvature);
        return ToCost(gradient, curvature);
    }

    public void MakeLatestSlopesHome() => (HomeSlopes, LatestSlopes) = (LatestSlopes, null);

    /// <summary>Of the slopes at hand, those found nearest to a point.</summary>
    public SlopesAt? NearestSlopes(double[] point)
    {
        SlopesAt?[] atHand = [LatestSlopes, HomeSlopes];
        return atHand.OfType<SlopesAt>().MinBy(each => MathNet.Numerics.Distance.Euclidean(each.Point, point));
    }

    /// <summary>Turns the log-likelihood's derivatives into the cost's, and returns its value.</summary>
    private double ToCost(Span<double> gradient, Span<double> curvature)
    {
        double value = WithoutPenalty;
        for (int i = 0; i < gradient.Length; i++)
            gradient[i] = -gradient[i];
        if (Penalty is { } penalty)
        {
            value += penalty.Of(Quantity);
            penalty.AddDerivatives(evaluator, gradient, curvature);
        }

        bool isDefined = double.IsFinite(value) && Vectors.AreFinite(gradient) && Vectors.AreFinite(curvature);
        return isDefined ? value : double.PositiveInfinity;
    }

    private void Load(ReadOnlySpan<double> point)
    {
        space.Options.Cancellation.ThrowIfCancellationRequested();
        space.CountEvaluation();
        Evaluations++;
        for (int i = 0; i < point.Length; i++)
            values[i] = space.Scales[i].ToValue(point[i]);
    }
}
