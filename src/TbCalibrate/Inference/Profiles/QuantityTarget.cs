using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>
/// A derived quantity z, held by an augmented Lagrangian (Nocedal and Wright 2006, section 17.3): the cost gains
/// ½ · weight · (z − aim − slope / weight)². Wherever z comes to rest, no point nearby with that z fits better, so each
/// refit is an exact point of the profile.
/// </summary>
internal sealed class QuantityTarget : ProfileTarget
{
    /// <summary>A standard error below this, on the search scale, is rounding.</summary>
    private const double LeastDeviation = 1e-14;

    /// <summary>
    /// Once the time is up it runs no model, takes <paramref name="estimate"/>, and has no deviation.
    /// </summary>
    public QuantityTarget(Optimum optimum, Quantity quantity, Func<double> estimate)
        : base(optimum, quantity.Index)
    {
        Name = quantity.Name;
        bool hasTime = !Cost.MustStop;
        if (hasTime)
            Differentiate(optimum.Best.Point);
        Cost.MakeLatestSlopesHome();
        Estimate = hasTime ? Cost.Quantity : estimate();

        double[] gradient = [.. Cost.QuantityGradient];
        var covariances = new double[Space.Count];
        Vectors.Multiply(optimum.Curvature.Covariance, gradient, covariances);
        double variance = Vectors.Dot(gradient, covariances);
        double standardError = Math.Sqrt(variance);

        Scale = CreateScale(quantity, standardError);
        double z = Scale.ToSearch(Estimate);
        double slope = Scale.Slope(z);
        bool hasDeviation = standardError / slope > LeastDeviation;
        Deviation = hasDeviation ? standardError / slope : double.PositiveInfinity;
        Direction = [.. covariances.Select(covariance => hasDeviation ? covariance * slope / variance : 0)];
        Top = new ProfilePoint(z, optimum.Best.Point, optimum.Best.Value) { Correction = optimum.Curvature.Correction };
    }

    public override string Name { get; }

    public override double Estimate { get; }

    public override ProfilePoint Top { get; }

    public override Scale Scale { get; }

    public override double Deviation { get; }

    public override double[] Direction { get; }

    public override double ClosedShare => 1e-4;

    protected override Box Apply(Hold hold)
    {
        Cost.Penalty = hold.ToPenalty(Scale);
        return Space.Box;
    }

    protected override ProfilePoint ToProfilePoint(Hold hold, Minimum found)
    {
        if (found.Model is null)
            Cost.Value(found.Point);
        else if (!Cost.WasLastDifferentiatedAt(found.Point))
            Differentiate(found.Point);

        Penalty penalty = hold.ToPenalty(Scale);
        double at = Scale.ToSearch(Cost.Quantity);
        var point = new ProfilePoint(at, found.Point, Cost.WithoutPenalty);
        if (found.Model is not { } model)
            return point;

        double expectedAt = at + Vectors.Dot(Cost.QuantityGradient, model.Step) / Scale.Slope(at);
        double expectedCost = point.Cost - found.ExpectedGain + (penalty.At(at) - penalty.At(expectedAt));

        return point with
        {
            Slope = penalty.BalancedSlope(expectedAt),
            Forecast = new ProfilePoint(expectedAt, AfterStep(found, model), expectedCost),
        };
    }

    private void Differentiate(double[] point)
    {
        int size = Space.Count;
        if (!double.IsFinite(Cost.DerivativesToKeep(point, new double[size], new double[size * size])))
            Cost.Value(point);
    }

    private Scale CreateScale(Quantity quantity, double standardError)
    {
        double size = Math.Abs(Estimate);
        if (quantity.Lower < 0 && standardError > size)
            size = standardError;
        if (Space.IsExtreme(Optimum.Best.Point) && !Cost.MustStop)
            size = SizeAtStartIfFarFrom(size);

        double start = double.IsFinite(Estimate) ? Estimate : 0;
        var parameter = new Parameter(Name, start, Math.Min(quantity.Lower, start), Math.Max(quantity.Upper, start));
        return new Scale(parameter with { Typical = size > 0 && double.IsFinite(size) ? size : 1 });
    }

    /// <summary>An estimate that has run off with its parameters is no guide to the quantity's usual size.</summary>
    private double SizeAtStartIfFarFrom(double size)
    {
        const double LeastLogRatio = 5;
        const double MostLogRatio = 100;
        if (!double.IsFinite(Cost.Value(Space.Start)))
            return size;

        double atStart = Math.Abs(Cost.Quantity);
        double logRatio = Math.Abs(Math.Log(atStart / size));
        return logRatio > LeastLogRatio && logRatio < MostLogRatio ? atStart : size;
    }
}
