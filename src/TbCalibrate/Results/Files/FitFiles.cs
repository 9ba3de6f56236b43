using TbCalibrate.Diagnosis;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Results;

/// <summary>The files that a fit is stored in.</summary>
internal static class FitFiles
{
    public const string Fit = "fit.json";
    public const string Parameters = "parameters.json";
    public const string RiskFactors = "risk-factors.csv";

    public const string Fitted = "fitted.csv";
    public const string Profiles = "profiles.csv";
    private const string Draws = "bootstrap.csv";

    /// <summary>Whatever a fit may write, with its report, so that none of an earlier fit stays.</summary>
    private static readonly string[] All =
    [
        Fit,
        Parameters,
        Fitted,
        Profiles,
        Draws,
        RiskFactors,
        TrajectoryTable.FileName,
        PooledValues.FileName,
        "report.html",
        "charts/report-*.svg",
    ];

    private static readonly string[] FittedColumns =
    [
        "observed",
        "fitted",
        "lower",
        "upper",
        "residual",
        "model_output",
    ];

    /// <summary>No files: writing them only removes those of an earlier fit.</summary>
    public static ResultFiles None()
    {
        var files = new ResultFiles();
        files.Outdates.AddRange(All);
        return files;
    }

    public static ResultFiles Of(FitResult result)
    {
        ResultFiles files = None();
        files.Files[Fit] = result.ToJson();
        if (!result.Converged)
            return files;

        if (result.Problem is not null)
            files.Files[Parameters] = ParameterFile.Write(result);
        if (result.RiskFactors.Count > 0)
            files.Files[RiskFactors] = RiskFactorTable.ToFrame(result).ToCsv();
        if (result.Trajectories is { } trajectories)
            files.Files[TrajectoryTable.FileName] = TrajectoryTable.ToFrame(trajectories).ToCsv();
        if (result.Details is not { } details)
            return files;

        files.Inputs.AddRange(details.Inputs);
        if (details.Tables.Count > 0)
            files.Files[Fitted] = FittedCsv(details.Tables);
        files.Files[Profiles] = ProfilesCsv(details.Profiles, result.LogLikelihood);
        if (details.Pooled.Count > 0)
            files.Files[PooledValues.FileName] = PooledValues.ToCsv(details.Pooled);
        if (details.Draws is { } draws)
            files.Files[Draws] = DrawsCsv(draws);
        return files;
    }

    /// <summary>
    /// The same, but a stored fit keeps the tables that were written with it, as its page draws them.
    /// </summary>
    public static ResultFiles WithStoredTables(FitResult stored)
    {
        ResultFiles files = Of(stored);
        foreach (string name in (string[])[Fitted, Profiles, Draws, PooledValues.FileName])
        {
            if (StoredDetails.Beside(stored, name) is { } path)
                files.Binary[name] = Data.InputFile.Open(path).Bytes.ToArray();
        }
        return files;
    }

    private static string FittedCsv(IReadOnlyList<FittedTable> tables)
    {
        List<object?[]> rows = [];
        foreach (FittedTable table in tables)
        {
            foreach ((int i, FittedRow row) in table.Rows.Index())
            {
                object place = row.Label == Wording.Exact(row.At) ? row.At : row.Label;
                double? output = table.ModelValues?[i];
                rows.Add([table.Name, place, row.Observed, row.Fitted, row.Low, row.High, row.Residual, output]);
            }
        }
        return Csv.Write(["data", AxisHeader(tables), .. FittedColumns], rows);
    }

    /// <summary>One axis lends its name to the column, as in "year"; several leave it general.</summary>
    private static string AxisHeader(IReadOnlyList<FittedTable> tables)
    {
        string[] axes = [.. tables.Select(table => table.Axis).Where(axis => axis != "quantity").Distinct()];
        bool canLend = axes.Length == 1 && axes[0] != "data" && !FittedColumns.Contains(axes[0]);
        return canLend ? axes[0] : "at";
    }

    private static string ProfilesCsv(IReadOnlyList<ProfileCurve> curves, double bestLogLikelihood)
    {
        List<object[]> rows = [];
        foreach (ProfileCurve curve in curves)
        {
            foreach ((double value, double deviance) in curve.Points)
                rows.Add([curve.Name, value, bestLogLikelihood - deviance / 2, deviance]);
        }
        return Csv.Write(["parameter", "value", "log_likelihood", "deviance"], rows);
    }

    /// <summary>A replicate whose refit failed is an empty row.</summary>
    private static string DrawsCsv(Bootstrap bootstrap)
    {
        List<object?[]> rows = [];
        foreach ((int index, var draw) in bootstrap.Draws.Index())
            rows.Add([index + 1, .. bootstrap.Names.Select((_, column) => (object?)draw?[column])]);
        return Csv.Write(["replicate", .. bootstrap.Names], rows);
    }
}
