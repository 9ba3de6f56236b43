using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A visit as a table records it. Either part may be missing.</summary>
internal readonly record struct RecordedVisit(string? Provider, int? Day)
{
    public bool IsBlank => Provider is null && Day is null;
}

/// <summary>Reshapes a table of either layout into each patient's visits, in order.</summary>
internal abstract class VisitRows(Selection selection)
{
    /// <summary>The most visits for which the table has columns; null where it has a row for each.</summary>
    public virtual int? Room => null;

    public abstract bool HasDates { get; }

    protected Selection Selection => selection;

    public static VisitRows Open(Selection selection)
    {
        if (selection.Options.Visits is { } given)
            return new RowForEachPatient(selection, VisitColumns.Given(selection.Table, given));
        if (selection.Given(VisitRoles.Provider) is null && VisitColumns.Found(selection.Table) is { } found)
            return new RowForEachPatient(selection, found);
        if (selection.Find(VisitRoles.Provider) is { } provider)
            return new RowForEachVisit(selection, provider);

        throw new InputException(
            selection.Name,
            $"no columns of providers were found. With a row for each patient, name them as in "
                + $"{Option.Visits.Like("visit_{n}_provider,visit_{n}_date")}. With a row for each visit, give "
                + $"{Option.Column.Like("provider=HEADER")} and {Option.Column.Like("patient=HEADER")}."
        );
    }

    /// <summary>The rows of each patient.</summary>
    public abstract IEnumerable<int[]> Patients();

    /// <summary>A fault of any of the rows is thrown as that of one row.</summary>
    public abstract List<RecordedVisit> Read(int[] rows);

    /// <summary>What the ledger says was done.</summary>
    public abstract Message Describe(int patients, int visits);

    protected static string? ProviderIn(Field field, int row) => field.IsMissing(row) ? null : field.Text(row);

    /// <summary>Adds a visit, whose date must not be before that of an earlier one.</summary>
    protected static void Append(List<RecordedVisit> visits, Field provider, DayColumn? date, int row)
    {
        int? day = date?.Day(row);
        if (day < visits.Max(visit => visit.Day))
            throw date!.Field.Error(
                row,
                "is before the date of an earlier visit. Correct the date, or the visits' order."
            );
        visits.Add(new(ProviderIn(provider, row), day));
    }
}

/// <summary>The wide layout, in which each visit has columns of its own.</summary>
internal sealed class RowForEachPatient : VisitRows
{
    private readonly string patterns;
    private readonly Field[] providers;
    private readonly DayColumn[] dates;

    public RowForEachPatient(Selection selection, VisitColumns columns)
        : base(selection)
    {
        Field[] Take(string role, Column[] each)
        {
            if (each.Length > 0)
                selection.Take(role, [.. each.Select(column => new[] { column })]);
            return [.. each.Select(column => Field.Of(selection, column))];
        }

        patterns = columns.Patterns;
        providers = Take(VisitRoles.Provider.Name, columns.Providers);
        Field[] days = Take(VisitRoles.Date.Name, columns.Dates);
        bool isDayFirst = DayColumn.FindOrder(selection, days);
        dates = [.. days.Select(field => new DayColumn(selection, field, isDayFirst))];
        WarnOfRepeatedPatients();
    }

    public override int? Room => providers.Length;

    public override bool HasDates => dates.Length > 0;

    public override IEnumerable<int[]> Patients() => Selection.Rows.Select(row => new[] { row });

    public override List<RecordedVisit> Read(int[] rows)
    {
        List<RecordedVisit> visits = [];
        for (int i = 0; i < providers.Length; i++)
            Append(visits, providers[i], dates.ElementAtOrDefault(i), rows[0]);
        return visits[..(visits.FindLastIndex(visit => !visit.IsBlank) + 1)];
    }

    public override Message Describe(int patients, int visits) =>
        $"The table was reshaped from {Count(patients, "row")} of patients to {Count(visits, "visit")}, "
        + $"by {Option.Visits.With(patterns)}.";

    private void WarnOfRepeatedPatients()
    {
        if (Selection.Find(VisitRoles.Patient) is not { } patient)
            return;

        int[] named = Array.FindAll(Selection.Rows, row => !patient.IsMissing(row));
        int repeats = named.Length - named.DistinctBy(patient.Text).Count();
        if (repeats > 0)
        {
            Selection.WarnImplausible(
                $"{Quote(patient.Name)} repeats an earlier row's in {Count(repeats, "row")}, and each was taken as "
                    + $"another patient. Remove any copies, or give {Option.Column.With("patient=none")}."
            );
        }
    }
}

