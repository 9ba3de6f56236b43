namespace TbCalibrate.Data;

/// <summary>
/// Makes the changes that a user would otherwise make in the file: first each column's codes for no value, then the
/// recoding, then the cutting into bands. A reader sees only the result.
/// </summary>
internal static class TableEdits
{
    /// <summary>
    /// The same for any two sets of options that edit a table alike; empty if they leave it as it is.
    /// </summary>
    public static string Signature(ReadOptions options)
    {
        if (options.Recode.Count + options.Cut.Count == 0 && !options.Missing.Any(code => code.Contains('=')))
            return "";

        string Pairs(IEnumerable<ColumnRules> all) =>
            string.Join('\v', all.Select(each => string.Join('\n', [each.Column, .. each.Rules])));
        string[] codes = [string.Join('\n', options.Missing), string.Join('\n', options.Zero)];
        return string.Join(
            '\f',
            [Pairs(options.Recode), Pairs(options.Cut), .. codes, $"{options.DecimalMark}{options.DayFirst}"]
        );
    }

    public static Table Apply(Table table, ReadOptions options)
    {
        Table complete = Edit(table, MissingCodes(table, options));
        Table recoded = Edit(complete, Each(complete, options, options.Recode, "to recode", ColumnEdit.Recode));
        return Edit(recoded, Each(recoded, options, options.Cut, "to cut", ColumnEdit.Cut), uncut: recoded);
    }

    /// <summary>A code such as hiv=9 is for one column. Any other holds for all, and needs no edit.</summary>
    private static List<ColumnEdit> MissingCodes(Table table, ReadOptions options)
    {
        List<(Column Column, string Code)> codes = [];
        foreach (string given in options.Missing)
        {
            int sign = given.IndexOf('=');
            if (sign <= 0 || (!table.Has(given[..sign]) && IsSomeCell(table, given)))
                continue;

            Column column = table.Require(given[..sign], "to take a code for no value");
            codes.AddRange(given[(sign + 1)..].Split('|').Select(code => (column, code)));
        }
        return
        [
            .. codes
                .GroupBy(each => each.Column, each => each.Code)
                .Select(same => ColumnEdit.Missing(same.Key, new(table, same.Key, options), same)),
        ];
    }

    private static bool IsSomeCell(Table table, string text) =>
        table.Rows.Any(row => table.Grid.Row(row).Contains(text, StringComparer.OrdinalIgnoreCase));

    private static List<ColumnEdit> Each(
        Table table,
        ReadOptions options,
        IReadOnlyList<ColumnRules> byHeader,
        string purpose,
        Func<Table, Column, ColumnCells, IReadOnlyList<string>, ColumnEdit> edit
    )
    {
        List<ColumnEdit> edits = [];
        foreach (IGrouping<Column, ColumnRules> same in byHeader.GroupBy(each => table.Require(each.Column, purpose)))
            edits.Add(edit(table, same.Key, new(table, same.Key, options), [.. same.SelectMany(each => each.Rules)]));
        return edits;
    }

    /// <summary>A copy with the same rows in the same places.</summary>
    private static Table Edit(Table table, List<ColumnEdit> edits, Table? uncut = null)
    {
        if (edits.Count == 0)
            return table;

        Grid source = table.Grid;
        var byIndex = new ColumnEdit?[1 + table.Columns.Max(column => column.Index)];
        edits.ForEach(edit => byIndex[edit.Column.Index] = edit);

        Grid edited = source.EmptyCopyOfSameSize();
        edited.Notes.AddRange(edits.Select(edit => (Message)edit.Note));
        for (int row = 0; row < source.RowCount; row++)
        {
            bool isData = Array.BinarySearch(table.Rows, row) >= 0;
            for (int i = 0; i < Math.Max(byIndex.Length, source.Width(row)); i++)
            {
                ColumnEdit? edit = isData && i < byIndex.Length ? byIndex[i] : null;
                if (edit is not null && edit.NewTexts.TryGetValue(source.Text(row, i), out string? text))
                    edited.Add(text);
                else
                    edited.Add(source.Bytes(row, i));
            }
            edited.EndRow(source.Line(row));
        }

        Column Edited(Column column) => byIndex[column.Index]?.Column ?? column;
        return new(edited, Array.ConvertAll(table.Columns, Edited), table.Rows)
        {
            Totals = table.Totals,
            Margins = table.Margins,
            Weight = table.Weight is null ? null : Edited(table.Weight),
            Uncut = uncut,
        };
    }
}
