using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>A parameter that a scenario sets, with its value when the scenario begins and its new one.</summary>
internal sealed record ScenarioChange(ParameterDefinition Parameter, Node Before, Node After);

/// <summary>A scenario with its changes as nodes.</summary>
internal sealed record BoundScenario(ScenarioSpec Spec, IReadOnlyList<ScenarioChange> Changes);
