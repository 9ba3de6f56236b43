using TbCalibrate.Data;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Results;

/// <summary>
/// Takes back from the tables beside a fit.json what a page draws. Without them it has no such charts.
/// </summary>
internal static class StoredDetails
{
    public static FitDetails Of(FitResult fit)
    {
        string[][] profiles = Rows(fit, FitFiles.Profiles);
        string[][] fitted = Rows(fit, FitFiles.Fitted);
        IEnumerable<ProfileCurve> curves = profiles
            .Skip(1)
            .Where(row => row.Length >= 4 && fit.Estimated.Any(each => each.Key == row[0]))
            .GroupBy(row => row[0], row => (Number(row[1]), Number(row[3])))
            .Select(points => new ProfileCurve(points.Key, [.. points]));
        IEnumerable<FittedTable> tables = fitted
            .Skip(1)
            .Where(row => row.Length >= 7 && fit.Data.Any(set => set.Name == row[0]))
            .GroupBy(row => row[0])
            .Select(rows => Table(rows.Key, fitted[0][1], [.. rows]));
        return new([.. curves]) { Tables = [.. tables] };
    }

    /// <summary>The path of a table that was written with a stored fit, if it is there.</summary>
    public static string? Beside(FitResult fit, string name)
    {
        if (fit.StoredAt is not { } stored || Path.GetFileName(stored) != FitFiles.Fit)
            return null;
        string path = InputFile.Beside(stored, name);
        return Disk.HasFile(path) ? path : null;
    }

    private static string[][] Rows(FitResult fit, string name)
    {
        if (Beside(fit, name) is not { } path)
            return [];
        Grid grid = DelimitedText.Read(InputFile.Open(path), "utf-8");
        return [.. Enumerable.Range(0, grid.RowCount).Select(row => grid.Row(row).ToArray())];
    }

    private static FittedTable Table(string name, string axis, string[][] rows)
    {
        bool isCategorical = rows.Any(row => double.IsNaN(Number(row[1])));
        FittedRow Row(string[] cells, int index) =>
            new(
                cells[1],
                isCategorical ? index + 1 : Number(cells[1]),
                Number(cells[2]),
                Number(cells[3]),
                Number(cells[4]),
                Number(cells[5]),
                Number(cells[6])
            );
        return new(name, axis, "observed", isCategorical, [.. rows.Select(Row)], ModelValues: null, Strands: null);
    }

    private static double Number(string cell) => OptionValues.TryNumber(cell) ?? double.NaN;
}
