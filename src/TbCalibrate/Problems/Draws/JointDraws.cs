using TbCalibrate.Formulas;
using TbCalibrate.Models;
using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// The one source of uncertainty for a problem without data: the draws that its stored fits hold, and draws of the
/// assumed values that have a range. Every node is worked out over the same draws, so scenarios can be compared.
/// </summary>
internal sealed class JointDraws
{
    public const int MostDraws = 100_000;

    private const int UsualDraws = 1000;
    private const int DrawsOfLargeModel = 400;

    private const double UsualLevel = 0.95;

    /// <summary>Where a share of the draws above this is impossible, the rest no longer stand for the fit.</summary>
    private const double MostShareImpossible = 0.05;

    private const string OldFile =
        "This file holds no draws, as it was written before tbcal stored them, so there are no intervals. "
        + "Fit again to get them.";

    private const string AssumedEffects =
        "The intervals take the assumed effects of the programme's activities as exact. With [economics] they are "
        + "drawn from their ranges too.";

    private readonly Problem problem;
    private readonly FitOptions options;
    private readonly List<(string Prefix, StoredDraws Draws)> fits;
    private readonly List<string> notes = [];

    /// <summary>
    /// Each draw's values of the problem's parameters, and then of any that belong to data that are gone.
    /// </summary>
    private readonly double[][] rows;

    /// <summary>The place in a row of each estimated parameter.</summary>
    private readonly OrderedDictionary<string, int> places = [];

    private JointDraws(Problem problem, List<(string, StoredDraws)> fits, int? count, FitOptions options)
    {
        this.problem = problem;
        this.fits = fits;
        this.options = options;

        // Intervals agree with a fit's, which hold assumed values fixed, unless they are for choosing among plans.
        bool isDecision = problem.Root.All.Any(part => part.Economics is not null);
        ProblemParameter[] ranged = [.. problem.Parameters.Where(parameter => RangeOf(parameter) is not null)];
        Ranged = Array.FindAll(ranged, parameter => isDecision || parameter.Given?.Range is not null);
        if (Ranged.Count < ranged.Length)
            notes.Add(AssumedEffects);
        Estimated =
        [
            .. this.fits.SelectMany(fit => Columns(fit.Prefix, fit.Draws)).OfType<ProblemParameter>().Distinct(),
        ];
        Level = this.fits.Count > 0 ? this.fits[0].Draws.Level : UsualLevel;
        rows = WithoutImpossible(Draw(count ?? UsualCount()));
        Values = Array.ConvertAll(rows, row => row[..problem.Parameters.Count]);
    }

    /// <summary>The parameters that are drawn as a fit found them.</summary>
    public IReadOnlyList<ProblemParameter> Estimated { get; }

    /// <summary>The assumed values that are drawn from a range.</summary>
    public IReadOnlyList<ProblemParameter> Ranged { get; }

    /// <summary>The values of all the problem's parameters, in each draw.</summary>
    public double[][] Values { get; }

    public double Level { get; }

    /// <summary>Why intervals from these draws may differ from a refit's; null if no reason is known.</summary>
    public string? Rough => fits.Select(fit => fit.Draws.Rough).FirstOrDefault(reason => reason is not null);

    /// <summary>What must be said beside whatever is made from the draws.</summary>
    public IEnumerable<string> Notes =>
        Rough is null
            ? notes
            : [$"The draws are rough. {Rough} For an interval to report, fit with the data.", .. notes];

    /// <summary>Null where nothing is uncertain, or where the uncertainty of fitted values is not known.</summary>
    /// <param name="problem">A problem that is not being fitted.</param>
    /// <param name="count">The number of draws; null for the usual.</param>
    /// <param name="options">The seed and the threads.</param>
    public static JointDraws? Of(Problem problem, int? count, FitOptions options)
    {
        if (count == 0 || WhyNone(problem) is not null || problem.Parameters.Any(each => each.IsFree))
            return null;
        List<(string, StoredDraws)> fits =
        [
            .. from part in problem.Root.All
            where !part.IsGroup && part.Spec.Draws is not null
            select (part.Prefix, part.Spec.Draws!),
        ];

        // A bare model's own ranges are not the user's account of what is uncertain.
        bool isUncertain =
            fits.Count > 0 || problem.Parameters.Any(each => each is { IsFixed: true, Given.Range: not null });
        return isUncertain ? new(problem, fits, count, options) : null;
    }

    /// <summary>Why a stored fit has no intervals; null if it has, or if the problem holds no stored fit.</summary>
    public static string? WhyNone(Problem problem) =>
        problem.Root.All.Any(part => part.Spec.LacksDraws) ? OldFile : null;

    /// <summary>What must be said of a problem's draws, or of their absence.</summary>
    public static IEnumerable<string> NotesOn(Problem problem, JointDraws? draws) =>
        draws?.Notes ?? (WhyNone(problem) is { } why ? [why] : []);

    /// <summary>The user's range, or else that of a value which only plans use and which the user left alone.</summary>
    public static (double Low, double High)? RangeOf(ProblemParameter parameter)
    {
        ParameterDefinition definition = parameter.Definition;
        if (!parameter.IsFixed)
            return null;
        bool isLeftAlone =
            parameter.Value == definition.Default && parameter.Given is null or { IsOfStoredResult: true };
        return parameter.Given?.Range ?? (isLeftAlone ? definition.DrawnFrom : null);
    }

    /// <summary>For each node, its value in each draw.</summary>
    public double[][] Evaluate(IReadOnlyList<Node> nodes) => DrawnValues.Of(problem, nodes, Values, options);

