using System.Text.Json;
using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using TbCalibrate.Steps;

namespace TbCalibrate.Studies;

/// <summary>The model, the values and the likelihoods from which a coverage study draws its data.</summary>
internal sealed class CoverageTruth
{
    private readonly Fitted[] expected;

    private CoverageTruth(Problem problem, double[] values, string description)
    {
        Problem = problem;
        Values = values;
        Description = description;
        expected = problem.Expect(values);
    }

    public Problem Problem { get; }

    /// <summary>The values of all of <see cref="Problem"/>'s parameters.</summary>
    public double[] Values { get; }

    /// <summary>What it is, to follow the words "drawn from".</summary>
    public string Description { get; }

    public static CoverageTruth Of(FittedProblem fitted) => new(fitted.Problem, fitted.Values, "the fit itself");

    /// <summary>Another fit's model, values and likelihoods, on the data of <paramref name="studied"/>.</summary>
    public static CoverageTruth Read(string path, Problem studied)
    {
        FitResult stored = FitResult.Read(path);
        if (!HasData(studied, stored.Data.Select(set => set.Fingerprint)))
            throw OtherData(path);

        ProblemSpec spec = new StoredFit(path, stored, studied).WithData(ProblemFile.Read(path), studied.Root);
        Problem truth = Problem.Load(spec);
        if (!HasData(studied, truth.Data.Select(InputDescriptions.Fingerprint)))
            throw OtherParts(path);

        string likelihoods = Wording.List(truth.Data.Select(set => set.Likelihood.Name).Distinct());
        return new(truth, truth.Values, $"another fit, with the {likelihoods} likelihood");
    }

    /// <summary>New observations for each data set, under the likelihood that the studied problem gives it.</summary>
    public Likelihood[] Draw(Problem studied, Random random)
    {
        var drawn = new Likelihood[expected.Length];
        for (int set = 0; set < drawn.Length; set++)
        {
            Likelihood observations = Problem.Data[set].Likelihood.Resample(expected[set], random);
            drawn[set] = studied.Data[set].Likelihood.Adopt(observations);
        }
        return drawn;
    }

    /// <summary>The true value of each thing that the fit has an interval for and that this truth has too.</summary>
    public OrderedDictionary<string, double> ValuesFor(FittedProblem fitted)
    {
        Dictionary<string, Node> nodes = [];
        foreach (ProblemParameter parameter in Problem.Parameters)
            nodes[parameter.Name] = Problem.NodeOf(parameter);
        foreach (DerivedValue derived in Problem.Derived)
            nodes.TryAdd(derived.Name, derived.Node);
        foreach (string name in NoiseOfAnotherKind(fitted.Problem))
            nodes.Remove(name);

        string[] names =
        [
            .. fitted.Profiles.Where(IsAskedFor).Select(profile => profile.Name).Where(nodes.ContainsKey),
        ];
        double[] values = Problem.Evaluate([.. names.Select(name => nodes[name])], Values);
        return new(names.Zip(values, KeyValuePair.Create));
    }

    private static bool IsAskedFor(Profile profile) => profile.Lower.Status != EndStatus.Skipped;

    private static bool HasData(Problem problem, IEnumerable<string> fingerprints) =>
        problem.Data.Select(InputDescriptions.Fingerprint).SequenceEqual(fingerprints);

    private static InputException OtherData(string path) =>
        new(
            path,
            "this fit is of other data than the problem, so it cannot stand for their truth. "
                + "Fit it to the same rows, in the same order of data sets."
        );

    private static InputException OtherParts(string path) =>
        new(path, "this fit has other parts or groups than the problem. Give a fit with the same ones.");

    /// <summary>The sigma of a normal likelihood is not that of a lognormal one, though they share a name.</summary>
    private IEnumerable<string> NoiseOfAnotherKind(Problem studied)
    {
        foreach ((DataSet own, DataSet truth) in studied.Data.Zip(Problem.Data))
        {
            foreach ((ProblemParameter parameter, NoiseParameter kind) in own.Noise.Zip(own.Likelihood.Noise))
            {
                if (!truth.Likelihood.Noise.Contains(kind))
                    yield return parameter.Name;
            }
        }
    }

    /// <summary>A fit.json, which has no data of its own, beside the problem that lends it some.</summary>
    private sealed class StoredFit(string path, FitResult stored, Problem studied)
    {
        public ProblemSpec WithData(ProblemSpec spec, Subproblem lender)
        {
            OrderedDictionary<string, ProblemSpec> parts = [];
            foreach ((string name, ProblemSpec part) in spec.Parts)
                parts[name] = lender.Parts.TryGetValue(name, out Subproblem? inner) ? WithData(part, inner) : part;

            int first = FirstDataSet(lender);
            return spec with
            {
                Data = [.. lender.Spec.Data.Select((data, i) => AsStored(data, stored.Data[first + i]))],
                Knowledge = lender.Spec.Knowledge,
                Parts = parts,
            };
        }

        /// <summary>Every group reads the same tables in the same way, so the first stands for all.</summary>
        private int FirstDataSet(Subproblem subproblem)
        {
            Subproblem reader = subproblem.Groups.Count > 0 ? subproblem.Groups.GetAt(0).Value.Subproblem : subproblem;
            return studied.Data.ToList().FindIndex(set => set.Name.StartsWith(reader.Prefix, StringComparison.Ordinal));
        }

        private DataSpec AsStored(DataSpec data, DataReport report) =>
            data with
            {
                Likelihood = new(report.Likelihood, path, path),
                Observes = Observes(data, report),
            };

        private Entry? Observes(DataSpec data, DataReport report)
        {
            if (
                stored.Problem is { } problem
                && problem.TryGetProperty("observed", out JsonElement formulas)
                && formulas.TryGetProperty(report.Observes, out JsonElement observed)
            )
            {
                return Documents.FromJson(observed, path, "observed").Require("formula", "\"I\"");
            }
            return stored.Model == studied.ModelName ? data.Observes : new(report.Observes, path, path);
        }
    }
}
