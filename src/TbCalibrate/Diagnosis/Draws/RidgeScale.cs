using TbCalibrate.Inference;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// The scale on which a draw moves: the search's, but a plain logarithm for a parameter that the data keep from its
/// floor. A search scale turns straight near the floor, where a draw that seeks a tiny value would stick.
/// </summary>
internal sealed class RidgeScale(Scale scale, double best, bool reachesFloor)
{
    /// <summary>From here on a search scale is a logarithm, to within a few parts in a thousand.</summary>
    private const double FirstLogarithmic = 3;

    private readonly bool isLogarithm =
        !reachesFloor && scale.HasFloor && scale.Origin == scale.Parameter.Lower && best > FirstLogarithmic;

    private readonly double sizeAtBest = scale.ToValue(best) - scale.Origin;

    public double Clamp(double z) =>
        isLogarithm ? Math.Min(z, scale.Highest) : Math.Clamp(z, scale.Lowest, scale.Highest);

    public double ToValue(double z) =>
        isLogarithm ? Math.Min(scale.Origin + Slope(z), scale.Parameter.Upper) : scale.ToValue(z);

    /// <summary>d value / dz.</summary>
    public double Slope(double z) => isLogarithm ? sizeAtBest * Math.Exp(z - best) : scale.Slope(z);
}
