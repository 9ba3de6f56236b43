namespace TbCalibrate.Models;

/// <summary>
/// What a TB programme can do to a yearly model, in its own units. It is data: formulas that turn a year's activities
/// into values of the model's parameters, and the model's outputs into people and DALYs.
/// </summary>
/// <remarks>
/// In these formulas a bare name is its value in one year, under one scenario. They may also use <c>population</c>,
/// <c>discount</c>, and <c>unchanged(x)</c> for the value of x with no change.
/// </remarks>
internal sealed record Programme
{
    /// <summary>How much is done beyond what the fit has absorbed. Each is 0 until a scenario sets it.</summary>
    public required IReadOnlyList<ParameterDefinition> Activities { get; init; }

    /// <summary>How well the activities work, and what illness and death weigh.</summary>
    public required IReadOnlyList<ParameterDefinition> Terms { get; init; }

    /// <summary>Steps that several formulas share, by name.</summary>
    public required IReadOnlyDictionary<string, string> Definitions { get; init; }

    public required IReadOnlyList<Lever> Levers { get; init; }

    /// <summary>What is counted for each plan and year.</summary>
    public required IReadOnlyList<Tally> Tallies { get; init; }

    public required IReadOnlyList<CostLine> Costs { get; init; }

    /// <summary>The DALYs lost in a year.</summary>
    public required string Dalys { get; init; }

    public required IReadOnlyList<Goal> Goals { get; init; }

    /// <summary>The people in the middle of a year.</summary>
    public required Func<int, double> Population { get; init; }

    /// <summary>The unit of a number of people.</summary>
    public required string People { get; init; }

    public IEnumerable<ParameterDefinition> Parameters =>
        [.. Activities, .. Terms, .. Costs.Select(line => line.Price)];
}

/// <summary>A parameter of the model that follows a formula, in scenarios that set one of some activities.</summary>
internal sealed record Lever(string Parameter, string Formula, params string[] Activities);

/// <summary>A yearly number of people.</summary>
internal sealed record Tally(string Name, string Label, string Formula)
{
    /// <summary>The two that every programme has.</summary>
    public const string Cases = "cases";

    /// <inheritdoc cref="Cases"/>
    public const string Deaths = "deaths";

    /// <summary>The activities whose effort it measures. A scenario that sets one reports its total.</summary>
    public IReadOnlyList<string> EffortOf { get; init; } = [];
}

/// <summary>Something that is paid for: a unit cost, which only the user can give, and the units in a year.</summary>
internal sealed record CostLine(ParameterDefinition Price, string Units)
{
    /// <summary>The units of a cost that is paid once a year, however much is done.</summary>
    public const string Flat = "1";
}

/// <summary>A milestone: the least value that a formula should have.</summary>
/// <param name="Name">What a target calls it.</param>
/// <param name="Label">What is measured, in words.</param>
/// <param name="Formula">A share, as a formula of the problem.</param>
/// <param name="Least">The share that meets the milestone.</param>
internal sealed record Goal(string Name, string Label, string Formula, double Least);
