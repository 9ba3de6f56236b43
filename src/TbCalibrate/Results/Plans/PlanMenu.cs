using TbCalibrate.Models;
using TbCalibrate.Problems;

namespace TbCalibrate;

/// <summary>Something that a plan can set, or a price that it pays.</summary>
/// <param name="Name">Its name in a problem file.</param>
/// <param name="Label">Its name for people.</param>
/// <param name="Unit">What it is in.</param>
/// <param name="IsShare">Whether it is a proportion, from 0 to 1.</param>
/// <param name="Value">Its value with no change.</param>
public sealed record PlanItem(string Name, string Label, string Unit, bool IsShare, double Value);

/// <summary>What a form needs to offer plans for a problem.</summary>
/// <param name="Activities">What a scenario can set: a programme's activities, or else the model's parameters.</param>
/// <param name="Prices">The unit costs of a programme, which only the user can give.</param>
/// <param name="FirstYear">The year after the data; null if they have no years.</param>
public sealed record PlanMenu(IReadOnlyList<PlanItem> Activities, IReadOnlyList<PlanItem> Prices, double? FirstYear)
{
    internal static PlanMenu Of(Problem problem)
    {
        static PlanItem Item(ParameterDefinition definition) =>
            new(
                definition.Name,
                definition.Label,
                definition.Unit,
                definition.Unit == ParameterDefinition.Proportion,
                definition.Default
            );

        double? firstYear = problem.Root.Years?.Last + 1;
        if (problem.Root.Model?.Programme is { } programme)
        {
            IEnumerable<ParameterDefinition> prices = programme
                .Costs.Where(line => line.Units != CostLine.Flat)
                .Select(line => line.Price);
            return new([.. programme.Activities.Select(Item)], [.. prices.Select(Item)], firstYear);
        }

        IEnumerable<PlanItem> parameters = problem
            .Parameters.Where(parameter => !parameter.IsOfData && !parameter.IsTied && !parameter.IsScheduled)
            .Select(parameter => Item(parameter.Definition) with { Name = parameter.Name, Value = parameter.Value });
        return new([.. parameters], [], firstYear);
    }
}
