using MathNet.Numerics.Distributions;
using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// The columns in which studies summarise one kind of delay. Within a study, it is taken as log-normal.
/// </summary>
internal sealed class StudyColumns
{
    private static readonly double QuartileZ = Normal.InvCDF(0, 1, 0.75);
    private static readonly double IntervalZ = Normal.InvCDF(0, 1, 0.975);

    private readonly Dictionary<Statistic, DurationColumn> columns = [];

    private StudyColumns(Selection selection, Dictionary<Statistic, Field> fields, Field? units)
    {
        Field centre = fields.GetValueOrDefault(Statistic.Median) ?? fields[Statistic.Mean];
        double? given = DurationColumn.GivenUnit(selection, StudyRoles.Delay, centre);
        double? unit = given ?? DurationColumn.StatedUnit(centre);
        if (units is null)
            unit ??= DurationColumn.UnitInTitles(selection);

        Centre = new DurationColumn(centre, units, unit);
        foreach ((Statistic statistic, Field field) in fields)
            columns[statistic] = Centre with
            {
                Field = field,
                UnitDays = given ?? DurationColumn.StatedUnit(field) ?? unit,
            };
    }

    /// <summary>The medians, or else the means.</summary>
    public DurationColumn Centre { get; }

    /// <summary>
    /// Null if the table has neither a median nor a mean under these roles, in a column that is allowed.
    /// </summary>
    public static StudyColumns? Find(
        Selection selection,
        IReadOnlyDictionary<Statistic, Role> roles,
        Field? units,
        Func<Column, bool> allowed
    )
    {
        // A mean that the user named comes before a median that a header suggests.
        bool isMeanNamed =
            selection.Given(roles[Statistic.Mean]) is not null && selection.Given(roles[Statistic.Median]) is null;
        Statistic[] centres = isMeanNamed ? [Statistic.Mean, Statistic.Median] : [Statistic.Median, Statistic.Mean];
        Dictionary<Statistic, Field> fields = [];
        Column? centre = null;
        foreach (Statistic statistic in centres.Union(roles.Keys))
        {
            if (centre is null && !centres.Contains(statistic))
                return null;

            Field? field = centre is null
                ? DurationColumn.Find(selection, roles[statistic], allowed)
                : FindBeside(selection, centre, statistic, roles[statistic]);
            if (field is not null)
                fields[statistic] = field;
            centre ??= field?.Column;
        }
        return new StudyColumns(selection, fields, units);
    }

    /// <summary>The median where it comes with a spread or the mean does not, and otherwise the mean.</summary>
    public StudySummary? Read(int row, double patients)
    {
        double? median = Days(Statistic.Median, row);
        double? mean = Days(Statistic.Mean, row);
        double? ofOrder = SpreadFromQuartiles(row, median) ?? SpreadFromRange(row, median, patients);
        double? ofMoments = SpreadFromDeviation(row, mean, patients, hasMedian: median > 0);
        if (median > 0 && ofMoments is null)
            ofOrder ??= SpreadFromInterval(row, median.Value, patients);

        if (median > 0 && (ofOrder is not null || ofMoments is null))
            return new StudySummary(median.Value, SummaryKind.Median, patients, ofOrder);
        if (mean is not > 0)
            return null;
        return ofMoments is null
            ? new StudySummary(mean.Value, SummaryKind.Mean, patients, ofOrder)
            : new StudySummary(mean.Value, SummaryKind.MeanAndDeviation, patients, ofMoments);
    }

    /// <summary>A median keeps its own quartiles: those headed as it is, or else those of the same delay.</summary>
    private static Field? FindBeside(Selection selection, Column centre, Statistic statistic, Role role)
    {
        Role alike = StudyHeaders.Beside(centre, role, StudyRoles.WordsFor(statistic));
        bool IsOwn(Column column) => StudyHeaders.GoTogether(selection.Table, centre, column);
        return selection.Find(alike, IsOwn) ?? DurationColumn.Find(selection, role, IsOwn);
    }

