using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Decides what several rows for one year, or for one number of doctors, mean. Strata such as the sexes are added,
/// unless a row holds their total. Anything else, such as several countries or a repeat, is for the user to settle.
/// </summary>
/// <param name="selection">The table.</param>
/// <param name="counts">The figures that could be added; null for rates, which cannot.</param>
internal sealed class Repeats(Selection selection, Field? counts)
{
    private const int MostValuesListed = 4;

    /// <summary>Codes for all ages or both sexes, such as WHO's.</summary>
    private static readonly HashSet<string> StratumTotals = Headers.WordSet("t a btsx mf");

    /// <summary>For each column, the labels that may stand for a total. Most columns have none.</summary>
    private readonly Dictionary<Column, HashSet<string>> labelsOfTotals = [];

    /// <summary>Whether the user said that the rows of anything may be added.</summary>
    public bool AddsAny { get; init; } = selection.Options.Sum is not null;

    /// <summary>What to advise in place of the options, for a table that they do not reach.</summary>
    public Message? OwnRemedy { get; init; }

    /// <summary>Settles the rows of a frequency table, whose column of patients has been taken.</summary>
    public static IReadOnlyList<int> Settle(Selection selection, IReadOnlyList<int> rows, string what, bool canAdd) =>
        new Repeats(selection, canAdd ? selection.TakenFor(Role.Patients) : null).Settle(rows, what);

    /// <summary>The rows to add up. <paramref name="what"/> is what they share, such as "2019".</summary>
    public IReadOnlyList<int> Settle(IReadOnlyList<int> rows, string what)
    {
        if (rows.Count == 1)
            return rows;

        Column[] differing = [.. selection.Unused.Where(column => Differs(column, rows))];
        Column[] strata = Array.FindAll(differing, IsStratum);
        foreach (Column column in AddsAny ? differing : strata)
        {
            if ((WithoutSubsets(column, rows) ?? TakeTotals(column, rows, what)) is { } fewer)
                return Settle(fewer, what);
        }

        bool areStrata = !differing.Any(Places.NamesCountries) && AreDistinctStrata(strata, rows);
        if (counts is null || !(areStrata || AddsAny))
            throw Unsettled(rows, what, differing);

        foreach (Column column in differing.Where(IsLabel))
            selection.Consult(column);
        selection.Reading.Note(
            areStrata
                ? Message.Of(
                    $"Rows were added over {List(strata.Select(column => Quote(column.Name)))}. Choose one with "
                        + $"{Option.Where}."
                )
                : Message.Of($"Repeated rows were added, as {Option.Sum} asks.")
        );
        return rows;
    }

    private static bool IsStratum(Column column) => IsSex(column) || Role.Age.Rank(column) is not null;

    private static bool IsSex(Column column) => Role.Sex.Rank(column) is not null;

    private bool IsLabel(Column column) => IsStratum(column) || !selection.Table.IsNumeric(column);

