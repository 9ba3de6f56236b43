using static TbCalibrate.Wording;

namespace TbCalibrate;

/// <summary>A parameter to estimate.</summary>
/// <param name="Name">The name under which it is reported.</param>
/// <param name="Start">Where the search begins. Its size also sets the scale of the search.</param>
/// <param name="Lower">The least value that it may take.</param>
/// <param name="Upper">The greatest value that it may take.</param>
public sealed record Parameter(
    string Name,
    double Start,
    double Lower = double.NegativeInfinity,
    double Upper = double.PositiveInfinity
)
{
    /// <summary>A usual size, where the start may not be one.</summary>
    internal double? Typical { get; init; }

    /// <summary>The range that further starts are drawn from.</summary>
    internal (double Low, double High)? Spread { get; init; }

    /// <summary>What it means when the data set no upper limit.</summary>
    internal Message? WhenUnbounded { get; init; }

    /// <summary>Whether outside knowledge holds it, so that a wide interval is no surprise.</summary>
    internal bool HasOutsideKnowledge { get; init; }

    /// <summary>Whether it is profiled only if it is named, or all the parameters are.</summary>
    internal bool IsKnot { get; init; }

    /// <summary>The bounds that it would have without the limits of what TB can be.</summary>
    internal (double Lower, double Upper) WithoutLimits
    {
        get => field == default ? (Lower, Upper) : field;
        init;
    }

    /// <summary>Whether the bound on a side is such a limit, and neither the user's nor a natural one.</summary>
    internal bool HasLimit(int side) => side < 0 ? Lower > WithoutLimits.Lower : Upper < WithoutLimits.Upper;

    internal void Check(Place place)
    {
        if (!(Lower < Upper))
            throw new InputException(place, ReversedBounds());
        if (!double.IsFinite(Start))
            throw new InputException(place, $"the start of {Name} is {Number(Start)}. Give a finite number.");
        if (Start < Lower)
            throw new InputException(place, StartOutside($"below its lower bound, {Exact(Lower)}"));
        if (Start > Upper)
            throw new InputException(place, StartOutside($"above its upper bound, {Exact(Upper)}"));
    }

    private string ReversedBounds() =>
        $"the lower bound of {Name}, {Exact(Lower)}, is not below its upper bound, {Exact(Upper)}. "
        + "Swap or correct them; to hold a parameter, fix it.";

    private string StartOutside(string where) =>
        $"the start of {Name}, {Exact(Start)}, is {where}. Move the start or the bound.";
}
