using System.Text.RegularExpressions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A typed file has no layout to guess: a variable is a column, and a case is a row.</summary>
internal sealed partial class TypedTable(string name, ITypedFile file, string? givenEncoding)
{
    private const int MostListed = 5;

    private readonly TypedText text = new(givenEncoding is null ? file.Encoding : TextDecoder.Named(givenEncoding));
    private readonly Grid grid = new(name) { SerialDayZero = file.DayZero };

    public Table Read()
    {
        if (file.Variables.Count == 0)
            throw Empty();

        // Many variables may share a long list of labels.
        Dictionary<object, OrderedDictionary<string, string>> lists = [];
        foreach (Variable variable in file.Variables.Where(variable => !lists.ContainsKey(variable.ValueLabels)))
            lists[variable.ValueLabels] = TypedColumn.LabelsOf(variable, text);
        TypedColumn[] typed = [.. file.Variables.Select(each => new TypedColumn(each, lists[each.ValueLabels], text))];

        Survey(typed);
        Column[] columns = Columns(typed);
        Fill(columns, typed);
        AddNotes(columns, typed);
        return new Table(grid, columns, [.. Enumerable.Range(1, grid.RowCount - 1)])
        {
            Weight = Array.Find(columns, column => file.Variables[column.Index] == file.Weight),
        };
    }

    /// <summary>A first pass finds any damage and any excess of size before memory is taken for cells.</summary>
    private void Survey(TypedColumn[] typed)
    {
        long rows = 0;
        foreach (Datum[] row in file.Rows())
        {
            grid.Check(++rows, Limits.Rows, "rows");
            grid.Check(rows * row.Length, Limits.Cells, "cells");
            for (int i = 0; i < row.Length; i++)
                typed[i].Survey(row[i]);
        }
        if (rows == 0)
            throw Empty();
    }

    /// <summary>A label is a further name of its column, unless another column goes by it too.</summary>
    private Column[] Columns(TypedColumn[] typed)
    {
        string[] names = [.. file.Variables.Select(variable => text.Decode(variable.Name))];
        string[] labels = [.. file.Variables.Select(variable => text.Decode(variable.Label))];
        if (names.Contains(""))
            throw new InvalidDataException("a variable has no name");
        Dictionary<string, int> uses = names.Concat(labels).CountBy(Headers.Key).ToDictionary();

        Column ColumnAt(int i)
        {
            string label = PeriodOfRecall().Replace(labels[i], "").Trim();
            bool isName = Headers.Key(label).Length > 0 && uses[Headers.Key(labels[i])] == 1;
            return new(i, isName ? [names[i], label] : [names[i]])
            {
                Label = label,
                ValueLabels = typed[i].Labels,
                Levels = [.. file.Variables[i].Levels.Select(level => Accents.Join(text.Decode(level)))],
            };
        }

        return [.. Enumerable.Range(0, names.Length).Select(ColumnAt)];
    }

    /// <summary>Rows are numbered from 1, as the package numbers them.</summary>
    private void Fill(Column[] columns, TypedColumn[] typed)
    {
        foreach (Column column in columns)
            grid.Add(column.Name);
        grid.EndRow(0);

        int number = 0;
        var cells = new string[typed.Length];
        foreach (Datum[] row in file.Rows())
        {
            for (int i = 0; i < cells.Length; i++)
                cells[i] = typed[i].Cell(row[i]);

            // A grid drops an empty row, and a case with no values must be counted.
            if (Array.TrueForAll(cells, cell => cell.Length == 0))
                cells[0] = "NA";
            Array.ForEach(cells, grid.Add);
            grid.EndRow(++number);
        }
    }

    private void AddNotes(Column[] columns, TypedColumn[] typed)
    {
        string[] declared =
        [
            .. columns
                .Zip(typed)
                .Where(each => each.Second.DeclaredMissing > 0)
                .Select(each => $"{Exact(each.Second.DeclaredMissing)} in {Quote(each.First.Name)}"),
        ];
        if (declared.Length > 0)
            grid.Notes.Add($"Some values are declared as missing in the file: {List(declared, most: MostListed)}.");
        if (text.HasGuessed)
            grid.Notes.Add(
                $"The file's text is not UTF-8, and was read as Windows-1252. For another, give {Option.Encoding}."
            );
    }

    private InputException Empty() =>
        new(name, "the file has no rows of data. Check that it is the right file, and save it again with its cases.");

    // A label is often a question. In "Days of cough in the last month", the month is not the unit.
    [GeneratedRegex(
        @"\s*\b(?:(?:in|during|over|within) )?(?:the )?(?:last|past|previous) (?:\w+ )?(?:day|week|month|year)s?\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PeriodOfRecall();
}
