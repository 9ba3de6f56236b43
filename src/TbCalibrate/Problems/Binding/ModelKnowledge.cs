using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// Turns the outside knowledge that a model brings into data sets: one of the values that have a source, one of the
/// assumed values, and one of the assumed trends, which can be negative.
/// </summary>
internal static class ModelKnowledge
{
    /// <summary>Standard deviations from the estimate to either end of a 95% range.</summary>
    public const double Reach = 1.96;

    public static IEnumerable<DataSet> ToDataSets(Subproblem subproblem, ParameterTable table)
    {
        if (subproblem.Instance is null || subproblem.Spec.Data.Count == 0)
            return [];

        HashSet<int> free = [.. table.Parameters.Values.Where(each => each.IsFree).Select(each => each.Index)];
        List<(KnownValue Known, Node Node)> rows = [];
        foreach (KnownValue known in subproblem.Instance.Model.Knowledge.Where(each => !IsReplaced(each, subproblem)))
        {
            Node node = subproblem.Bind(new Formula(known.Formula, subproblem.Spec.Place));
            if (Node.DependingOn(Node.InOrder([node]), free.Contains).Contains(node))
                rows.Add((known, node));
        }
        return rows.GroupBy(row => NameOfSet(row.Known)).Select(set => ToDataSet(subproblem.Prefix, set.Key, [.. set]));
    }

    /// <summary>The user's knowledge of a value takes the place of the model's.</summary>
    private static bool IsReplaced(KnownValue known, Subproblem subproblem)
    {
        bool IsOfIt(KnowledgeSpec given) =>
            given.Of.Text.Trim() == known.Formula || given.Of.References().All(each => each.Name == known.About);

        return subproblem.Spec.Knowledge.Any(IsOfIt);
    }

    private static string NameOfSet(KnownValue known)
    {
        string basis = known.Source is null ? "assumed" : "sourced";
        return known.OnLogScale ? $"{basis} values" : $"{basis} trends";
    }

    private static DataSet ToDataSet(string prefix, string name, (KnownValue Known, Node Node)[] rows)
    {
        KnownValue[] known = [.. rows.Select(row => row.Known)];
        double[] places = [.. Enumerable.Range(1, rows.Length).Select(place => (double)place)];
        var series = new Series(places, [.. known.Select(each => each.Estimate)], row => known[row].Label)
        {
            Errors = [.. known.Select(each => each.Error)],
        };
        var likelihood = new GaussianLikelihood(series, logs: known[0].OnLogScale);
        var observations = new Observations(new(name, "", "", DataKind.None), likelihood, [], "quantity", "value")
        {
            IsCategorical = true,
        };
        observations.Reading.Rows = rows.Length;
        foreach (IGrouping<string, KnownValue> alike in known.GroupBy(each => each.Basis))
            observations.Reading.Note($"Outside knowledge, {alike.Key}: {string.Join("; ", alike.Select(Describe))}.");
        return new($"{prefix}known {name}", observations, [.. rows.Select(row => row.Node)], [], null);
    }

    private static string Describe(KnownValue known) =>
        $"{known.Label} {Number(known.Estimate, 3)} ({Number(known.At(-Reach), 2)} to {Number(known.At(Reach), 2)})";
}
