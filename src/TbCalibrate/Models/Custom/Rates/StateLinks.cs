using TbCalibrate.Numerics;
using static TbCalibrate.Models.Custom.RateProgram;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// The links of a <see cref="RateProgram"/> that lead from its states to its rates, as the slopes of a sparse Jacobian.
/// Each intermediate value that depends on a state is a value on the way.
/// </summary>
internal sealed class StateLinks
{
    /// <summary>The register of each slope.</summary>
    private readonly List<int> weights = [];

    private readonly List<(int Row, int Column)> places = [];
    private readonly Dictionary<int, int> unknownOf;

    public StateLinks(RateProgram program)
    {
        unknownOf = Enumerable.Range(0, program.States).ToDictionary(state => FirstState + state);
        int unknowns = program.Rates.Length;
        foreach (Rule intermediate in program.Intermediates)
        {
            if (AddRow(unknowns, intermediate))
                unknownOf[intermediate.Register] = unknowns++;
        }

        foreach ((int row, Rule rate) in program.Rates.Index())
            AddRow(row, rate);
        Pattern = new JacobianPattern(program.Rates.Length, unknowns, [.. places]);
    }

    public JacobianPattern Pattern { get; }

    /// <summary>Reads the slopes off the registers of a run with slopes.</summary>
    public void Read(ReadOnlySpan<double> registers, Span<double> slopes)
    {
        for (int i = 0; i < slopes.Length; i++)
        {
            // The branch of an if that is not taken may be undefined.
            double slope = registers[weights[i]];
            slopes[i] = double.IsFinite(slope) ? slope : 0;
        }
    }

    /// <summary>False if the value depends on no state.</summary>
    private bool AddRow(int row, Rule rule)
    {
        int before = places.Count;
        foreach (Link link in rule.Links)
        {
            if (!unknownOf.TryGetValue(link.Source, out int column))
                continue;
            weights.Add(link.First);
            places.Add((row, column));
        }
        return places.Count > before;
    }
}
