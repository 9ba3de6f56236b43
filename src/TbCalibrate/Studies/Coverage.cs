using TbCalibrate.Diagnosis;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>Simulates from a truth, then fits and profiles each replicate exactly as the real data were.</summary>
internal static class Coverage
{
    private const int MostReplicates = 10_000_000;

    /// <summary>Without <paramref name="truthFile"/>, the problem's own fit is the truth.</summary>
    public static ShardFile Run(ProblemSpec spec, FitOptions options, int replicates, string? truthFile, Shard shard)
    {
        options.Check();
        FitOptions.Require(Option.Replicates, replicates, 1, MostReplicates);
        if (options.TimeLimit is not null)
            throw NoTimeLimit();

        Problem problem = Problem.Load(spec);
        FittedProblem fitted = FittedProblem.Run(new(problem), options, trace: false);
        options.Finish.ThrowIfCancellationRequested();
        if (!fitted.IsUsable)
            throw new NoFitException(SearchDiagnosis.Warnings(fitted.Fit).First().Worded);

        CoverageTruth truth = truthFile is null ? CoverageTruth.Of(fitted) : CoverageTruth.Read(truthFile, problem);
        OrderedDictionary<string, double> trueValues = truth.ValuesFor(fitted);
        if (trueValues.Count == 0)
            throw NothingToJudge(spec);

        int[] tasks = shard.Tasks(replicates);
        Replicate[] found = options.Map("Replicates", tasks.Length, task =>
            Replicate.Judge(Refit(fitted, truth, tasks[task]), trueValues)
        );

        int parameterCount = fitted.Fit.Parameters.Count(profile => trueValues.ContainsKey(profile.Name));
        var study = new CoverageStudy(
            problem.Title,
            options.Level,
            truth.Description,
            [.. trueValues.Keys],
            [.. trueValues.Values],
            parameterCount,
            found,
            Notes(problem)
        )
        {
            Labels = Labels(problem, trueValues.Keys),
        };
        string key = Key(problem, truth, options, replicates);
        return new(Documents.Format, key, shard.Index, shard.Of, replicates) { Coverage = study };
    }

    private static FittedProblem Refit(FittedProblem fitted, CoverageTruth truth, int replicate)
    {
        Random random = Draws.Stream(fitted.Options.Seed, "coverage", replicate);
        Likelihood[] drawn = truth.Draw(fitted.Problem, random);
        FitOptions options = fitted.Options.Nested with { Seed = random.Next() };
        ProblemObjective objective = fitted.Objective with { Likelihoods = drawn };
        FittedProblem refit = FittedProblem.Run(objective, options, trace: false, fitted.Quantities);

        // A replicate that was cut short would count as a miss, so a study is done whole or not at all.
        options.Finish.ThrowIfCancellationRequested();
        return refit;
    }

    private static OrderedDictionary<string, string> Labels(Problem problem, IEnumerable<string> names)
    {
        var labels = new ProblemLabels(problem);
        OrderedDictionary<string, string> found = [];
        foreach (string name in names)
        {
            if (labels.Of(name) is { } label)
                found[name] = label;
        }
        return found;
    }

    private static string[] Notes(Problem problem)
    {
        const string WithoutClusters =
            "The data were drawn as if the patients were independent, so this says nothing of their clusters.";

        bool hasClusters = problem.Data.Any(set => set.Likelihood is IClusteredLikelihood { Clusters: not null });
        IEnumerable<string> ofData = problem
            .Data.SelectMany(set => set.Observations.Warnings)
            .Select(each => each.Message);
        return [.. problem.Notes, .. hasClusters ? ofData.Prepend(WithoutClusters) : ofData];
    }

    /// <summary>A digest of all that the replicates depend on, by which shards are known to be of one study.</summary>
    private static string Key(Problem problem, CoverageTruth truth, FitOptions options, int replicates)
    {
        string ofTruth = RunKey.Of(truth.Problem, options, string.Join(' ', truth.Values.Select(Exact)));
        return RunKey.Of(problem, options, [Exact(replicates), ofTruth, .. RunKey.HashesOfFiles(problem)]);
    }

    private static InputException NoTimeLimit() =>
        new(
            Option.TimeLimit,
            $"a replicate that is cut short would count as a miss. Give fewer {Option.Replicates} instead."
        );

    private static InputException NothingToJudge(ProblemSpec spec) =>
        new(
            spec.Place,
            "no interval has a true value to be judged by. Free a parameter, ask for its interval, "
                + "or take the truth from a fit that has it."
        );
}
