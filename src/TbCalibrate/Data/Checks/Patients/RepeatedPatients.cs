using System.Runtime.InteropServices;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Warns where a list with a row for each patient has a patient more than once.</summary>
internal static class RepeatedPatients
{
    private static readonly string[] IdWords = ["id", "pid", "uid", "uuid", "mrn", "no", "nr", "number", "code"];

    private static readonly string[] PatientWords =
    [
        "patient",
        "pat",
        "pt",
        "participant",
        "subject",
        "subj",
        "person",
        "respondent",
        "record",
        "case",
        "study",
        "tb",
        "unique",
    ];

    public static void Check(Selection selection, PatientsRead read)
    {
        if (read.Counts is not null)
            return;

        Field value = read.Value;
        List<Column> unexplained = [.. selection.Unexplained];
        Column? named = unexplained.Find(IsNamedAsId);
        Column? ids = named ?? unexplained.Find(column => column.Index == 0);
        if (ids is null)
            return;

        Repetition found = Count(selection, ids, value);
        if (named is not null)
            selection.LeaveOut(ids, "identifies the patients");
        if (found.Repeats == 0)
            return;

        bool isWorrying = named is null
            ? AreWholeCopies(selection, value, found)
            : 2 * found.WithSameValue >= found.Repeats || !IsNumberedWithinPlaces(selection, ids);
        if (isWorrying)
            selection.WarnImplausible(Message(selection, ids, found));
    }

    private static bool IsNamedAsId(Column column)
    {
        string key = Headers.Key(column.Name);
        return key is "id" or "pid" or "uid" or "uuid" or "mrn" or "patient" or "participant" or "subject" or "usubjid"
            || PatientWords.Any(word => IdWords.Any(id => key == word + id || key == id + word));
    }

    /// <summary>Under any other header, the sign is that many values come again, always with the same delay.</summary>
    private static bool AreWholeCopies(Selection selection, Field value, Repetition found)
    {
        const int LeastIds = 10;
        const int LeastRepeats = 3;
        if (found.Ids < LeastIds || found.Repeats < LeastRepeats || found.WithSameValue < found.Repeats)
            return false;

        // A column worked out from the value repeats with it too, but has no more values than it has.
        return selection.Rows.DistinctBy(value.Text).Count() < found.Ids;
    }

    /// <summary>Whether the numbers start again in each clinic or district, which some column of text names.</summary>
    private static bool IsNumberedWithinPlaces(Selection selection, Column ids)
    {
        string[] places = ["site", "clinic", "facility", "district", "centre", "center", "hospital", "cluster"];
        bool IsPlace(Column column) => !selection.Table.IsNumeric(column) || RowSample.HasWord(column, places);

        Grid grid = selection.Table.Grid;
        foreach (Column place in selection.Table.Columns.Where(column => column != ids && IsPlace(column)))
        {
            HashSet<(ulong, ulong)> seen = [];
            if (selection.Rows.All(row => seen.Add((Hash(grid, row, ids), Hash(grid, row, place)))))
                return true;
        }
        return false;
    }

    private static Repetition Count(Selection selection, Column ids, Field value)
    {
        Grid grid = selection.Table.Grid;
        Dictionary<ulong, int> firstRows = new(selection.Rows.Length);
        var found = new Repetition();
        foreach (int row in selection.Rows)
        {
            ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(
                firstRows,
                Hash(grid, row, ids),
                out bool met
            );
            if (!met)
                first = row;
            else if (!selection.Codes.IsMissing(selection.Text(row, ids)))
                found.Add(first, row, value.Bytes(first).SequenceEqual(value.Bytes(row)));
        }
        found.Ids = firstRows.Count;
        return found;
    }

    /// <summary>FNV-1a. With 64 bits, a million cells have no two alike but once in ten million files.</summary>
    private static ulong Hash(Grid grid, int row, Column column)
    {
        ulong hash = 0xCBF29CE484222325;
        foreach (byte next in grid.Bytes(row, column.Index))
            hash = (hash ^ next) * 0x100000001B3;
        return hash;
    }

    private static Message Message(Selection selection, Column ids, Repetition found)
    {
        Grid grid = selection.Table.Grid;
        return $"the column {Quote(ids.Name)} seems to identify patients, and is repeated in "
            + $"{Wording.Count(found.Repeats, "row")}: {Quote(selection.Text(found.FirstRow, ids))} is on lines "
            + $"{Exact(grid.Line(found.FirstRow))} and {Exact(grid.Line(found.SecondRow))}. Each row counts as "
            + $"another patient, so the intervals are too narrow. Keep one row a patient, by hand or with "
            + $"{Option.Where}.";
    }

    private sealed class Repetition
    {
        public int Ids { get; set; }

        public int Repeats { get; private set; }

        public int WithSameValue { get; private set; }

        /// <summary>The first pair of rows with the same id.</summary>
        public int FirstRow { get; private set; }

        public int SecondRow { get; private set; }

        public void Add(int earlier, int row, bool hasSameValue)
        {
            if (Repeats == 0)
            {
                FirstRow = earlier;
                SecondRow = row;
            }
            Repeats++;
            if (hasSameValue)
                WithSameValue++;
        }
    }
}
