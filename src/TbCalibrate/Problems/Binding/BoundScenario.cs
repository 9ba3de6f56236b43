using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>A parameter that a scenario sets, with its value when the scenario begins and its new one.</summary>
internal sealed record ScenarioChange(ParameterDefinition Parameter, Node Before, Node After);

/// <summary>A scenario with its changes as nodes.</summary>
/// <param name="Spec">The scenario as it was stated.</param>
/// <param name="Changes">One for each parameter that it sets.</param>
/// <param name="Unchanged">The model's own derived quantities without the scenario, by name.</param>
internal sealed record BoundScenario(
    ScenarioSpec Spec,
    IReadOnlyList<ScenarioChange> Changes,
    IReadOnlyDictionary<string, Node> Unchanged
);
