using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The problem's or the table's own title or, failing those, what was observed, where and when.</summary>
internal static class FitTitle
{
    private const int MostSubjects = 3;

    /// <summary>A longer line above a table is a note, and a shorter one a tag.</summary>
    private const int LongestTitle = 80;
    private const int ShortestTitle = 12;

    public static string Of(FitResult fit) =>
        OwnReport.For(fit)?.Title(fit) ?? fit.Title ?? TitleOfTable(fit) ?? Subject(fit) + Place(fit) + Years(fit);

    /// <summary>A table's own title speaks of all its rows, so it does not do for a choice of them.</summary>
    private static string? TitleOfTable(FitResult fit)
    {
        if (fit.Data is not [{ Place: null, NotChosen.Count: 0, Title: { } title }])
            return null;
        return title.Length is >= ShortestTitle and <= LongestTitle ? title : null;
    }

    private static string Subject(FitResult fit)
    {
        List<string> observed = [.. ObservedTables(fit).Select(table => table.Subject).Distinct()];
        if (observed.Count == 0 || observed.Count > MostSubjects)
            return $"A fit of the {fit.Model} model";
        return Labels.Capitalised(List(observed.Select(Uncapitalised)));
    }

    private static string Place(FitResult fit)
    {
        List<string?> places = [.. fit.ObservedData.Select(set => set.Place).Distinct()];
        string? place = places is [{ } only] ? only : fit.Group;
        return place is null ? "" : $" in {place}";
    }

    public static string Years(FitResult fit)
    {
        IEnumerable<FittedTable> yearly = ObservedTables(fit).Where(table => table.Axis == "year");
        List<double> years = [.. yearly.SelectMany(table => table.Rows).Select(row => Math.Floor(row.At))];
        if (years.Count == 0)
            return "";
        string first = Exact(years.Min());
        string last = Exact(years.Max());
        return first == last ? $", {first}" : $", {first}-{last}";
    }

    /// <summary>The tables of data, without those of outside knowledge.</summary>
    private static IEnumerable<FittedTable> ObservedTables(FitResult fit)
    {
        HashSet<string> fromFiles = [.. fit.ObservedData.Select(set => set.Name)];
        return (fit.Details?.Tables ?? []).Where(table => fromFiles.Contains(table.Name));
    }
}