/// <summary>The long layout, in which the rows of a patient may stand anywhere.</summary>
internal sealed class RowForEachVisit : VisitRows
{
    private readonly Field provider;
    private readonly Field patient;
    private readonly Field? number;
    private readonly DayColumn? date;

    /// <summary>The first number, where each patient's visits are counted. A gap in them is then a visit.</summary>
    private readonly double? firstNumber;

    public RowForEachVisit(Selection selection, Field provider)
        : base(selection)
    {
        this.provider = provider;
        patient = selection.Require(VisitRoles.Patient, "the patient whose visit each row is");
        number = selection.Find(VisitRoles.Visit);
        if (selection.Find(VisitRoles.Date) is { } days)
            date = new DayColumn(selection, days, DayColumn.FindOrder(selection, days));

        double[] numbers = [.. selection.Rows.Select(row => number?.Guess(row)).OfType<double>()];
        bool areCounted = numbers.Length > 0 && numbers.Min() is 0 or 1 && numbers.Max() <= Limits.Doctors;
        firstNumber = areCounted && numbers.Distinct().Count() < numbers.Length ? numbers.Min() : null;
    }

    public override bool HasDates => date is not null;

    public override IEnumerable<int[]> Patients()
    {
        foreach (int row in Selection.Rows.Where(patient.IsMissing))
            Selection.Skip(row, RowReason.Missing("with no patient"));

        int[][] patients =
        [
            .. Selection.Rows.Where(Selection.IsOpen).GroupBy(patient.Text).Select(rows => rows.ToArray()),
        ];
        WarnOfVisitsNotChosen(patients);
        return patients;
    }

    public override List<RecordedVisit> Read(int[] rows)
    {
        List<RecordedVisit> visits = [];
        double? previous = firstNumber - 1;
        foreach (int row in rows.OrderBy(PlaceInOrder))
        {
            double? place = number?.Count(row);
            if (place is not null && place == previous)
                throw Repeated(row);
            if (firstNumber is not null)
                visits.AddRange(Enumerable.Repeat(default(RecordedVisit), (int)(place - previous - 1)!));
            Append(visits, provider, date, row);
            previous = place;
        }
        return visits[..(visits.FindLastIndex(visit => !visit.IsBlank) + 1)];
    }

    public override Message Describe(int patients, int visits)
    {
        string order = (number ?? date?.Field) is { } field ? Quote(field.Name) : "the rows";
        return $"The {Count(visits, "visit")} were gathered by {Quote(patient.Name)} into the journeys of "
            + $"{Count(patients, "patient")}, in the order of {order}.";
    }

    private double PlaceInOrder(int row)
    {
        const string Unplaced = "is missing, so the visit cannot be put in order. Fill it in.";
        if (number is not null)
            return number.Count(row) ?? throw number.Error(row, Unplaced);
        return date is null ? row : date.Day(row) ?? throw date.Field.Error(row, Unplaced);
    }

    /// <summary>A condition on the visits would make an earlier one look like the one that diagnosed.</summary>
    private void WarnOfVisitsNotChosen(int[][] patients)
    {
        if (Selection.Rows.Length == Selection.Table.Rows.Length)
            return;

        // Where the other rows repeat a visit's number, they are another place's patient with the same name.
        Dictionary<string, List<int>> index = Selection.Table.Index(patient.Column);
        bool IsSplit(int[] rows) =>
            index.TryGetValue(patient.Text(rows[0]), out List<int>? all)
            && all.Count > rows.Length
            && (number is null || all.DistinctBy(number.Text).Count() == all.Count);

        if (patients.Count(IsSplit) is > 0 and var split)
        {
            Selection.WarnImplausible(
                $"the chosen rows hold only some of the visits of {Count(split, "patient")}, and the last of those was "
                    + $"taken as the one that diagnosed. Choose or group rows by what is true of the whole patient."
            );
        }
    }

    private InputException Repeated(int row) =>
        number!.Error(
            row,
            $"stands twice for the patient {Quote(patient.Text(row))}. Remove one row or, if two patients share that "
                + $"name, tell them apart as in {Option.Column.Like($"patient=CLINIC:{patient.Name}")}."
        );
}
