using Spectre.Console;
using TbCalibrate.Reports;
using Align = TbCalibrate.Reports.Align;

namespace TbCalibrate.Cli;

/// <summary>
/// Fits a table to a terminal's width. Prose wraps, or goes where there is no room for it,
/// and a table that is still too wide becomes a list.
/// </summary>
internal sealed class TableLayout
{
    private const int Gap = 2;

    /// <summary>The least room in which prose is worth wrapping: where it must be kept, and where it may go.</summary>
    private const int RoomForNeededProse = 24;
    private const int RoomForOptionalProse = 44;

    private readonly TextTable table;
    private readonly int width;
    private readonly int[] shown;

    public TableLayout(TextTable table, int width, bool keepProse)
    {
        this.table = table;
        this.width = width;

        int[] all = [.. Enumerable.Range(0, table.Columns.Count)];
        int[] unwrapped = [.. all.Where(column => !IsProse(column))];
        int spare = width - WidthOf(unwrapped);
        bool proseFits = spare >= (keepProse ? RoomForNeededProse : RoomForOptionalProse) || WidthOf(all) <= width;

        IsList = spare < 0 || (keepProse && !proseFits);
        bool showsProse = IsList ? keepProse : proseFits;
        shown = showsProse ? all : unwrapped;
    }

    public bool IsList { get; }

    /// <summary>A line for each row, in which each cell follows its header.</summary>
    public IEnumerable<string> AsList() => table.Rows.Select(AsListItem);

    public string AsGrid(bool bold)
    {
        var grid = new Grid();
        foreach (int column in shown)
            grid.AddColumn(GridColumnOf(column));
        var headerStyle = new Style(decoration: Decoration.Bold);
        grid.AddRow([.. shown.Select(column => new Text(Wording.Printable(Header(column)), headerStyle))]);
        foreach (string[] row in table.Rows)
            grid.AddRow([.. shown.Select(column => new Text(row[column]))]);

        IEnumerable<string> lines = Render(grid, bold).TrimEnd().Split('\n');
        return string.Concat(lines.Select(line => line.TrimEnd() + "\n"));
    }

    private string Header(int column) => table.Columns[column].Header;

    private bool IsProse(int column) => table.Columns[column].Align == Align.Prose;

    private int WidthOf(int[] columns) => columns.Sum(column => WidthOf(column) + Gap) - Gap;

    private int WidthOf(int column) =>
        table.Rows.Select(row => row[column]).Append(Header(column)).Max(cell => cell.GetCellWidth());

    private string AsListItem(string[] row)
    {
        IEnumerable<int> filled = shown.Skip(1).Where(column => row[column].Length > 0);

        // An empty first cell stands for the one above it.
        string name =
            row[0].Length > 0
                ? row[0]
                : table
                    .Rows.TakeWhile(above => above != row)
                    .Select(above => above[0])
                    .LastOrDefault(cell => cell.Length > 0)
                    ?? "";
        return $"{name}: {string.Join("; ", filled.Select(column => $"{Header(column)} {row[column]}"))}";
    }

    private GridColumn GridColumnOf(int column) =>
        new()
        {
            NoWrap = !IsProse(column),
            Alignment = table.Columns[column].Align == Align.Number ? Justify.Right : Justify.Left,
            Padding = new(left: 0, top: 0, right: column == shown[^1] ? 0 : Gap, bottom: 0),
        };

    private string Render(Grid grid, bool bold)
    {
        using var text = new StringWriter();
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = bold ? AnsiSupport.Yes : AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        };
        IAnsiConsole console = AnsiConsole.Create(settings);
        console.Profile.Width = width;
        console.Write(grid);
        return text.ToString();
    }
}
