using System.Runtime.InteropServices;
using System.Security.Cryptography;
using TbCalibrate.Data;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using TbCalibrate.Results;

namespace TbCalibrate.Steps;

/// <summary>The part of a result that comes from the problem's files, and not from fitting.</summary>
internal static class InputDescriptions
{
    private const int FingerprintDigits = 32;

    /// <summary>Adds, or renews, all that comes from the problem's files.</summary>
    public static FitResult AddTo(FitResult result, Problem problem, FitOptions options)
    {
        InputFile[] files = Files(problem);
        List<DataReport> reports = [];
        foreach ((int index, DataSet set) in problem.Data.Index())
            reports.Add(Report(set) with { Goodness = result.Data.ElementAtOrDefault(index)?.Goodness });

        return result with
        {
            Title = problem.Spec.Title,
            Observations = problem.Observations,
            Knowledge = [.. problem.Knowledge.Select(known => KnownEstimate.Of(known, problem))],
            Warnings = RenewWarnings(result.Warnings, problem),
            Notes = [.. problem.Notes],
            Data = reports,
            Problem = Json.ToElement(ProblemJson.Write(problem.Root)),
            Provenance = new("tbcal", Provenance.CurrentVersion, options.Seed, [.. files.Select(Hash).Distinct()]),
            Details = result.Details is null
                ? null
                : result.Details with
                {
                    Inputs = [.. files.Select(file => file.Name)],
                },
        };
    }

    /// <summary>A digest of a data set's observations, which does not depend on how its file laid them out.</summary>
    public static string Fingerprint(DataSet set)
    {
        double[] identity = [.. set.Likelihood.Identity];
        byte[] hash = SHA256.HashData(MemoryMarshal.AsBytes<double>(identity));
        return Convert.ToHexStringLower(hash)[..FingerprintDigits];
    }

    /// <summary>The problem files, and then the data files.</summary>
    private static InputFile[] Files(Problem problem) =>
        [
            .. problem.Root.All.Select(subproblem => subproblem.Spec.File).OfType<InputFile>(),
            .. problem.Data.SelectMany(set => set.Observations.Files).Select(input => input.File),
        ];

    private static InputHash Hash(InputFile file) => new(Path.GetFileName(file.Name), file.Sha256);

    public static DataReport Report(DataSet set)
    {
        Observations data = set.Observations;
        Reading reading = data.Reading;
        return new()
        {
            Name = set.Name,
            Observes = data.Output.Name,
            Likelihood = set.Likelihood.Name,
            Columns = reading.Columns,
            Decisions = reading.Decisions,
            Rows = reading.Rows,
            Skipped = [.. reading.Skipped.Select(SkippedRows.Of)],
            NotChosen = [.. reading.NotChosen.Select(SkippedRows.Of)],
            UnusedColumns = reading.UnusedColumns.ConvertAll(column => column.Header),
            Place = reading.Place,
            Title = reading.Title,
            Notes = reading.Notes,
            Observations = set.Count,
            Fingerprint = Fingerprint(set),
            Digests = DataDigests.Of(set),
            File = FileName(set),
            Observed = PatientSet.SampleOf(set.Likelihood) is { } delays ? SampleFigures.Of(delays) : null,
        };
    }

    private static string? FileName(DataSet set) =>
        set.Observations.Files.Count > 0 ? Path.GetFileName(set.Observations.Files[0].File.Name) : null;

    /// <summary>A stored fit may have come from another file with the same observations, and other warnings.</summary>
    private static FitWarning[] RenewWarnings(IReadOnlyList<FitWarning> earlier, Problem problem)
    {
        FitWarning[] ofData = WarningList.Merge(problem.Data.SelectMany(DataWarnings));
        return WarningList.Merge([.. ofData, .. earlier.Where(warning => !IsOfFile(warning))]);
    }

    private static bool IsOfFile(FitWarning warning) =>
        warning.File is not null
        || warning.Code
            is FitWarning.RowsSkipped
                or FitWarning.ModelledData
                or FitWarning.UnusedColumn
                or FitWarning.AmbiguousColumn
                or FitWarning.ImplausibleData;

    public static IEnumerable<FitWarning> DataWarnings(DataSet set)
    {
        List<Skipped> losses = set.Observations.Reading.Skipped.FindAll(rows => rows.Loss);
        return losses.Count == 0 ? set.Observations.Warnings : [.. set.Observations.Warnings, RowsLost(set, losses)];
    }

    private static FitWarning RowsLost(DataSet set, List<Skipped> losses) =>
        new(
            FitWarning.RowsSkipped,
            $"In {FileName(set)}, the fit skipped {Wording.List(losses.Select(rows => rows.Describe()))}. If they "
                + $"differ from the rest, the estimates are biased. Fill them in, or choose rows with "
                + $"{Option.Years} or {Option.Where}."
        );
}
