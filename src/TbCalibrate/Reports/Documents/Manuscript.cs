using TbCalibrate.Results;

namespace TbCalibrate.Reports;

/// <summary>Paragraphs, tables and figures to hand in. Tables and figures are numbered as a journal's are.</summary>
internal sealed class Manuscript(string title)
{
    private readonly List<Part> parts = [];

    public string Title { get; } = Wording.Printable(title);

    public IReadOnlyList<Part> Parts => parts;

    public void Heading(string text) => parts.Add(new HeadingPart(Wording.Printable(text)));

    public void Paragraph(string text) => parts.Add(new ParagraphPart(Wording.Printable(text)));

    /// <summary>A table with no rows is left out.</summary>
    /// <param name="name">A word or two, for its sheet of the workbook.</param>
    /// <param name="caption">What follows "Table 1." above it.</param>
    /// <param name="table">Cells of its <see cref="Align.Number"/> columns are numbers in the workbook.</param>
    /// <param name="notes">The small print below it.</param>
    public void Table(string name, string caption, TextTable table, params IEnumerable<string> notes)
    {
        if (table.Rows.Count == 0 || table.Columns.Count == 0)
            return;

        string numbered = $"Table {Wording.Exact(parts.OfType<TablePart>().Count() + 1)}.";
        var printable = new TextTable(
            [.. table.Columns.Select(column => (Wording.Printable(column.Header), column.Align))],
            [.. table.Rows.Select(row => Array.ConvertAll(row, Wording.Printable))]
        );
        string[] small = [.. notes.Where(note => note.Length > 0).Select(Wording.Printable)];
        parts.Add(new TablePart(name, numbered, Wording.Printable(caption), printable, small));
    }

    public void Figure(Figure figure)
    {
        int number = parts.OfType<FigurePart>().Count() + 1;
        parts.Add(new FigurePart(number, figure with { Caption = Wording.Printable(figure.Caption) }));
    }

    /// <summary>Adds its <see cref="Files"/>, in place of any earlier figures.</summary>
    public ResultFiles AddTo(ResultFiles files, string name, FitOptions? options = null)
    {
        foreach ((string path, byte[] bytes) in Files(name, options))
            files.Binary[path] = bytes;
        files.Outdates.Add($"figures/{name}-*.png");
        return files;
    }

    /// <summary>NAME.docx, NAME.xlsx and figures/NAME-1-FIGURE.png.</summary>
    public OrderedDictionary<string, byte[]> Files(string name, FitOptions? options = null)
    {
        OrderedDictionary<string, byte[]> files = [];
        FigurePart[] figures = [.. parts.OfType<FigurePart>()];
        Picture[] pictures = (options ?? new()).Map("Drawing", figures.Length, i => figures[i].Figure.Chart.ToPng());

        files[name + ".docx"] = WordFile.Of(this, pictures);
        if (parts.OfType<TablePart>().Any())
            files[name + ".xlsx"] = ExcelFile.Of([.. parts.OfType<TablePart>()]);
        foreach ((FigurePart part, Picture picture) in figures.Zip(pictures))
            files[$"figures/{name}-{Wording.Exact(part.Number)}-{part.Figure.FileName}.png"] = picture.Png;
        return files;
    }

    internal abstract record Part;

    internal sealed record HeadingPart(string Text) : Part;

    internal sealed record ParagraphPart(string Text) : Part;

    internal sealed record TablePart(string Name, string Number, string Caption, TextTable Table, string[] Notes)
        : Part;

    internal sealed record FigurePart(int Number, Figure Figure) : Part;
}
