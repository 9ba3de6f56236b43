namespace TbCalibrate.Data;

/// <summary>Gives one group's ledger what was found about the columns of the whole table.</summary>
internal static class GroupLedger
{
    public static void Copy(Selection whole, Selection group)
    {
        foreach ((string role, string header) in whole.Reading.Columns)
            group.Reading.Columns[role] = header;
        foreach (Column column in whole.Table.Columns.Except(whole.Unused))
            group.Consult(column);
        group.TakeUnitsAs(whole);
        foreach (FitWarning warning in whole.Reading.Warnings)
            group.Reading.Warn(warning);

        // Each group names its own bad rows.
        foreach (
            string note in whole.Reading.Notes.Where(note => !note.StartsWith("Skipped ", StringComparison.Ordinal))
        )
            group.Reading.Note(note);
    }
}