    private static double? LogRatio(double? low, double? high) =>
        low > 0 && high > low ? Math.Log(high.Value / low.Value) : null;

    private double? Days(Statistic statistic, int row) => columns.GetValueOrDefault(statistic)?.Days(row);

    /// <summary>Two ends, from a column for each or from a range in one. They must lie round the centre.</summary>
    private (double? Low, double? High) Ends(int row, Statistic low, Statistic high, Statistic both, double? centre)
    {
        double? first = Days(low, row);
        double? second = Days(high, row);
        if (columns.GetValueOrDefault(both)?.Read(row) is { IsNumber: false, Range.IsOpen: false } range)
        {
            first ??= range.UnitDays * range.Range.Low;
            second ??= range.UnitDays * range.Range.High;
        }

        if (first > centre || second < centre)
        {
            string ends = $"{StudyRoles.Patient[low].Name} and {StudyRoles.Patient[high].Name}";
            throw Centre.Field.Error(row, $"is not between its {ends}. Correct the row.");
        }
        return (first, second);
    }

    /// <summary>The quartiles are the median times exp(±z s), so their width is 2 · median · sinh(z s).</summary>
    private double? SpreadFromQuartiles(int row, double? median)
    {
        (double? lower, double? upper) = Ends(
            row,
            Statistic.LowerQuartile,
            Statistic.UpperQuartile,
            Statistic.Quartiles,
            median
        );
        if (LogRatio(lower, upper) is { } logRatio)
            return logRatio / (2 * QuartileZ);

        if (
            median > 0
            && columns.GetValueOrDefault(Statistic.Quartiles)?.Read(row) is { IsNumber: true, Range.Low: > 0 } width
        )
            return Math.Asinh(width.UnitDays * width.Range.Low / (2 * median.Value)) / QuartileZ;
        return null;
    }

    /// <summary>The extremes lie at about Blom's positions.</summary>
    private double? SpreadFromRange(int row, double? median, double patients)
    {
        if (patients <= 1)
            return null;
        (double? least, double? most) = Ends(row, Statistic.Least, Statistic.Most, Statistic.Range, median);
        return LogRatio(least, most) / (2 * Normal.InvCDF(0, 1, (patients - 0.375) / (patients + 0.25)));
    }

    /// <summary>The spread at which the median would have the standard error that its interval shows.</summary>
    private double? SpreadFromInterval(int row, double median, double patients)
    {
        (double? low, double? high) = Ends(
            row,
            Statistic.IntervalLow,
            Statistic.IntervalHigh,
            Statistic.Interval,
            median
        );
        return LogRatio(low, high) / (2 * IntervalZ) * Math.Sqrt(patients) / StudySummary.MedianInefficiency;
    }

    /// <summary>A standard error, or an interval in a row with no median, is the mean's, and so gives the SD.</summary>
    private double? SpreadFromDeviation(int row, double? mean, double patients, bool hasMedian)
    {
        if (mean is not > 0)
            return null;

        double? error = Days(Statistic.Error, row);
        if (error is null && !hasMedian)
        {
            (double? low, double? high) = Ends(
                row,
                Statistic.IntervalLow,
                Statistic.IntervalHigh,
                Statistic.Interval,
                mean
            );
            error = (high - low) / (2 * IntervalZ);
        }

        double? deviation = Days(Statistic.Deviation, row) ?? error * Math.Sqrt(patients);
        if (deviation is not > 0 || patients < 2)
            return null;

        // Were all the delay one patient's, the SD would be the mean times √n.
        const double RoundingAllowed = 1.1;
        if (deviation > RoundingAllowed * mean * Math.Sqrt(patients))
            throw columns[Statistic.Mean]
                .Field.Error(row, $"cannot have so large an SD in {Count(patients, "patient")}. Correct the row.");
        return Math.Sqrt(Math.Log(1 + Math.Pow(deviation.Value / mean.Value, 2)));
    }
}
