using TbCalibrate.Data;

namespace TbCalibrate.Problems;

/// <summary>
/// Finds a label of a grouping column whose rows only repeat those of the other labels, added up.
/// The numbers decide: "both" may be the two sexes together, or the patients with two kinds of TB.
/// </summary>
/// <remarks>
/// Rows are matched by their key: their cells in the columns, such as the year, in which the label has
/// the same values as the others have between them.
/// </remarks>
internal sealed class GroupTotals
{
    /// <summary>Published figures are often rounded, so a sum may be out by this share.</summary>
    private const double Rounding = 0.01;

    /// <summary>Without a word such as "total" to go on, fewer matching rows than this could be chance.</summary>
    private const int FewestMatchesUnlabelled = 3;

    private readonly Selection selection;
    private readonly Column grouping;
    private readonly Column[] columns;
    private readonly Column[] numeric;
    private readonly ILookup<string, int> rowsByLabel;

    public GroupTotals(Selection selection, Column grouping)
    {
        this.selection = selection;
        this.grouping = grouping;
        columns = [.. selection.Table.Columns.Except(grouping.Parts ?? [grouping])];
        numeric = [.. columns.Where(selection.Table.IsNumeric)];
        rowsByLabel = selection.Rows.ToLookup(LabelOf, StringComparer.OrdinalIgnoreCase);
    }

    public IEnumerable<string> Find()
    {
        IEnumerable<string> worded = rowsByLabel.Select(rows => rows.Key).Where(Headers.IsTotal);
        IEnumerable<string> candidates = worded.Union(numeric.SelectMany(HoldingHalf));
        return candidates.Where(IsTotal);
    }

    private string LabelOf(int row) => selection.Text(row, grouping);

    private double Number(int row, Column column)
    {
        string text = selection.Text(row, column);
        char mark = selection.Options.DecimalMark ?? selection.Table.ProvenMark(column) ?? '.';
        return Numbers.Parse(text, mark) ?? 0;
    }

    private double Sum(IEnumerable<int> rows, Column column) => rows.Sum(row => Number(row, column));

    private static bool AreClose(double total, double sum) => Math.Abs(total - sum) <= Rounding * Math.Abs(total);

    /// <summary>A total, whatever it is called, holds half of a column's sum.</summary>
    private IEnumerable<string> HoldingHalf(Column column)
    {
        Dictionary<string, double> sums = rowsByLabel.ToDictionary(rows => rows.Key, rows => Sum(rows, column));
        double whole = sums.Values.Sum();
        return sums.Where(each => each.Value > 0 && AreClose(each.Value, whole - each.Value)).Select(each => each.Key);
    }

    /// <summary>Rows with no label may or may not have been counted in a total.</summary>
    private bool IsTotal(string label)
    {
        int[] own = [.. rowsByLabel[label]];
        int[] others = [.. selection.Rows.Except(own)];
        int[] labelled = [.. others.Where(row => !selection.Codes.IsMissing(LabelOf(row)))];
        if (labelled.Select(LabelOf).Distinct(StringComparer.OrdinalIgnoreCase).Count() < 2)
            return false;

        bool isWorded = Headers.IsTotal(label);
        return Repeats(own, others, isWorded) || (labelled.Length < others.Length && Repeats(own, labelled, isWorded));
    }

    private bool Repeats(int[] own, int[] others, bool isWorded)
    {
        Column[] keys = [.. columns.Where(column => Texts(own, column).SetEquals(Texts(others, column)))];
        string KeyOf(int row) => string.Join('\n', keys.Select(column => selection.Text(row, column)));

        ILookup<string, int> othersByKey = others.ToLookup(KeyOf);
        Match[] matches = [.. own.GroupBy(KeyOf).Select(rows => new Match([.. rows], [.. othersByKey[rows.Key]]))];
        bool hasManyMatches = matches.Length >= FewestMatchesUnlabelled;
        if (matches.Length != othersByKey.Count || !(isWorded || hasManyMatches))
            return false;

        bool listsThemAgain = matches.All(match => match.Own.Length == match.Others.Length);
        if (listsThemAgain)
            return hasManyMatches && numeric.All(keys.Contains);
        if (!matches.All(IsSummary))
            return false;
        return numeric.Except(keys).Any(column => AddsUp(matches, column) || (isWorded && Averages(matches, column)));
    }

    private HashSet<string> Texts(int[] rows, Column column) => [.. rows.Select(row => selection.Text(row, column))];

    /// <summary>Whether each label has one row for the key, as in a table of counts and no line list.</summary>
    private bool IsSummary(Match match) =>
        match.Own.Length == 1 && match.Others.DistinctBy(LabelOf).Count() == match.Others.Length;

    private bool AddsUp(Match[] matches, Column column) =>
        matches.Any(match => Sum(match.Own, column) > 0)
        && matches.All(match => AreClose(Sum(match.Own, column), Sum(match.Others, column)));

    /// <summary>Rates do not add up, but the rate of a total lies among those of its parts.</summary>
    private bool Averages(Match[] matches, Column column)
    {
        bool isRate =
            Headers.Per(column.Name) is not null || Headers.Key(column.Name).Contains("rate", StringComparison.Ordinal);
        bool hasFractions = matches.Any(match => !double.IsInteger(Sum(match.Own, column)));
        return (isRate || hasFractions) && matches.All(match => LiesAmongOthers(match, column));
    }

    private bool LiesAmongOthers(Match match, Column column)
    {
        double own = Number(match.Own[0], column);
        double[] others = [.. match.Others.Select(row => Number(row, column))];
        return own >= others.Min() && own <= others.Max();
    }

    /// <summary>The rows of the label, and those of all other labels, that have one key.</summary>
    private sealed record Match(int[] Own, int[] Others);
}
