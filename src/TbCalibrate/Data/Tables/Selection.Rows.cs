using System.Diagnostics.CodeAnalysis;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

// The ledger of rows. A reader ends each of its Rows with Use, Skip or PassOver; the first of these holds.
internal sealed partial class Selection
{
    /// <summary>So many bad rows are named with their fault. The rest are only counted.</summary>
    private const int MostBadRowsNamed = 100;

    /// <summary>More bad rows than this mean a wrong column or option, and not slips.</summary>
    private const int MostBadRows = 20_000;

    private readonly Fate[] fates;
    private int badRows;

    private enum Fate : byte
    {
        Open,
        Used,
        LeftOut,
    }

    /// <summary>The chosen rows, in the file's order.</summary>
    public int[] Rows { get; private set; }

    /// <summary>The table's closing totals that meet the same conditions.</summary>
    public int[] Totals { get; private set; }

    /// <summary>Whether a row has yet to be used or left out.</summary>
    public bool IsOpen(int row) => fates[row] == Fate.Open;

    public bool IsUsed(int row) => fates[row] == Fate.Used;

    public void Use(int row)
    {
        if (Settle(row, Fate.Used))
            Reading.Rows++;
    }

    /// <summary>Leaves out a row that holds no usable observation.</summary>
    public void Skip(int row, RowReason reason)
    {
        if (Settle(row, Fate.LeftOut))
            Reading.Skip(Table.Grid.Line(row), reason);
    }

    /// <summary>Leaves out a sound row that is not wanted, such as one of another year.</summary>
    public void PassOver(int row, string reason)
    {
        if (Settle(row, Fate.LeftOut))
            Reading.NotChosenBecause(reason).Add(Table.Grid.Line(row));
    }

    /// <summary>
    /// Reads a row. If <paramref name="read"/> throws a <see cref="Field.Error(int, Message)"/>,
    /// the row is dealt with by <see cref="Reject"/>.
    /// </summary>
    public bool TryRead<T>(int row, Func<int, T> read, [MaybeNullWhen(false)] out T value)
    {
        try
        {
            value = read(row);
            return true;
        }
        catch (InputException error) when (error.IsOfOneRow)
        {
            Reject(row, error);
            value = default;
            return false;
        }
    }

    /// <summary>Skips and names a bad row if the user allows that. Otherwise throws, and offers the option.</summary>
    public void Reject(int row, InputException error)
    {
        if (!Options.SkipBadRows || Settle(row, Fate.LeftOut))
            RejectLine(Table.Grid.Line(row), error);
    }

    /// <summary>Skips a row that has a word such as "Total" where a number should place it.</summary>
    public bool SkipsTotal(int row, Field axis)
    {
        ReadOnlySpan<byte> cell = axis.Bytes(row);
        if (!cell.IsEmpty && cell[0] < 'A')
            return false;

        bool isTotal = cell.IsEmpty ? Table.Grid.Row(row).Any(Headers.IsTotal) : Headers.IsTotal(axis.Text(row));
        if (isTotal)
            Skip(row, RowReason.WithTotals);
        return isTotal;
    }

    /// <summary>Keeps the rows that meet a condition. A closing total must be asked for by its label.</summary>
    public void Keep(Filter filter)
    {
        Column column = Table.Grouping(filter.Column, "to choose rows by");
        Consult(column);
        var choice = new RowChoice(Table, column, Options);
        HashSet<int> matching = choice.Meeting(filter);
        int[] kept =
            Rows == Table.Rows ? [.. matching.Except(Table.Totals).Order()] : Array.FindAll(Rows, matching.Contains);

        // A batch chooses each of many groups from one table, so the others are counted and not visited.
        if (kept.Length < Rows.Length)
            Reading.NotChosenBecause(choice.ReasonForOthers(filter)).AddUnlisted(Rows.Length - kept.Length);

        int[] totals = Array.FindAll(Totals, matching.Contains);
        int[] askedFor = Array.FindAll(totals, row => Headers.IsTotal(Text(row, column)));
        Totals = [.. totals.Except(askedFor)];
        Rows = [.. kept, .. askedFor];
        if (Rows.Length == 0)
            throw NoRowMeetsAll(choice.Describe(filter));
    }

    /// <summary>Keeps the rows that pass a test, and passes over the others.</summary>
    public void Keep(Func<int, bool> test, string reasonForOthers)
    {
        List<int> kept = [];
        foreach (int row in Rows)
        {
            if (TryRead(row, test, out bool passes) && passes)
                kept.Add(row);
            else
                PassOver(row, reasonForOthers);
        }
        Rows = kept.Count > 0 ? [.. kept] : throw NothingLeft();
    }

    public InputException NothingLeft()
    {
        List<Skipped> losses = Reading.Skipped.FindAll(each => each.Loss);
        if (losses.Count == 0)
            return new(Name, $"no row is left to fit. Widen {Option.Years}, or check {Option.Where}.")
            {
                IsOfNoRows = true,
            };

        string lost = List(losses.Select(each => each.Describe()));
        return new(Name, $"no usable row is left: there are {lost}. Choose other rows or columns.")
        {
            IsOfNoRows = true,
        };
    }

    private bool Settle(int row, Fate fate)
    {
        if (!IsOpen(row))
            return false;
        fates[row] = fate;
        return true;
    }

    private void RejectLine(int line, InputException error)
    {
        if (!Options.SkipBadRows)
            throw error.Adding($"To go on without such rows, give {Option.SkipBadRows.With()}.");

        badRows++;
        if (badRows > MostBadRows)
            throw error.Adding($"More than {Count(MostBadRows, "row")} cannot be read, too many to skip.");
        Reading.Skip(line, new(LeftOut.Unreadable, "that cannot be read"));
        if (badRows <= MostBadRowsNamed)
            Reading.NoteOfRow($"Skipped {error.Place.Within}: {error.Problem.FirstSentence()}");
    }

    private void RecordMargins()
    {
        // Where the years ran across the top, one line of totals has become a row for each year.
        IEnumerable<int> linesOfTotals = Table
            .Totals.Where(row => Array.BinarySearch(Rows, row) < 0)
            .Select(Table.Grid.Line)
            .Distinct();
        List<(int Line, RowReason Reason)> lines =
        [
            .. Table.Margins.Lines,
            .. linesOfTotals.Select(line => (line, RowReason.WithTotals)),
        ];
        foreach ((int line, RowReason reason) in lines.OrderBy(each => each.Line))
            Reading.Skip(line, reason);
    }

    private InputException NoRowMeetsAll(string condition) =>
        new(
            Name,
            $"no row has {condition} and meets the other conditions too. Drop or " + $"change one {Option.Where}."
        );
}
