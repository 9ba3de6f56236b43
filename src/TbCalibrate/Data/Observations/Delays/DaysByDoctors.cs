using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>
/// Days to diagnosis by doctors seen: a row for each patient, or a count, mean and SD for each number.
/// </summary>
internal sealed record DaysByDoctors(StepGroup[] Groups, double Weight)
{
    public static readonly Role Days = new(
        "days",
        "days daysdiagnosis daystodiagnosis healthsystemdelay systemdelay hsd delay delaydays"
    )
    {
        Aliases = ["value", "delay"],
    };

    public static readonly Role Mean = new(
        "mean",
        "meandays mean daysmean meandelay averagedays average meansd meandayssd"
    );

    private static readonly Role Spread = new("sd", "sddays sd dayssd sddelay standarddeviation stdev std");

    public static IReadOnlyList<Role> Roles { get; } =
    [Role.Doctors, Days, Mean, Spread, DelayRoles.Unit, .. PatientRows.Roles];

    public static DaysByDoctors Read(Selection selection)
    {
        Field doctors = selection.Require(Role.Doctors, "the number of doctors seen");
        if (selection.Given(Days) is null && selection.Find(Mean) is { } mean)
            return ReadSummaries(selection, doctors, mean);

        Field days = DurationColumn.Find(selection, Days)
            ?? throw selection.Missing(Days.Name, "the days to diagnosis");
        return ReadPatients(selection, doctors, InUnits(selection, days));
    }

    private static DurationColumn InUnits(Selection selection, Field field)
    {
        Field? units = DurationColumn.FindUnits(selection);
        double? unit = DurationColumn.GivenUnit(selection, Days, field) ?? DurationColumn.StatedUnit(field);
        return new DurationColumn(field, units, unit);
    }

    private static int? Steps(Field doctors, int row)
    {
        if (VisitCounts.Doctors(doctors, row) is not { } cell)
            return null;
        if (cell.Low != cell.High)
            throw doctors.Error(
                row,
                "is a range, and days need the exact number of doctors. Give it, or remove the row."
            );
        return (int)cell.Low;
    }

    private static DaysByDoctors ReadPatients(Selection selection, Field doctors, DurationColumn days)
    {
        (int Steps, double Days)? ReadRow(int row) =>
            Steps(doctors, row) is { } steps && days.Days(row) is { } taken ? (steps, taken) : null;

        var patients = new PatientRows(selection, doctors);
        SortedDictionary<int, List<DaysTaken>> bySteps = [];
        foreach (((int steps, double taken), PatientCount? found) in patients.Tally(doctors, ReadRow))
        {
            if (found is not { Count: > 0 } count)
                continue;
            bySteps.TryAdd(steps, []);
            bySteps[steps].Add(new DaysTaken(taken, count.Count, count.SquaredWeights));
        }

        selection.Found(new DurationsRead(days, Days));
        selection.Found(new DaysRead(days, [.. bySteps.Values.SelectMany(same => same)]));
        StepGroup[] groups =
        [
            .. bySteps.Select(same => StepGroup.Of(same.Key, [.. same.Value.OrderBy(each => each.Days)])),
        ];
        return new DaysByDoctors(groups, patients.Efficiency);
    }

    private static DaysByDoctors ReadSummaries(Selection selection, Field doctors, Field mean)
    {
        Field spread = selection.Require(Spread, "the standard deviation of the days");
        Field patients = selection.Require(Role.Patients, "the number of patients");
        DurationColumn means = InUnits(selection, mean);
        DurationColumn deviations = means.Beside(spread);

        List<StepGroup> groups = [];
        foreach ((int steps, List<int> rows) in RowsBySteps(selection, doctors))
        {
            foreach (int row in Repeats.Settle(selection, rows, $"{Wording.Exact(steps)} doctors", canAdd: true))
            {
                StepGroup? ReadRow(int each) => ReadSummary(selection, each, steps, patients, means, deviations);
                if (selection.TryRead(row, ReadRow, out StepGroup? group) && group is not null)
                    groups.Add(group);
            }
        }

        if (groups.Count == 0)
            throw selection.NothingLeft();
        selection.Found(new DurationsRead(means, Mean));
        return new DaysByDoctors([.. groups.OrderBy(group => (group.Steps, group.Mean))], Weight: 1);
    }

    private static SortedDictionary<int, List<int>> RowsBySteps(Selection selection, Field doctors)
    {
        SortedDictionary<int, List<int>> rows = [];
        foreach (int row in selection.Rows.Where(row => !selection.SkipsTotal(row, doctors)))
        {
            if (!selection.TryRead(row, each => Steps(doctors, each), out int? found) || found is not { } steps)
                selection.Skip(row, RowReason.MissingValue);
            else if (!rows.TryAdd(steps, [row]))
                rows[steps].Add(row);
        }
        return rows;
    }

    private static StepGroup? ReadSummary(
        Selection selection,
        int row,
        int steps,
        Field patients,
        DurationColumn means,
        DurationColumn deviations
    )
    {
        double? count = patients.Count(row);
        double? mean = means.Days(row);
        double? deviation = count == 1 ? 0 : deviations.Days(row);
        if (count == 0)
        {
            selection.Skip(row, RowReason.Empty("with no patients"));
            return null;
        }
        if (count is null || mean is null || deviation is null)
        {
            selection.Skip(row, RowReason.MissingValue);
            return null;
        }

        selection.Use(row);
        double sumOfSquares = (count.Value - 1) * Math.Pow(deviation.Value, 2);
        return new StepGroup(steps, count.Value, mean.Value, sumOfSquares, Patients: null);
    }
}
