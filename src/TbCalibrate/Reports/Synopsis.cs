namespace TbCalibrate.Reports;

/// <summary>A heading, a line, a warning or a table. An empty line parts what is above it from what is below.</summary>
public sealed record SynopsisPart
{
    internal SynopsisPart() { }

    /// <summary>The words of a heading, a line or a warning.</summary>
    public string Text { get; internal init; } = "";

    /// <summary>Whether the words are a heading.</summary>
    public bool IsHeading { get; internal init; }

    /// <summary>The warning, if this part is one. <see cref="Text"/> may be shorter than its message.</summary>
    public FitWarning? Warning { get; internal init; }

    /// <summary>The table, if this part is one.</summary>
    public TextTable? Table { get; internal init; }

    /// <summary>Whether the table's prose must be shown however little room there is.</summary>
    public bool KeepsProse { get; internal init; }
}

/// <summary>A result in brief, as plain text and tables that a front lays out in its own way.</summary>
public sealed class Synopsis
{
    private readonly List<SynopsisPart> parts = [];

    internal Synopsis() { }

    /// <summary>The parts, from the top.</summary>
    public IReadOnlyList<SynopsisPart> Parts => parts;

    /// <summary>Whether the reader asked for the workings too.</summary>
    internal bool IsFull { get; init; }

    internal void Warnings(IEnumerable<FitWarning> warnings)
    {
        foreach (FitWarning warning in warnings)
            parts.Add(
                new()
                {
                    Warning = warning,
                    Text = IsFull ? warning.Message : warning.Brief?.ToString() ?? warning.Message,
                }
            );
    }

    internal void Heading(string text) => parts.Add(new() { Text = text, IsHeading = true });

    internal void Line(string text = "") => parts.Add(new() { Text = text });

    internal void Lines(IEnumerable<string>? lines)
    {
        foreach (string line in lines ?? [])
            Line(line);
    }

    internal void Table(TextTable table, bool keepProse = false)
    {
        if (table.Rows.Count > 0)
            parts.Add(new() { Table = table, KeepsProse = keepProse });
    }
}