    private bool Differs(Column column, IReadOnlyList<int> rows)
    {
        string first = selection.Text(rows[0], column);
        return rows.Any(row => !selection.Text(row, column).Equals(first, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>The rows but for those such as "of which children", whom another row counts too; or null.</summary>
    private List<int>? WithoutSubsets(Column column, IReadOnlyList<int> rows)
    {
        bool IsSubset(int row)
        {
            ReadOnlySpan<byte> label = selection.Table.Grid.Bytes(row, column.Index);
            return label.StartsWith("of which"u8) || label.StartsWith("Of which"u8);
        }

        if (!rows.Any(IsSubset) || rows.All(IsSubset))
            return null;

        selection.Consult(column);
        foreach (int row in rows.Where(IsSubset))
            selection.PassOver(row, "that are part of another row");
        return [.. rows.Where(row => !IsSubset(row))];
    }

    /// <summary>The rows that a column marks as totals of the others, which are then passed over; or null.</summary>
    private List<int>? TakeTotals(Column column, IReadOnlyList<int> rows, string what)
    {
        HashSet<string> labels = LabelsOfTotals(column);
        if (labels.Count == 0)
            return null;

        ILookup<bool, int> byLabel = rows.ToLookup(row => labels.Contains(selection.Text(row, column)));
        List<int> totals = [.. byLabel[true]];
        List<int> parts = [.. byLabel[false]];
        if (totals.Count == 0 || parts.Count == 0)
            return null;

        double? total = Sum(totals);
        double? sumOfParts = Sum(parts);
        if (total is not null && sumOfParts is not null)
        {
            if (IsCategory(selection.Text(totals[0], column), column, total.Value, sumOfParts.Value))
                return null;
            CheckParts(column, parts, what, sumOfParts.Value, total.Value);
        }

        selection.Consult(column);
        selection.Reading.Note(
            $"Where {Quote(column.Name)} has a row for the total, that row was used and not its parts."
        );
        foreach (int row in parts)
            selection.PassOver(row, "whose total was used");
        return totals;
    }

    private HashSet<string> LabelsOfTotals(Column column)
    {
        if (!labelsOfTotals.TryGetValue(column, out HashSet<string>? labels))
        {
            labels = new(
                selection.Values(column).Where(label => MayBeTotal(label, column)),
                StringComparer.OrdinalIgnoreCase
            );
            labelsOfTotals[column] = labels;
        }
        return labels;
    }

    private static bool MayBeTotal(string label, Column column) =>
        Headers.IsTotal(label) || (IsStratum(column) && StratumTotals.Contains(Headers.Key(label)));

    /// <summary>"Both" beside two sites of disease is a third site, unless it is their sum.</summary>
    private static bool IsCategory(string label, Column column, double total, double sumOfParts)
    {
        if (IsStratum(column) || Headers.IsTotalWord(label) || Totals.AreEqual(sumOfParts, total))
            return false;
        return Headers.Key(label) == "both" || (total < sumOfParts && !Totals.Agree(sumOfParts, total));
    }

    /// <summary>Parts must not exceed their total. They may fall short if they are only some of its parts.</summary>
    private void CheckParts(Column column, List<int> parts, string what, double sumOfParts, double total)
    {
        string[] labels = [.. parts.Select(row => selection.Text(row, column)).Distinct()];
        Interval[] bands = Bands(labels);
        if (Totals.Agree(sumOfParts, total) || Overlap(bands))
            return;

        bool areAllParts = IsSex(column) ? labels.Length > 1 : Interval.AllAges.IsTiledBy(bands);
        if (areAllParts || (sumOfParts > total && IsStratum(column)))
            selection.Found(new Mismatch($"the parts by {Quote(column.Name)} for {what}", sumOfParts, total));
    }

    private double? Sum(List<int> rows) => rows.Select(row => counts?.Guess(row)).Aggregate((a, b) => a + b);

    /// <summary>Whether each row is of its own sex and age, with no age in two bands.</summary>
    private bool AreDistinctStrata(Column[] strata, IReadOnlyList<int> rows)
    {
        string Stratum(int row) => string.Join('\n', strata.Select(column => selection.Text(row, column)));

        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        if (!rows.Select(Stratum).All(seen.Add))
            return false;
        return !strata.Any(column => Overlap(Bands(rows.Select(row => selection.Text(row, column)))));
    }

    private static Interval[] Bands(IEnumerable<string> labels) =>
        [.. labels.Distinct().Select(Interval.ParseAges).OfType<Interval>().OrderBy(band => band.Low)];

    private static bool Overlap(Interval[] bands) =>
        bands.Zip(bands.Skip(1)).Any(pair => pair.First.Overlaps(pair.Second));

    private InputException Unsettled(IReadOnlyList<int> rows, string what, Column[] differing)
    {
        Grid grid = selection.Table.Grid;
        Place place = grid.Place(rows[0]).AndLine(grid.Line(rows[1]));
        string problem = $"there are {Count(rows.Count, "row")} for {what}";
        if (grid.Line(rows[0]) == grid.Line(rows[1]) && Cause(differing) is null)
            return new(
                grid.Place(rows[0]),
                $"this line has more than one figure for {what}. If it holds several tables, put them one "
                    + $"below the other; if the columns measure different things, name those in a second "
                    + $"header row."
            );

        Column? cause = Cause(differing);
        if (cause is null)
        {
            Message remedy =
                $"Remove the repeats, choose among them with {Option.Where.Like("COLUMN=VALUE")}{OrAdd()}.";
            return new(place, $"{problem}. {OwnRemedy ?? remedy}");
        }

        List<string> values = [.. rows.Select(row => selection.Text(row, cause)).Distinct()];
        Message choice = $"Choose with {Remedies.Where(cause, values[0])}{OrAdd()}; tbcal batch fits each in turn.";
        return new(
            place,
            $"{problem}, which differ in {Quote(cause.Name)} ({List(values, most: MostValuesListed)}). "
                + $"{(OwnRemedy ?? choice)}"
        );
    }

    /// <summary>The column to choose by. A country's code is short to type, and strata are added anyway.</summary>
    private Column? Cause(Column[] differing) =>
        differing.Where(IsLabel).OrderBy(column => column.Keys[0] != "iso3").ThenBy(IsStratum).FirstOrDefault();

    private Message OrAdd()
    {
        if (counts is null)
            return "";
        if (selection.TakenFor(Role.Population) is null)
            return $", or add them up with {Option.Sum.With("all")}";
        return $", or add them up ({Option.Sum.With("all")} if each row has its own population, "
            + $"{Option.Sum.With("counts")} if each repeats the whole)";
    }
}
