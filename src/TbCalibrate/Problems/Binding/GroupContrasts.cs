using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Sets each group's value of a parameter against the first group's, as a difference and a ratio.</summary>
internal static class GroupContrasts
{
    private const string DifferenceSuffix = "_difference";

    public static IEnumerable<DerivedValue> Of(Subproblem whole, ParameterTable table)
    {
        if (whole.Spec.Groups is not { Pool: false } groups)
            yield break;

        Group reference = whole.Groups.GetAt(0).Value;
        foreach (string name in groups.Parameters.Distinct())
        {
            // A stored result may have values, such as a data set's, that nothing uses without the data.
            ProblemParameter? basis = Find(reference, name, table);
            if (basis is null && whole.Spec.IsStored)
                continue;
            if (basis is null)
                throw CannotDiffer(name, groups, table);

            bool isFitted = whole.Spec.HasObservations && !whole.Spec.IsStored;
            if (isFitted && !basis.IsFree && basis.Given is null)
                throw IsFixed(name, groups);

            Node ofReference = table.NodeOf(basis);
            foreach (Group group in whole.Groups.Values.Skip(1))
            {
                Node ofGroup = table.NodeOf(Find(group, name, table)!);
                var contrast = new Contrast(name, group, reference.Value);
                yield return Difference(basis.Definition, contrast, Node.Apply(Op.Subtract, ofGroup, ofReference));
                if (basis.Lower >= 0)
                    yield return Ratio(basis.Definition, contrast, Node.Apply(Op.Divide, ofGroup, ofReference));
            }
        }
    }

    /// <summary>A data set's parameter may have the data set's name between the group's and its own.</summary>
    private static ProblemParameter? Find(Group group, string name, ParameterTable table) =>
        table.Parameters.Values.FirstOrDefault(parameter =>
            parameter.Name.StartsWith(group.Subproblem.Prefix, StringComparison.Ordinal)
            && parameter.Name.EndsWith("." + name, StringComparison.Ordinal)
        );

    private static DerivedValue Difference(ParameterDefinition parameter, Contrast contrast, Node node)
    {
        string name = contrast.Parameter + DifferenceSuffix;
        string meaning = contrast.Describe("less");
        var definition = new DerivedDefinition(name, parameter.Unit, meaning)
        {
            Role = EstimateRole.Difference,
            Label = $"{parameter.Label}: difference from {contrast.Reference}",
            Lower = double.NegativeInfinity,
            Upper = double.PositiveInfinity,
        };
        return new(contrast.Group.Subproblem.Prefix + name, node, definition, InFits: true);
    }

    private static DerivedValue Ratio(ParameterDefinition parameter, Contrast contrast, Node node)
    {
        string name = contrast.Parameter + "_ratio";
        string meaning = contrast.Describe("over");
        var definition = new DerivedDefinition(name, "", meaning)
        {
            Label = $"{parameter.Label}: ratio to {contrast.Reference}",
        };
        return new(contrast.Group.Subproblem.Prefix + name, node, definition, InFits: true);
    }

    private static InputException CannotDiffer(string name, GroupsSpec groups, ParameterTable table)
    {
        IEnumerable<string> known = table.Parameters.Values.Select(parameter => parameter.Definition.Name);
        return new(groups.Place, $"{Quote(name)} is not a parameter that can differ by group. {Suggest(name, known)}");
    }

    public static InputException IsFixed(string name, GroupsSpec groups) =>
        new(
            groups.Place,
            $"{name} is fixed, so it cannot be seen to differ. Free it as well, with {Option.Free.With(name)}."
        );

    /// <summary>A parameter in one group, and the label of the group that it is set against.</summary>
    private sealed record Contrast(string Parameter, Group Group, string Reference)
    {
        public string Describe(string operation) =>
            $"{Parameter} in {Quote(Group.Value)} {operation} that in {Quote(Reference)}";
    }
}
