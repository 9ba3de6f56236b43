using TbCalibrate.Data;
using TbCalibrate.Diagnosis;
using TbCalibrate.Problems;
using TbCalibrate.Steps;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>
/// Fits each group apart. Each result is stored as it is found, so a run that is killed loses little.
/// </summary>
internal sealed class Batch
{
    private const int MostGroups = 100_000;

    private readonly TableReader tables = new();
    private readonly ProblemSpec spec;
    private readonly string column;
    private readonly FitOptions options;
    private readonly GroupStore? store;
    private readonly List<string> groups;

    /// <summary>The problem of the first group that has one.</summary>
    private readonly Problem sample;

    private int reused;

    /// <summary>With no <paramref name="folder"/>, nothing is stored and nothing is reused.</summary>
    public Batch(ProblemSpec spec, string column, FitOptions options, string? folder)
    {
        options.Check();
        this.spec = spec;
        this.column = column;
        this.options = options;
        store = folder is null ? null : new(folder);
        groups = Problem.ValuesOf(spec, tables, column);
        if (groups.Count is 0 or > MostGroups)
            throw WrongNumberOfGroups();
        sample = LoadFirstUsable();
        FittedProblem.CheckIntervals(sample, options);
    }

    /// <summary>Why a group has no fit, where no search was run to give a status.</summary>
    private enum Failure
    {
        UnusableData,
        TooFewData,
        Error,
    }

    /// <summary>How many groups were found already fitted from the same inputs.</summary>
    public int Reused => reused;

    public BatchResult Run()
    {
        BatchResult batch = Run(Shard.Whole).Batch!;
        store?.Replace(batch);
        return batch;
    }

    public ShardFile Run(Shard shard)
    {
        int[] tasks = shard.Tasks(groups.Count);
        FitResult[] fits = options.Map("Fitting groups", tasks.Length, task => FitAndStore(groups[tasks[task]]));
        return new(Documents.Format, KeyOfRun(), shard.Index, shard.Of, groups.Count)
        {
            Batch = new() { By = column, Fits = fits },
        };
    }

    private static string StatusOf(Failure failure) =>
        failure switch
        {
            Failure.UnusableData => "unusable-data",
            Failure.TooFewData => "too-few-data",
            _ => "error",
        };

    private string KeyOfRun() => RunKey.Of(sample, options, [column, .. groups, .. RunKey.HashesOfFiles(sample)]);

    /// <summary>A fault that every group has, such as an unknown parameter, is the user's to mend.</summary>
    private Problem LoadFirstUsable()
    {
        InputException? firstFault = null;
        foreach (string group in groups)
        {
            try
            {
                return Load(group, tables);
            }
            catch (InputException fault)
            {
                firstFault ??= fault;
            }
        }
        throw firstFault!;
    }

    private ProblemSpec SpecOf(string group) =>
        spec with
        {
            Data = [.. spec.Data.Select(data => data.Where(column, group))],
        };

    private Problem Load(string group, TableReader reader)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        return Problem.Load(SpecOf(group), reader);
    }

    private FitResult FitAndStore(string group)
    {
        store?.RemoveUnfinished(group);
        FitResult fit = FitOrExplain(group) with { Group = group, Details = null, StoredAt = null };
        store?.Write(fit);
        return fit;
    }

    /// <summary>Whatever goes wrong in one group, the others must still be fitted.</summary>
    private FitResult FitOrExplain(string group)
    {
        try
        {
            var seen = new SeenRows();
            Problem problem = Load(group, new(tables, seen));
            string key = RunKey.Of(problem, options, seen.Digest());
            FitResult fit = FitOrReuse(problem, group, key);
            return fit.Provenance is null ? fit : fit with { Provenance = fit.Provenance with { Key = key } };
        }
        catch (InputException error)
        {
            return NoFit(Failure.UnusableData, error.MessageWithFlags) with { Title = NameOf(group) };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return NoFit(Failure.Error, error.Message);
        }
    }

    private FitResult FitOrReuse(Problem problem, string group, string key)
    {
        if (problem.Observations < problem.Unknowns)
            return InputDescriptions.AddTo(TooFewData(problem.Observations, problem.Unknowns), problem, options);

        FitResult? stored = store?.Read(group);
        if (stored is not { IsComplete: true } || stored.Provenance?.Key != key)
            return Fitter.Run(problem, options.Nested, details: false);

        Interlocked.Increment(ref reused);
        return InputDescriptions.AddTo(stored, problem, options);
    }

    private string? NameOf(string group) => Preparer.For(spec)?.TitleOf(SpecOf(group), tables);

    private FitResult NoFit(Failure failure, string reason) =>
        new()
        {
            Model = spec.Model!,
            Status = StatusOf(failure),
            Level = options.Level,
            Warnings = [new(FitWarning.NoFit, reason)],
        };

    private FitResult TooFewData(double observations, int free) =>
        NoFit(
            Failure.TooFewData,
            $"There are {Count(observations, "usable observation")} for {Count(free, "free parameter")}."
        );

    private InputException WrongNumberOfGroups() =>
        new(
            Option.By,
            $"the column {Quote(column)} has {Count(groups.Count, "value")}, "
                + $"and a batch takes 1 to {Exact(MostGroups)}. Choose a column that names the groups."
        );
}
