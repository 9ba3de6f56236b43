using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>
/// A piece of outside knowledge in a problem's graph. It weighs on the fit as a prior does, and is never counted as
/// data.
/// </summary>
/// <param name="Value">What is known, and how surely.</param>
/// <param name="Node">What the problem makes of the same quantity.</param>
/// <param name="Owner">The subproblem in whose names it is stated.</param>
/// <param name="IsUsers">Whether the user gave it, and not the model.</param>
internal sealed record Knowledge(KnownValue Value, Node Node, Subproblem Owner, bool IsUsers)
{
    /// <summary>The place of the parameter that it is of; null if it is of a formula or a run of the model.</summary>
    public int? Parameter => Node.Op == Op.Input ? Node.Index : null;
}
