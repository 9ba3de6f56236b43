using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>
/// Gathers the outside knowledge of a problem, the user's and its models' alike, so that each counts once.
/// </summary>
internal sealed class KnowledgeBinder(ParameterTable table)
{
    public List<Knowledge> Bind(Subproblem root)
    {
        List<Knowledge> users = [.. root.All.Where(each => !each.IsGroup).SelectMany(OfUser)];
        List<Knowledge> models = [.. root.All.SelectMany(OfModel)];
        models.RemoveAll(known => FreeInputs(known.Node).Length == 0 || users.Exists(own => Replaces(own, known)));

        List<Knowledge> all = WithoutRepeats([.. users, .. models]);
        MarkWhatIsHeld(all);
        return all;
    }

    private static IEnumerable<Knowledge> OfUser(Subproblem owner) =>
        owner.Spec.Knowledge.Select(known => new Knowledge(
            known.ToValue(),
            owner.Bind(known.Of),
            owner,
            IsUsers: true
        ));

    private static IEnumerable<Knowledge> OfModel(Subproblem owner)
    {
        if (owner.Instance is null || owner.Spec.Data.Count == 0)
            return [];
        IEnumerable<KnownValue> values = owner.Instance.Model.Knowledge.Concat(owner.Preparation?.Knowledge ?? []);
        return values.Select(known => new Knowledge(known, Bind(known.Formula, owner), owner, IsUsers: false));
    }

    private static Node Bind(string formula, Subproblem owner) => owner.Bind(new(formula, owner.Spec.Place));

    private static bool AreSame(Node first, Node second)
    {
        if (first == second)
            return true;
        bool areAlike = (first.Op, first.Index, first.Value) == (second.Op, second.Index, second.Value);
        return areAlike && first.Op != Op.Call && first.Operands.Zip(second.Operands, AreSame).All(same => same);
    }

    /// <summary>
    /// The user's word on a quantity takes the place of the model's, under whichever name it is given.
    /// </summary>
    private bool Replaces(Knowledge users, Knowledge models)
    {
        if (AreSame(users.Node, models.Node))
            return true;

        Node about = models.Value.About is { } name ? Bind(name, models.Owner) : models.Node;
        int[] inputs = FreeInputs(users.Node);
        bool isOfSameParameter = inputs.Length == 1 && inputs.SequenceEqual(FreeInputs(about));
        return AreSame(users.Node, about) || (isOfSameParameter && IsDirect(users.Node) && IsDirect(about));
    }

    /// <summary>
    /// Parts and groups each bring the same knowledge. Where ties leave it the same free parameters, it is one piece.
    /// </summary>
    private List<Knowledge> WithoutRepeats(List<Knowledge> all)
    {
        object Identity(Knowledge known)
        {
            string inputs = string.Join(' ', FreeInputs(known.Node));
            return known.IsUsers ? (known.Value, inputs) : (known.Value.Formula, inputs);
        }

        // The shallowest node is that of the parameter to which the others are tied.
        HashSet<Knowledge> kept = new(ReferenceEqualityComparer.Instance);
        foreach (IGrouping<object, Knowledge> same in all.GroupBy(Identity))
        {
            Subproblem owner = same.MinBy(known => known.Node.Depth)!.Owner;
            kept.UnionWith(same.Where(known => known.Owner == owner));
        }
        return all.FindAll(kept.Contains);
    }

    /// <summary>
    /// Parameters that knowledge links to each other are held if there are as many pieces as parameters.
    /// </summary>
    private void MarkWhatIsHeld(List<Knowledge> all)
    {
        List<(HashSet<int> Inputs, int Pieces)> linked = [];
        foreach (int[] inputs in all.Where(known => IsDirect(known.Node)).Select(known => FreeInputs(known.Node)))
        {
            if (inputs is [int only])
                table.Parameters.GetAt(only).Value.HasOutsideKnowledge = true;

            var joined = linked.FindAll(set => set.Inputs.Overlaps(inputs));
            linked.RemoveAll(joined.Contains);
            linked.Add(([.. inputs, .. joined.SelectMany(set => set.Inputs)], 1 + joined.Sum(set => set.Pieces)));
        }

        foreach (int input in linked.Where(set => set.Pieces >= set.Inputs.Count).SelectMany(set => set.Inputs))
            table.Parameters.GetAt(input).Value.HasOutsideKnowledge = true;
    }

    /// <summary>Whether it follows from the parameters with no run of a model.</summary>
    private static bool IsDirect(Node node) => Node.InOrder([node]).TrueForAll(step => step.Op != Op.Call);

    private int[] FreeInputs(Node node) =>
        [
            .. Node.InOrder([node])
                .Where(step => step.Op == Op.Input && table.Parameters.GetAt(step.Index).Value.IsFree)
                .Select(step => step.Index)
                .Distinct()
                .Order(),
        ];
}
