using MathNet.Numerics.Statistics;
using TbCalibrate.Data;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>What the data say by themselves, before any model.</summary>
internal static class Observed
{
    private const int MostDescribed = 3;
    private const int DigitsOfCount = 9;

    /// <summary>A peak or a trough is told of if it lies beyond both ends of a series by this share.</summary>
    private const double NotableExcess = 0.2;

    /// <summary>A rate is told of beside its count if their changes differ by this share.</summary>
    private const double NotableGrowth = 0.01;

    /// <summary>A sentence for each data set, or one for all where they are many.</summary>
    public static IEnumerable<string> Sentences(FitResult fit)
    {
        HashSet<string> fromFiles = [.. fit.Data.Where(set => set.File is not null).Select(set => set.Name)];
        FittedTable[] tables =
        [
            .. (fit.Details?.Tables ?? []).Where(table => fromFiles.Contains(table.Name) && IsDescribed(table)),
        ];
        if (tables.Length > MostDescribed)
            return tables
                .GroupBy(table => table.Source!.Family ?? table.Source.Output.Name)
                .Take(MostDescribed)
                .Select(Many);

        bool IsAlone(FittedTable table) => tables.Count(other => other.Unit == table.Unit) == 1;
        return tables.Select(table => $"{Opening(table, IsAlone(table))}, {Account(table)}.");
    }

    /// <summary>Patients' delays and journeys have openings of their own.</summary>
    private static bool IsDescribed(FittedTable table) =>
        table is { Source.Output.Kind: not (DataKind.Delays or DataKind.Journeys), Rows.Length: > 0 };

    private static string Opening(FittedTable table, bool isAlone)
    {
        string data = isAlone ? "In the data" : $"In the data on {Uncapitalised(table.Label)}";
        bool areModelled = table.Source!.Warnings.Exists(warning => warning.Code == FitWarning.ModelledData);
        return areModelled ? $"{data}, which are themselves estimates" : data;
    }

    private static string Account(FittedTable table)
    {
        Observations source = table.Source!;
        if (table.IsPooled)
            return Scatter(table.Unit, table.Rows.Select(row => row.Observed));
        if (source.Output.Kind == DataKind.Visits)
            return Visits(table);
        if (source.Output.Kind == DataKind.DaysByDoctors)
            return DaysByDoctors(table);
        if (source.Output.Kind == DataKind.Studies)
            return Scatter("the median delay in days", table.Rows.Select(row => row.Observed));

        return CourseOf(table) is [_, _, ..] course
            ? Course(table, course)
            : Scatter(table.Unit, table.Rows.Select(row => row.Observed));
    }

    private static string Many(IEnumerable<FittedTable> ofOneOutput)
    {
        FittedTable[] tables = [.. ofOneOutput];
        string? family = tables[0].Source!.Family;
        Moment[][] courses = [.. tables.Select(CourseOf)];
        if (Array.TrueForAll(courses, course => course.Length > 1))
        {
            int falls = courses.Count(course => course[^1].Value < course[0].Value);
            return $"In the data, {family ?? tables[0].Unit} ended lower than at first in {Exact(falls)} of "
                + $"{Exact(tables.Length)} {(family is null ? "series" : "strata")}.";
        }
        IEnumerable<double> values = tables.SelectMany(table => table.Rows).Select(row => row.Observed);
        return $"In the data of {Count(tables.Length, "table")}, {Scatter(family ?? tables[0].Unit, values)}.";
    }

    private static string Scatter(string what, IEnumerable<double> observed)
    {
        double[] values = [.. observed];
        if (values.Min() == values.Max())
            return $"{(values.Length == 1 ? "the one" : "every")} value of {what} was {Show(values[0])}";
        return $"the {Show(values.Length)} values of {what} ran from {Show(values.Min())} to {Show(values.Max())}, "
            + $"with a median of {Show(values.Median())}";
    }

    private static string Visits(FittedTable table)
    {
        (Interval Cell, double Patients)[] cells =
        [
            .. table.Source!.Requests.Zip(table.Rows, (request, row) => (request.Range!.Value, row.Observed)),
        ];
        double total = cells.Sum(each => each.Patients);
        string Quantile(double share)
        {
            double below = 0;
            return cells.First(each => (below += each.Patients) >= share * total).Cell.Label;
        }

        string median =
            $"the doctors seen by {Show(Math.Round(total))} patients had a median of {Quantile(0.5)} "
            + $"(quartiles {Quantile(0.25)} and {Quantile(0.75)})";
        bool areExact = Array.TrueForAll(cells, each => each.Patients == 0 || each.Cell.Low == each.Cell.High);
        double mean = cells.Sum(each => each.Cell.Low * each.Patients) / total;
        return areExact ? $"{median} and a mean of {Show(mean)}" : median;
    }

