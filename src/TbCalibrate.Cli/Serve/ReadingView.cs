namespace TbCalibrate.Cli.Serve;

/// <summary>A job's tables as they will be read, or as far as they could be.</summary>
/// <param name="Sets">What became of the rows, for each data set.</param>
/// <param name="Table">The first data set's table, if that could be opened.</param>
/// <param name="Warnings">The doubts.</param>
/// <param name="Error">Why they cannot be read.</param>
internal sealed record ReadingView(SetView[] Sets, TableView? Table, Phrase[][] Warnings, Phrase[]? Error)
{
    public static ReadingView Of(Choices choices, CancellationToken cancellation)
    {
        try
        {
            DataReading reading = new Recipe(choices).Read(cancellation);
            IReadOnlyList<DataReport> data = reading.Data;
            TableOutline outline = reading.Outlines[0];
            IEnumerable<DataReport> ofTable = data.Where(set => set.File == data[0].File);
            return new(
                [.. data.Select(SetView.Of)],
                TableView.Of(outline, [.. ofTable]),
                [.. Doubts(reading).Select(Phrase.Of)],
                null
            );
        }
        catch (InputException error)
        {
            return new([], TableView.Of(error.Outline, []), [], Phrase.Of(error));
        }
    }

    /// <summary>A survey's delays may each ask for the same remedy, and the page lists skipped rows itself.</summary>
    private static IEnumerable<FitWarning> Doubts(DataReading reading)
    {
        static bool HasButton(FitWarning warning) => warning.Remedies.Any(remedy => remedy.IsComplete);

        static bool IsListed(FitWarning warning) =>
            warning.Code == "rows-skipped" && warning.Remedies.Any(remedy => remedy.Options[0].Key == Option.Where.Key);

        return reading
            .Warnings.Where(each => !IsListed(each))
            .DistinctBy(each => (each.Code, HasButton(each) ? string.Join(' ', each.Remedies) : each.Message));
    }
}

internal sealed record LeftOutView(string Reason, int Rows, IReadOnlyList<int> Lines, bool IsLoss)
{
    public static LeftOutView Of(SkippedRows rows) =>
        new(rows.Reason, rows.Rows, rows.Lines, rows.Kind is "missing" or "unreadable" or "unusable");
}

internal sealed record SetView(string Name, int Rows, LeftOutView[] LeftOut, IReadOnlyList<string> Notes)
{
    public static SetView Of(DataReport set) =>
        new(set.Name, set.Rows, [.. set.Skipped.Concat(set.NotChosen).Select(LeftOutView.Of)], set.Notes);
}

internal sealed record RoleView(
    string Role,
    string? Column,
    bool IsGuessed,
    string? Unit,
    bool IsUnitGuessed,
    IReadOnlyList<string> Units
)
{
    public static RoleView Of(RoleChoice role) =>
        new(
            role.Role,
            role.Column,
            role.Grade == ReadingGrade.Guessed,
            role.Unit,
            role.UnitGrade == ReadingGrade.Guessed,
            role.Units
        );
}

/// <summary>A row that was left out, and the data sets that lack it for each reason.</summary>
internal sealed record SkippedRowView(TableRow Row, ReasonView[] Reasons);

internal sealed record ReasonView(string Reason, string[] Sets);

internal sealed record TableView(
    IReadOnlyList<string> Headers,
    RoleView[] Roles,
    string[] AlsoRead,
    IReadOnlyList<TableRow> FirstRows,
    SkippedRowView[] SkippedRows,
    Dictionary<string, string[]> Values
)
{
    private const int MostSkippedRows = 200;

    /// <summary>Enough for every country.</summary>
    private const int MostValues = 300;

    /// <summary>Whatever chooses rows stands near the left of a table.</summary>
    private const int ColumnsWithValues = 8;

    public static TableView? Of(TableOutline? outline, DataReport[] sets)
    {
        if (outline?.Sample is not { } sample)
            return null;

        Dictionary<string, string[]> values = outline
            .Headers.Take(ColumnsWithValues)
            .Distinct()
            .Select(header => KeyValuePair.Create(header, sample.ValuesOf(header).Take(MostValues + 1).ToArray()))
            .Where(column => column.Value.Length is > 1 and <= MostValues)
            .ToDictionary();
        return new(
            outline.Headers,
            [.. outline.Roles.Select(RoleView.Of)],
            [.. sets.SelectMany(set => outline.Headers.Except(set.UnusedColumns)).Distinct()],
            sample.FirstRows,
            Skipped(sample, sets),
            values
        );
    }

    private static SkippedRowView[] Skipped(TableSample sample, DataReport[] sets)
    {
        ILookup<int, (string Reason, string Set)> byLine = (
            from set in sets
            from rows in set.Skipped
            from line in rows.Lines
            select (Line: line, Why: (rows.Reason, set.Name))
        ).ToLookup(each => each.Line, each => each.Why);

        ReasonView[] Reasons(int line) =>
            [
                .. byLine[line]
                    .GroupBy(why => why.Reason, why => why.Set)
                    .Select(same => new ReasonView(same.Key, [.. same.Distinct()])),
            ];

        // Where a line became several rows, as with years across a sheet, the line does not say which was left out.
        IEnumerable<TableRow> known = sample
            .RowsAt(byLine.Select(line => line.Key))
            .GroupBy(row => row.Line)
            .Where(same => same.Count() == 1)
            .Select(same => same.First());
        return [.. known.Take(MostSkippedRows).Select(row => new SkippedRowView(row, Reasons(row.Line)))];
    }
}
