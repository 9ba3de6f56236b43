using TbCalibrate.Data;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>One group's observations, with an entry for each of the problem's data sets.</summary>
/// <param name="Name">What formulas and results call the group.</param>
/// <param name="Label">Its value in the grouping column.</param>
/// <param name="Data">Its observations.</param>
internal sealed record GroupData(string Name, string Label, Observations[] Data);

/// <summary>Reads a problem's data sets one group at a time.</summary>
internal sealed class GroupReader
{
    /// <summary>Each separate group adds parameters to the search, and a pooled one adds none.</summary>
    private const int MostSeparateGroups = 50;
    private const int MostPooledGroups = 100_000;

    private readonly ModelSetup setup;
    private readonly GroupsSpec groups;
    private readonly Selection[] tables;
    private readonly HashSet<string> totals = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> emptyGroups = new(StringComparer.OrdinalIgnoreCase);

    public GroupReader(ModelSetup setup, ProblemSpec spec)
    {
        this.setup = setup;
        groups = spec.Groups!;
        tables = [.. spec.Data.Select((_, dataSet) => setup.Preview(dataSet))];
    }

    public List<GroupData> Read()
    {
        IReadOnlyList<string> labels = groups.Values.Count > 0 ? groups.Values : LabelsInData();
        Check(labels);

        List<GroupData> read = [];
        foreach ((string label, string name) in labels.Zip(GroupNames.Of(labels, groups.Column)))
        {
            if (ReadGroup(label) is { } data)
                read.Add(new(name, label, data));
            else
                emptyGroups.Add(label);
        }
        if (read.Count < 2)
            throw TooFewGroupsWithRows();

        // What concerns no one group is said once, with the first.
        foreach ((Selection table, Observations first) in tables.Zip(read[0].Data))
            AccountForOtherRows(table, first.Reading);
        if (groups.Values.Count == 0 && read[0].Data.Length > 0)
            RemarkOnLabels(labels, read[0].Data[0].Reading);
        return read;
    }

    private Column ColumnOf(Selection table) => table.Table.Grouping(groups.Column, "to group by");

    private List<string> LabelsInData()
    {
        totals.UnionWith(tables.SelectMany(table => new GroupTotals(table, ColumnOf(table)).Find()));
        bool IsMissing(string label) => tables.Any(table => table.Codes.IsMissing(label));
        return setup.Values(groups.Column).FindAll(label => !IsMissing(label) && !totals.Contains(label));
    }

    private void Check(IReadOnlyList<string> labels)
    {
        if (labels.Count < 2 || labels.Contains(""))
            throw TooFewGroups(labels.Count(label => label.Length > 0));
        if (labels.Count > (groups.Pool ? MostPooledGroups : MostSeparateGroups))
            throw TooManyGroups(labels.Count);

        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        if (labels.FirstOrDefault(label => !seen.Add(label.Trim())) is { } repeated)
            throw new InputException(groups.Place, $"the group {Quote(repeated)} is listed twice. Remove one.");
    }

    /// <summary>Null for a group with no usable row, if a pool can go on without it and lose no other data.</summary>
    private Observations[]? ReadGroup(string label)
    {
        try
        {
            return setup.Read(groups.Column, label);
        }
        catch (InputException error) when (error.IsOfNoRows && groups.Pool && tables.Length == 1)
        {
            return null;
        }
        catch (InputException error)
        {
            throw error.Adding($"This is in the group {Quote(label)}.");
        }
    }

    private void AccountForOtherRows(Selection table, Reading reading)
    {
        Column column = ColumnOf(table);
        foreach (int row in table.Rows)
        {
            string label = table.Text(row, column);
            int line = table.Table.Grid.Line(row);
            if (table.Codes.IsMissing(label))
                reading.Skip(line, RowReason.Missing("in no group"));
            else if (emptyGroups.Contains(label))
                reading.Skip(line, RowReason.Missing("of groups with no usable row"));
            else if (totals.Contains(label))
                reading.Skip(line, new(LeftOut.Total, $"of {Quote(label)}, the total of the groups"));
        }
    }

    private static void RemarkOnLabels(IReadOnlyList<string> labels, Reading reading)
    {
        foreach (string label in labels.Where(Headers.IsTotal))
        {
            reading.Note(
                $"The rows of {Quote(label)} are not the sum of the other groups, so they are a group of their own. "
                    + $"If they count the same people again, choose the other groups with {Option.Where}."
            );
        }
    }

    private InputException TooFewGroups(int count) =>
        new(
            groups.Place,
            $"the column {Quote(groups.Column)} has {Count(count, "value")}, and a comparison needs 2 or more. "
                + $"Choose another column, or leave out {Option.Group}."
        );

    private InputException TooFewGroupsWithRows() =>
        new(
            groups.Place,
            $"fewer than 2 groups of {Quote(groups.Column)} have a usable row. "
                + "Check the columns and the choice of rows, with tbcal read."
        );

    private InputException TooManyGroups(int count)
    {
        Message limit = groups.Pool
            ? $"at most {Exact(MostPooledGroups)} can be pooled. Choose a coarser column."
            : Message.Of(
                $"at most {Exact(MostSeparateGroups)} can each have parameters of their own. Add {Option.Pool} to "
                    + $"take them from one distribution, or fit them apart with tbcal batch."
            );
        return new(groups.Place, $"the column {Quote(groups.Column)} has {Count(count, "value")}, and {limit}");
    }
}
