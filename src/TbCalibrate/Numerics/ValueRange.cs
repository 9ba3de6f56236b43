namespace TbCalibrate.Numerics;

/// <summary>The values that a quantity can take by its nature, whatever its estimate happens to be.</summary>
internal readonly record struct ValueRange(double Low, double High)
{
    public static ValueRange Any { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static ValueRange NotNegative { get; } = new(0, double.PositiveInfinity);

    public static ValueRange Share { get; } = new(0, 1);

    public static ValueRange operator +(ValueRange a, ValueRange b) => Between(a.Low + b.Low, a.High + b.High);

    public static ValueRange operator -(ValueRange a) => new(-a.High, -a.Low);

    public static ValueRange operator *(ValueRange a, ValueRange b)
    {
        // An infinite end is never reached, so nothing times it is still nothing.
        static double Times(double x, double y) => x == 0 || y == 0 ? 0 : x * y;

        double[] corners = [Times(a.Low, b.Low), Times(a.Low, b.High), Times(a.High, b.Low), Times(a.High, b.High)];
        return Between(corners.Min(), corners.Max());
    }

    public static ValueRange Between(double low, double high) => low <= high ? new(low, high) : Any;

    public ValueRange Reciprocal()
    {
        if (Low >= 0)
            return Between(1 / High, 1 / Math.Abs(Low));
        return High <= 0 ? -(-this).Reciprocal() : Any;
    }

    /// <summary>
    /// A value moved by a shift that is small beside its distance from the ends. A larger shift is taken on the log or
    /// the logit scale, so that it stays inside. An end that the value is not inside of does not hold it.
    /// </summary>
    public double Move(double value, double shift)
    {
        double above = value - Low;
        double below = High - value;
        bool hasFloor = above > 0 && double.IsFinite(above);
        bool hasCeiling = below > 0 && double.IsFinite(below);
        if (hasFloor && hasCeiling)
            return Low + (High - Low) / (1 + below / above * Math.Exp(-shift * (1 / above + 1 / below)));
        if (hasFloor)
            return Low + above * Math.Exp(shift / above);

        double moved = hasCeiling ? High - below * Math.Exp(-shift / below) : value + shift;
        return above == 0 ? Math.Max(Low, moved) : moved;
    }
}