    private static string DaysByDoctors(FittedTable table)
    {
        static string Of(Likelihoods.FittedRow row) => $"{Show(row.Observed)} days with {Count(row.At, "doctor")}";
        return table.Rows.Length == 1
            ? $"the mean time to diagnosis was {Of(table.Rows[0])}"
            : $"the mean time to diagnosis went from {Of(table.Rows[0])} to {Of(table.Rows[^1])}";
    }

    /// <summary>Empty unless the table is one series in time, or counts in bands that add up to one.</summary>
    private static Moment[] CourseOf(FittedTable table)
    {
        Observations source = table.Source!;
        if (!source.IsTimeSeries || table.IsPooled)
            return [];

        Moment At(Likelihoods.FittedRow row, int i) =>
            IsShare(table)
                ? new(row.At, row.Label, 100 * row.Observed / source.Scale![i], Rate: null)
                : new(row.At, row.Label, row.Observed, IsYearly(table) ? row.Observed / source.Scale?[i] : null);
        Moment[][] byTime = [.. table.Rows.Select(At).GroupBy(each => each.Time).Select(same => same.ToArray())];
        if (byTime.Length == table.Rows.Length)
            return [.. byTime.Select(same => same[0])];

        bool addsUp = !IsShare(table) && table.Unit == source.Output.Measure.Name;
        if (!addsUp || byTime.DistinctBy(same => same.Length).Count() > 1)
            return [];
        return
        [
            .. byTime.Select(same => new Moment(same[0].Time, Exact(same[0].Time), same.Sum(each => each.Value), null)),
        ];
    }

    private static bool IsYearly(FittedTable table) => table.Source!.Output.Kind == DataKind.Yearly;

    private static bool IsShare(FittedTable table) =>
        IsYearly(table) && table.Source is { Output.Unit: ParameterDefinition.Proportion, Scale: not null };

    private static string Course(FittedTable table, Moment[] course)
    {
        string suffix = IsShare(table) ? "%" : "";
        string preposition = table.Axis == "year" ? "in" : $"at {table.Axis}";
        string Of(Moment moment) => $"{Show(moment.Value)}{suffix} {preposition} {moment.Label}";

        (Moment first, Moment last) = (course[0], course[^1]);
        string what = IsShare(table) ? Uncapitalised(table.Source!.Output.Label) : table.Unit;
        string account = $"{what} went from {Of(first)} to {Of(last)}";

        // The ends of a series of days or months may lie in different seasons, so their ratio says little.
        if (IsYearly(table) && !IsShare(table) && first.Value > 0)
            account += $", {Change(last.Value / first.Value)}{ChangeOfRate(first, last)}";

        Moment peak = course.MaxBy(moment => moment.Value)!;
        Moment trough = course.MinBy(moment => moment.Value)!;
        double margin = NotableExcess * Math.Max(Math.Abs(first.Value), Math.Abs(last.Value));
        List<string> between = [];
        if (peak.Value > Math.Max(first.Value, last.Value) + margin)
            between.Add($"a high of {Of(peak)}");
        if (trough.Value < Math.Min(first.Value, last.Value) - margin)
            between.Add($"a low of {Of(trough)}");
        return between.Count > 0 ? $"{account}, with {List(between)}" : account;
    }

    private static string ChangeOfRate(Moment first, Moment last)
    {
        bool differs = Math.Abs(last.Rate / first.Rate / (last.Value / first.Value) - 1 ?? 0) > NotableGrowth;
        return differs ? $" (for each head of population, {Change((last.Rate / first.Rate)!.Value)})" : "";
    }

    private static string Change(double ratio)
    {
        if (ratio == 1)
            return "no change";

        // Two digits would round a fall of 99.6% to the end of TB.
        int digits = ratio < 0.01 ? 3 : 2;
        return $"a {(ratio < 1 ? "fall" : "rise")} of {Percent(Math.Abs(ratio - 1), digits)}";
    }

    private static string Show(double value) =>
        double.IsInteger(value) ? Precision.Alone(value, DigitsOfCount) : Precision.Alone(value);

    /// <summary>A series at one time. The rate is for each head of population, up to a constant.</summary>
    private sealed record Moment(double Time, string Label, double Value, double? Rate);
}
