using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// Turns outside knowledge into normal terms of the likelihood. Each piece of the user's is a term of its own. A
/// model's are gathered: the values that have a source, the assumed values, and the assumed trends, which can be
/// negative.
/// </summary>
internal static class KnowledgeTerms
{
    public static IEnumerable<DataSet> Of(IReadOnlyList<Knowledge> all)
    {
        IEnumerable<DataSet> users = all.Where(known => known.IsUsers)
            .Select(known => Term(known.Value.Formula, [known]));
        IEnumerable<DataSet> models = all.Where(known => !known.IsUsers)
            .GroupBy(known => (known.Owner, Name: NameOfSet(known.Value)))
            .Select(set => Term(set.Key.Name, [.. set]));
        return users.Concat(models);
    }

    private static string NameOfSet(KnownValue known)
    {
        string basis = known.Source is null ? "assumed" : "sourced";
        return known.OnLogScale ? $"{basis} values" : $"{basis} trends";
    }

    private static DataSet Term(string name, Knowledge[] pieces)
    {
        KnownValue[] known = [.. pieces.Select(piece => piece.Value)];
        double[] places = [.. Enumerable.Range(1, known.Length).Select(place => (double)place)];
        var series = new Series(places, [.. known.Select(each => each.Estimate)], row => known[row].Label)
        {
            Errors = [.. known.Select(each => each.Error)],
        };
        var likelihood = new GaussianLikelihood(series, logs: known[0].OnLogScale);
        var observations = new Observations(new(name, "", "", DataKind.None), likelihood, [], "quantity", "value")
        {
            IsCategorical = true,
        };
        observations.Reading.Rows = known.Length;
        foreach (string note in pieces[0].IsUsers ? [DescribeUsers(known[0])] : DescribeModels(known))
            observations.Reading.Note(note);
        return new(
            $"{pieces[0].Owner.Prefix}known {name}",
            observations,
            [.. pieces.Select(piece => piece.Node)],
            [],
            null
        )
        {
            Knowledge = pieces,
        };
    }

    private static string DescribeUsers(KnownValue known)
    {
        string source = known.Source is null ? "" : $", from {known.Source}";
        return $"Outside knowledge: {Number(known.Estimate)} ({Number(known.Interval.Low)} to "
            + $"{Number(known.Interval.High)}){source}.";
    }

    private static IEnumerable<string> DescribeModels(KnownValue[] known) =>
        known
            .GroupBy(each => each.Basis)
            .Select(alike => $"Outside knowledge, {alike.Key}: {string.Join("; ", alike.Select(Describe))}.");

    private static string Describe(KnownValue known) =>
        $"{known.Label} {Number(known.Estimate, 3)} ({Number(known.Interval.Low, 2)} to "
        + $"{Number(known.Interval.High, 2)})";
}
