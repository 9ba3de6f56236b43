using System.Collections.Concurrent;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>What a file has round its table of data.</summary>
internal sealed record Margins
{
    /// <summary>The lines that are not data, such as titles and notes, with the reason.</summary>
    public IReadOnlyList<(int Line, RowReason Reason)> Lines { get; init; } = [];

    /// <summary>The lines that could not be divided among the columns.</summary>
    public IReadOnlyList<(int Line, InputException Fault)> Faults { get; init; } = [];

    /// <summary>The columns that were left behind when the table was turned upright.</summary>
    public IReadOnlyList<UnusedColumn> Columns { get; init; } = [];

    /// <summary>Comments above the header, which carry a file's source and caveats.</summary>
    public IReadOnlyList<string> Comments { get; init; } = [];

    /// <summary>The other text above the header.</summary>
    public IReadOnlyList<string> Titles { get; init; } = [];

    /// <summary>The text below the data.</summary>
    public IReadOnlyList<string> Footnotes { get; init; } = [];

    /// <summary>All the text round the table.</summary>
    public IEnumerable<string> Prose => [.. Titles, .. Footnotes, .. Comments];

    /// <summary>Whether the table's totals prove that a dash among its counts stands for 0.</summary>
    public bool DashIsZero { get; init; }
}

/// <summary>The rows of a grid that hold data, under their headers. It can be shared between threads.</summary>
internal sealed class Table(Grid grid, Column[] columns, int[] rows)
{
    /// <summary>The rows by which the nature of a column is judged.</summary>
    private const int SampleRows = 50;

    private const int EnoughProofsOfMark = 200;
    private const int RowsCheckedForZeros = 1000;

    private readonly ConcurrentDictionary<int, Dictionary<string, List<int>>> indexes = new();
    private readonly ConcurrentDictionary<int, char?> marks = new();
    private readonly ConcurrentDictionary<int, bool> numeric = new();

    private readonly ConcurrentDictionary<string, Column> joined = new();
    private int lastJoinedIndex;

    public Grid Grid => grid;

    public Column[] Columns => columns;

    /// <summary>Indices into the grid.</summary>
    public int[] Rows => rows;

    /// <summary>The rows of totals that close the table. They are not among <see cref="Rows"/>.</summary>
    public int[] Totals { get; init; } = [];

    /// <summary>The column by which the file itself says that its rows are weighted.</summary>
    public Column? Weight { get; init; }

    public Margins Margins { get; init; } = new();

    /// <summary>The margins for a copy of the table that leaves its totals behind.</summary>
    public Margins MarginsWithTotals() =>
        Margins with
        {
            Lines = [.. Margins.Lines, .. Totals.Select(row => (grid.Line(row), RowReason.WithTotals))],
        };

    /// <summary>The table as it was before some columns were cut into bands, if any were.</summary>
    public Table? Uncut { get; init; }

    public string Text(int row, Column column) =>
        column.Parts is { } parts ? JoinedText(row, parts) : grid.Text(row, column.Index);

    /// <summary>The column with this header, or else with one that differs only in case and punctuation.</summary>
    public Column? Named(string header)
    {
        header = Accents.Join(header);
        string name = header.Trim();
        if (Only(header, column => column.Names.Contains(name)) is { } exact)
            return exact;

        string key = Headers.Key(header);
        return key.Length > 0 ? Only(header, column => column.Keys.Contains(key)) : null;
    }

    public Column Require(string header, string purpose) =>
        Named(header)
        ?? throw new InputException(
            grid.Name,
            $"there is no column {Quote(header)} {purpose}. {Suggest(header, columns.Select(column => column.Name))}"
        );

    /// <summary>
    /// A column to choose or group rows by. "district:clinic" has the cells of both, joined by a colon.
    /// </summary>
    public Column Grouping(string header, string purpose)
    {
        if (!header.Contains(':') || Has(header))
            return Require(header, purpose);

        Column[] parts = [.. header.Split(':').Select(part => Require(part, purpose))];
        return joined.GetOrAdd(header, _ =>
            new(Interlocked.Decrement(ref lastJoinedIndex), [header]) { Parts = parts }
        );
    }

    public bool Has(string header) => Named(header) is not null;

    /// <summary>The rows by their value in a column, in any case. It is built once for all groups of a batch.</summary>
    public Dictionary<string, List<int>> Index(Column column) =>
        indexes.GetOrAdd(column.Index, _ => BuildIndex(column));

    /// <summary>The decimal mark that most cells of a column prove, if any do.</summary>
    public char? ProvenMark(Column column) =>
        column.Parts is not null ? null : marks.GetOrAdd(column.Index, FindProvenMark);

    /// <summary>The decimal mark on which all columns that prove one agree.</summary>
    public char? SharedMark()
    {
        List<char> proven = [.. columns.Select(ProvenMark).OfType<char>().Distinct()];
        return proven.Count == 1 ? proven[0] : null;
    }

    public bool AlwaysEndsInZeros(Column column) =>
        rows.Take(RowsCheckedForZeros).All(row => grid.Bytes(row, column.Index).EndsWith("000"u8));

    /// <summary>Whether most of a column's first cells are numbers.</summary>
    public bool IsNumeric(Column column) => numeric.GetOrAdd(column.Index, IsMostlyNumbers);

    /// <summary>Whether a column has percentages alone, and so no counts.</summary>
    public bool IsShare(Column column) => Headers.IsShare(column.Name) && !HasCountsWithShares(column);

    public bool HasCountsWithShares(Column column) =>
        rows.Take(SampleRows).Any(row => CountAndShare.Count(Text(row, column), column.Name) is not null);

    /// <summary>A row that lacks one of the parts is in no group.</summary>
    private string JoinedText(int row, Column[] parts)
    {
        string[] cells = Array.ConvertAll(parts, part => Text(row, part));
        return cells.Any(Numbers.IsMissing) ? "" : string.Join(':', cells);
    }

    private bool IsMostlyNumbers(int column)
    {
        int numbers = rows.Take(SampleRows).Count(row => Numbers.LooksNumeric(grid.Text(row, column)));
        return 2 * numbers > Math.Min(SampleRows, rows.Length);
    }

    private Dictionary<string, List<int>> BuildIndex(Column column)
    {
        Dictionary<string, List<int>> index = new(StringComparer.OrdinalIgnoreCase);
        foreach (int row in rows)
        {
            string text = Text(row, column);
            if (index.TryGetValue(text, out List<int>? same))
                same.Add(row);
            else
                index[text] = [row];
        }
        return index;
    }

    private char? FindProvenMark(int column)
    {
        int points = 0;
        int commas = 0;
        for (int i = 0; i < rows.Length && points + commas < EnoughProofsOfMark; i++)
        {
            ReadOnlySpan<byte> cell = grid.Bytes(rows[i], column);
            if (!cell.ContainsAny((byte)'.', (byte)',') || cell[0] == Grid.NumberMark)
                continue;

            char? mark = Numbers.ProvenMark(grid.Text(rows[i], column).TrimEnd('%', ' '));
            if (mark == '.')
                points++;
            else if (mark == ',')
                commas++;
        }

        if (points + commas == 0)
            return null;
        return points >= commas ? '.' : ',';
    }

    private Column? Only(string header, Predicate<Column> test)
    {
        Column[] found = Array.FindAll(columns, test);
        if (found.Length <= 1)
            return found.FirstOrDefault();
        throw new InputException(
            grid.Name,
            $"{Exact(found.Length)} columns are called {Quote(header)}. Give each a name of its own."
        );
    }
}