    /// <summary>The estimated parameters and those that the user gave a range, with a row for each draw.</summary>
    public (string[] Names, double[][] Rows) ToTable()
    {
        OrderedDictionary<string, int> columns = new(places);
        foreach (ProblemParameter parameter in Ranged.Where(each => each.Given?.Range is not null))
            columns[parameter.Name] = parameter.Index;
        return ([.. columns.Keys], Array.ConvertAll(rows, row => columns.Values.Select(place => row[place]).ToArray()));
    }

    /// <summary>Half of the draws lie evenly on each side of the value.</summary>
    private static double Within((double Low, double High) range, double value, double lot)
    {
        double middle = value >= range.Low && value <= range.High ? value : (range.Low + range.High) / 2;
        return middle + (2 * lot - 1) * (lot < 0.5 ? middle - range.Low : range.High - middle);
    }

    private int UsualCount() =>
        fits.Max(fit => fit.Draws.Table?.Count) ?? (problem.HasLargeModel ? DrawsOfLargeModel : UsualDraws);

    /// <summary>The parameter for each column of a fit's draws; null for one that is gone, or was given anew.</summary>
    private ProblemParameter?[] Columns(string prefix, StoredDraws draws)
    {
        Dictionary<string, ProblemParameter> stored = problem
            .Parameters.Where(each => each is { IsFixed: true, Given: { IsOfStoredResult: true, Range: null } })
            .ToDictionary(each => each.Name);
        ProblemParameter? Find(Marginal marginal) =>
            stored.GetValueOrDefault(prefix + marginal.Name) is { } found && found.Value == marginal.Estimate
                ? found
                : null;
        return [.. draws.Marginals.Select(Find)];
    }

    private double[][] Draw(int count)
    {
        double[] stated = problem.Values;
        var spare = new double[fits.Sum(fit => fit.Draws.Marginals.Count)];
        double[][] values = [.. Enumerable.Range(0, count).Select(_ => (double[])[.. stated, .. spare])];
        foreach ((string prefix, StoredDraws draws) in fits)
            DrawFitted(prefix, draws, values);

        // Each has a stream of its own, so that adding one cost leaves the draws of the others as they were.
        foreach (ProblemParameter parameter in Ranged)
        {
            double[][] lots = Draws.LatinHypercube(Draws.Stream(options.Seed, parameter.Name), count, 1);
            for (int draw = 0; draw < count; draw++)
                values[draw][parameter.Index] = Within(RangeOf(parameter)!.Value, parameter.Value, lots[draw][0]);
        }
        return values;
    }

    private void DrawFitted(string prefix, StoredDraws draws, double[][] values)
    {
        ProblemParameter?[] columns = Columns(prefix, draws);
        double[][] taken = draws.Take(values.Length, Draws.Stream(options.Seed, prefix + "draws"));
        HashSet<string> present = [.. problem.Parameters.Select(each => each.Name)];
        List<string> replaced = [];
        foreach ((int j, ProblemParameter? parameter) in columns.Index())
        {
            string name = prefix + draws.Marginals[j].Name;
            if (parameter is null && present.Contains(name))
            {
                replaced.Add(name);
                continue;
            }
            int place = places[name] = parameter?.Index ?? problem.Parameters.Count + places.Count;
            (double lower, double upper) = (parameter?.Lower ?? double.MinValue, parameter?.Upper ?? double.MaxValue);
            for (int draw = 0; draw < values.Length; draw++)
                values[draw][place] = Math.Clamp(taken[draw][j], lower, upper);
        }

        if (replaced.Count > 0)
            notes.Add($"The fit's draws of {List(replaced, most: 6)} were replaced, and the others are as they were.");
        if (values.Length > draws.Table?.Count)
            notes.Add(
                $"The file holds {Count(draws.Table.Count, "draw")} of its fitted values, which are used in turn."
            );
    }

    /// <summary>A draw with which a model cannot run, or a formula leaves its range, gives way to another.</summary>
    private double[][] WithoutImpossible(double[][] values)
    {
        bool[] isPossible = Possible(values);
        double[][] possible = [.. values.Where((_, draw) => isPossible[draw])];
        int impossible = values.Length - possible.Length;
        if (impossible == 0 || possible.Length == 0)
            return values;

        if (impossible > MostShareImpossible * values.Length)
        {
            notes.Add(
                $"In {Percent((double)impossible / values.Length, 2)} of the draws the model cannot run, or a formula "
                    + "leaves its range. Those were replaced by others, so the intervals may be too narrow."
            );
        }
        int next = 0;
        return [.. values.Select((own, draw) => isPossible[draw] ? own : possible[next++ % possible.Length])];
    }

    private bool[] Possible(double[][] values)
    {
        List<(Node Node, double Least, double Most)> tests = [.. problem.FormulaRanges];
        foreach (ModelInstance instance in problem.Root.All.Select(part => part.Instance).OfType<ModelInstance>())
        {
            Model model = instance.Model;
            if (model is { Start: { } start, Outputs: [{ } first, ..] } && model.ColumnsOf(first.Name).Length == 0)
                tests.Add((instance.Ask(new(first.Name, start), null), double.MinValue, double.MaxValue));
        }

        // What fails at the stated values too is reported there, and says nothing of a draw.
        double[] stated = problem.Evaluate([.. tests.Select(test => test.Node)], problem.Values);
        tests = [.. tests.Where((test, k) => stated[k] >= test.Least && stated[k] <= test.Most)];
        double[][] results = DrawnValues.Of(problem, [.. tests.Select(test => test.Node)], values, options);
        bool Passes(int draw) =>
            tests.Zip(results).All(x => x.Second[draw] >= x.First.Least && x.Second[draw] <= x.First.Most);
        return [.. Enumerable.Range(0, values.Length).Select(Passes)];
    }
}
