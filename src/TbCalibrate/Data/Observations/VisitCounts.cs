using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Patients by the number of doctors that they saw, as cells that cover every number from 1 up.</summary>
internal sealed record VisitCounts(Interval[] Cells, double[] Counts, double Weight)
{
    /// <summary>Codes for "don't know", "refused" and "missing" that surveys use for small numbers.</summary>
    private static readonly double[] UsualCodes = [77, 88, 97, 98, 99];

    private static readonly Role Count = Role.Patients.Or("value");

    public static IReadOnlyList<Role> Roles { get; } = [Role.Doctors, Count, .. PatientRows.Roles];

    /// <summary>Each cell's sum of squared survey weights; null in a table with none.</summary>
    public double[]? SquaredWeights { get; private init; }

    public static VisitCounts Read(Selection selection)
    {
        Field doctors = selection.Require(Role.Doctors, "the number of doctors seen");
        var patients = new PatientRows(selection, doctors, Count);
        patients.RefuseBareList(doctors, Count);
        Dictionary<Interval, PatientCount?> tally = patients.Tally<Interval>(
            doctors,
            row => Doctors(doctors, row),
            range => $"{range.Label} doctors"
        );
        if (selection.TakenFor(Count) is { } counts)
            selection.Found(new CountsRead(counts, doctors));

        List<Cell> reported = [.. tally.Select(each => new Cell(each.Key, each.Value?.Count))];
        reported = [.. reported.OrderBy(cell => cell.Range.Low).ThenBy(cell => cell.Range.High)];

        // Closing zeros say no more than the open cell does, and patients' rows cannot have them.
        while (reported[^1].Patients == 0)
            reported.RemoveAt(reported.Count - 1);
        WarnOfCodes(selection, doctors, reported);

        List<Cell> cells = WithGapsFilled(reported, selection, doctors).FindAll(cell => cell.Patients is not null);
        if (!cells.Exists(cell => cell.Patients > 0))
            throw selection.NothingLeft();

        Interval[] ranges = [.. cells.Select(cell => cell.Range)];
        double[] squaredWeights = [.. ranges.Select(range => tally.GetValueOrDefault(range)?.SquaredWeights ?? 0)];
        return new(ranges, [.. cells.Select(cell => cell.Patients!.Value)], patients.Efficiency)
        {
            SquaredWeights = squaredWeights.Sum() > 0 ? squaredWeights : null,
        };
    }

    /// <summary>A row's number of doctors, or range of them; null if it is missing.</summary>
    public static Interval? Doctors(Field field, int row)
    {
        ReadOnlySpan<byte> cell = field.Bytes(row);
        bool hasWords = cell.ContainsAnyInRange((byte)'A', (byte)'z') && cell[0] != Grid.NumberMark;
        if (field.Range(row, hasWords ? Interval.InDigits(field.Text(row)) : null) is not { } given)
            return null;

        // "Up to 2" begins at 1, since everyone saw the doctor who diagnosed them.
        Interval range = given.Whole with { Low = given.High > given.Low ? Math.Max(1, given.Whole.Low) : given.Low };
        double greatest = range.IsOpen ? range.Low : range.High;
        if (!double.IsInteger(range.Low) || !double.IsInteger(greatest))
            throw field.Error(row, "is not a whole number of doctors. Correct it.");
        if (range.Low < 1 || range.High < range.Low)
            throw TooFew(field, row);
        return greatest <= Limits.Doctors ? range : throw TooMany(field, row);
    }

    /// <summary>A number of doctors that no row has was seen by no patient, and so were all beyond the last.</summary>
    private static List<Cell> WithGapsFilled(List<Cell> reported, Selection selection, Field doctors)
    {
        List<Cell> cells = [];
        double next = 1;
        foreach (Cell cell in reported)
        {
            if (cell.Range.Low < next)
                throw Overlap(selection, doctors, cells[^1].Range, cell.Range);
            for (; next < cell.Range.Low; next++)
                cells.Add(new(new(next, next), 0));
            cells.Add(cell);
            next = cell.Range.High + 1;
        }
        if (double.IsFinite(next))
            cells.Add(new(new(next, double.PositiveInfinity), 0));
        return cells;
    }

    /// <summary>A usual code is suspect when it is more than twice any ordinary number.</summary>
    private static void WarnOfCodes(Selection selection, Field doctors, List<Cell> reported)
    {
        ILookup<bool, double> byCode = reported.Select(cell => cell.Range.Low).ToLookup(UsualCodes.Contains);
        double greatestOrdinary = byCode[false].DefaultIfEmpty(0).Max();
        string[] codes = [.. byCode[true].Where(code => code > 2 * greatestOrdinary).Select(Exact)];
        if (codes.Length == 0)
            return;

        selection.WarnImplausible(
            $"{Quote(doctors.Name)} has {List(codes)}, and nothing else above {Exact(greatestOrdinary)}. "
                + $"If that is a code for no value, give {Remedies.Missing(codes)}."
        );
    }

    private static InputException TooFew(Field field, int row) =>
        field.Error(
            row,
            "is fewer than one doctor. Count the visit at which TB was diagnosed too, so that the least is 1."
        );

    private static InputException TooMany(Field field, int row) =>
        field.Error(
            row,
            $"is more than the limit of {Exact(Limits.Doctors)} doctors. If it is a code for no value, write NA "
                + $"or give {Option.Missing.With(field.Text(row))}."
        );

    private static InputException Overlap(Selection selection, Field doctors, Interval first, Interval second) =>
        new(
            Place.In(selection.Name).InColumn(doctors.Name),
            $"the rows for {first.Label} and {second.Label} doctors overlap. "
                + "Group the numbers in the same way throughout."
        );

    /// <summary>The patients are null where the table has no count for the range.</summary>
    private readonly record struct Cell(Interval Range, double? Patients);
}
