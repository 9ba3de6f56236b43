using System.Collections.Concurrent;
using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// A problem ready to run: its parameters, data sets and derived quantities, in one graph whose inputs are the
/// parameters.
/// </summary>
internal sealed class Problem
{
    /// <summary>How far rounding may carry a formula beyond the range of its parameter.</summary>
    private const double RoundingAllowance = 1e-9;

    /// <summary>Each pass has registers of its own, so this bounds the memory of a Jacobian.</summary>
    private const int MostPassesAtOnce = 16;

    private readonly ParameterTable table;
    private readonly Lazy<ProblemBlock[]> dataBlocks;
    private readonly ConcurrentDictionary<int, ProblemBlock[]> blocksWithQuantity = new();

    public Problem(
        Subproblem root,
        ParameterTable table,
        IReadOnlyList<DataSet> data,
        IReadOnlyList<DerivedValue> derived
    )
    {
        this.table = table;
        Root = root;
        Data = data;
        Derived = derived;
        Parameters = [.. table.Parameters.Values];
        Free = [.. Parameters.Where(each => each.IsFree).OrderBy(each => each.IsOfData).Select(each => each.Index)];
        dataBlocks = new Lazy<ProblemBlock[]>(() => ProblemBlock.Divide(this));
        SuggestSpreads();
    }

    /// <summary>The same parameters, with other nodes for the data and no derived quantities.</summary>
    /// <param name="original">The problem whose parameters these are.</param>
    /// <param name="data">The data sets.</param>
    /// <param name="held">The places of free parameters that are to stay at whatever values they are given.</param>
    public Problem(Problem original, IReadOnlyList<DataSet> data, IEnumerable<int>? held = null)
    {
        table = original.table;
        Root = original.Root;
        Data = data;
        Derived = [];
        Parameters = original.Parameters;
        Free = [.. original.Free.Except(held ?? [])];
        dataBlocks = new Lazy<ProblemBlock[]>(() => ProblemBlock.Divide(this));
    }

    public Subproblem Root { get; }

    public ProblemSpec Spec => Root.Spec;

    public string ModelName => Spec.Model ?? ProblemFile.Joint;

    public string Title => Spec.Title ?? $"The {ModelName} model";

    public IReadOnlyList<ProblemParameter> Parameters { get; }

    /// <summary>
    /// The places of the free parameters. Those of data sets come last, where they often fill a pass that needs no run
    /// of a model.
    /// </summary>
    public int[] Free { get; }

    /// <summary>The terms of the likelihood: the data sets, and after them the outside knowledge.</summary>
    public IReadOnlyList<DataSet> Data { get; }

    public IEnumerable<Knowledge> Knowledge => Data.SelectMany(set => set.Knowledge);

    /// <summary>The number of independent observations.</summary>
    public double Observations => Data.Sum(set => set.Count);

    /// <summary>The free parameters that are left to the data, when each piece of knowledge has settled one.</summary>
    public int Unknowns => Math.Max(0, Free.Length - Knowledge.Count());

    /// <inheritdoc cref="Model.ModelsSerialErrors"/>
    public bool ModelsSerialErrors =>
        Root
            .All.Where(each => each.Spec.Data.Count > 0)
            .Select(each => each.Model!.ModelsSerialErrors)
            .DefaultIfEmpty(false)
            .All(does => does);

    /// <inheritdoc cref="Model.HasCostlyRefits"/>
    public bool HasCostlyRefits => Root.All.Any(each => each.Model?.HasCostlyRefits == true);

    public IReadOnlyList<DerivedValue> Derived { get; }

    /// <summary>The fixed values and the starts.</summary>
    public double[] Values => [.. Parameters.Select(parameter => parameter.Value)];

    /// <summary>Whether a model has ages or many states, so that a run may take milliseconds.</summary>
    public bool HasLargeModel => SearchHints.HasLargeModel(this);

    /// <summary>Each formula that stands for a parameter's value, with the values that it may take.</summary>
    public IEnumerable<(Node Node, double Least, double Most)> FormulaRanges =>
        table.Formulas.Values.Select(each =>
            (each.Node, each.Definition.Lower - RoundingAllowance, each.Definition.Upper + RoundingAllowance)
        );

    /// <summary>What must be said wherever results are shown.</summary>
    public IEnumerable<string> Notes =>
        Root
            .All.SelectMany(subproblem => NotesOf(subproblem.Spec))
            .Concat(Parameters.Select(NoteOnRange).OfType<string>())
            .Distinct();

    /// <summary>
    /// Unless <paramref name="toFit"/>, parameters with no given value keep the model's defaults and not its starts.
    /// </summary>
    public static Problem Load(ProblemSpec spec, TableReader? tables = null, bool toFit = true) =>
        new ProblemBuilder(tables ?? new TableReader(), toFit).Build(spec);

    /// <summary>The values that a column takes in a problem's own data.</summary>
    public static List<string> ValuesOf(ProblemSpec spec, TableReader tables, string column)
    {
        var parameters = new ParameterTable(isFitted: false);
        var subproblem = new Subproblem("", spec, parameters);
        parameters.Register(subproblem);
        if (spec.Model is null || spec.Data.Count == 0)
            throw NothingToSplit(spec);
        if (Preparer.For(spec) is { } preparer)
            return preparer.Values(spec, tables, column);
        return new ModelSetup(tables, subproblem, parameters).Values(column);
    }

    /// <summary>The same problem without the outside knowledge that speaks of a time or any later one.</summary>
    public Problem KnownBefore(double time)
    {
        List<Knowledge> earlier = [.. Knowledge.Where(known => !(NodeFacts.LatestTime(known.Node) >= time))];
        if (earlier.Count == Knowledge.Count())
            return this;
        return new(this, [.. Data.Where(set => !set.IsKnowledge), .. KnowledgeTerms.Of(earlier)]);
    }

    /// <summary>The blocks that hold every data set and, if one is given, a derived quantity.</summary>
    public ProblemBlock[] Blocks(int? quantity)
    {
        if (quantity is null)
            return dataBlocks.Value;

        return blocksWithQuantity.GetOrAdd(quantity.Value, index =>
            ProblemBlock.WithQuantity(this, dataBlocks.Value, Derived[index].Node)
        );
    }

    /// <summary>A parameter's value as the model gets it at the start, after any tie or schedule.</summary>
    public Node NodeOf(ProblemParameter parameter)
    {
        if (!parameter.IsScheduled)
            return table.NodeOf(parameter);

        Subproblem owner = Root.All.First(subproblem => Runs(subproblem, parameter));
        return owner.Instance!.Parameter(parameter.Definition.Name, null)!;
    }

    /// <summary>A further formula in the problem's names.</summary>
    public Node Bind(Formula formula, ScenarioSpec? within = null)
    {
        Node node = Root.Names.Bind(formula, formula.Root, within);
        if (table.Parameters.Count != Parameters.Count)
            throw NeedsAbsentData(formula);
        return node;
    }

    /// <summary>A message for each formula that gives its parameter a value that it cannot take.</summary>
    public IEnumerable<string> Impossible(double[] values)
    {
        if (table.Formulas.Count == 0)
            yield break;

        double[] results = Evaluate([.. table.Formulas.Values.Select(each => each.Node)], values);
        foreach (var (formula, value) in table.Formulas.Zip(results))
        {
            ParameterDefinition definition = formula.Value.Definition;
            if (value < definition.Lower - RoundingAllowance || value > definition.Upper + RoundingAllowance)
                yield return OutOfRange(formula.Key.Formula, formula.Key.Name, definition, value);
        }
    }

    public double[] Evaluate(IReadOnlyList<Node> nodes, double[] values) => Calculator(nodes).Invoke(values).Results;

    /// <summary>The values of several lists of nodes, for which each model runs once.</summary>
    public double[][] EvaluateEach(IReadOnlyList<Node[]> lists, double[] values)
    {
        var results = new Queue<double>(Evaluate([.. lists.SelectMany(nodes => nodes)], values));
        return [.. lists.Select(nodes => Array.ConvertAll(nodes, _ => results.Dequeue()))];
    }

    /// <summary>A function for one thread, from the values of the parameters to those of some nodes.</summary>
    public Func<double[], (double[] Results, string? Trouble)> Calculator(IReadOnlyList<Node> nodes)
    {
        var run = new TapeRun<Real>(new Tape(nodes, Parameters.Count));
        return values =>
        {
            for (int i = 0; i < values.Length; i++)
                run.Inputs[i] = values[i];
            run.Run();
            var results = new double[nodes.Count];
            for (int output = 0; output < results.Length; output++)
                results[output] = run[output].Value;
            return (results, run.Trouble);
        };
    }

    /// <summary>Each node's derivatives by some parameters, each on a scale where d value / dz is its slope.</summary>
    public double[][] Jacobian(IReadOnlyList<Node> nodes, double[] values, int[] by, double[] slopes)
    {
        var tape = new Tape(nodes, Parameters.Count);
        double[][] rows = [.. nodes.Select(_ => new double[by.Length])];
        IEnumerable<int> used = Enumerable.Range(0, by.Length).Where(j => tape.UsedInputs.Contains(by[j]));
        foreach (int[] columns in used.Chunk(MostPassesAtOnce * Dual.Lanes))
        {
            var run = new TapeRun<Dual>(tape, Dual.PassesFor(columns.Length));
            for (int pass = 0; pass < run.Passes; pass++)
            {
                foreach (int input in tape.UsedInputs)
                    run.InputsOf(pass)[input] = values[input];
            }

            foreach ((int k, int j) in columns.Index())
                run.InputsOf(k / Dual.Lanes)[by[j]] = Dual.Variable(values[by[j]], k % Dual.Lanes, slopes[j]);
            run.Run();

            foreach ((int k, int j) in columns.Index())
            {
                for (int i = 0; i < rows.Length; i++)
                    rows[i][j] = run[k / Dual.Lanes, i].Slopes[k % Dual.Lanes];
            }
        }
        return rows;
    }

    /// <summary>What each data set expects when the parameters have these values.</summary>
    public Fitted[] Expect(double[] values)
    {
        var fits = new Fitted[Data.Count];
        foreach (BlockRun<Real> run in BlockRun<Real>.For(this, Blocks(null)))
        {
            run.Load(values);
            run.Run(Precision.Full);
            run.Read(0);
            foreach ((int set, Fitted fit) in run.Block.DataSets.Zip(run.Fits()))
                fits[set] = fit;
        }
        return fits;
    }

    private static IEnumerable<string> NotesOf(ProblemSpec spec)
    {
        var entry = Catalogue.Find(spec.Model ?? "");
        string? caution = spec.Data.Count > 0 ? entry?.Caution : null;
        return spec.Notes.Append(entry?.Caveat).Append(caution).OfType<string>();
    }

    private static string? NoteOnRange(ProblemParameter parameter)
    {
        if (parameter is { IsFree: true, Given.Range: not null })
            return $"{parameter.Name} is estimated, so its range does not hold or bound it, and serves tbcal "
                + $"sensitivity.";
        if (!parameter.IsHeldByRange)
            return null;
        return $"{parameter.Name} is not estimated here, as it otherwise would be: a range marks a value as assumed, "
            + $"and holds it at {Number(parameter.Value)}. To estimate it, give {Option.Free.Flag} {parameter.Name} "
            + $"as well.";
    }

    /// <summary>Whether a subproblem's model knows a parameter as its own.</summary>
    private static bool Runs(Subproblem subproblem, ProblemParameter parameter)
    {
        ParameterDefinition definition = parameter.Definition;
        return subproblem.Instance is not null
            && subproblem.ParameterNames(definition.Name, definition.IsExtensive)[0] == parameter.Name;
    }

    private static bool EstimatesNormalSpread(DataSet set) =>
        set.Likelihood is GaussianLikelihood { EstimatesSpread: true };

    private static InputException NothingToSplit(ProblemSpec spec) =>
        new(
            spec.Place,
            "this problem has no data set of its own to split. "
                + "Give a problem with [[data]], or a model and a data file."
        );

    private static InputException NeedsAbsentData(Formula formula) =>
        formula.Error(
            0,
            "this formula uses a stored value that belongs to data which are not here. Give the problem file instead."
        );

    private static string OutOfRange(string formula, string name, ParameterDefinition definition, double value) =>
        $"The formula {Quote(formula)} makes {name} {Number(value)}, "
        + $"but it must have a value {ProblemParameter.Allowed(definition)}. Do not use results that rest on it: "
        + "bound the parameters in the formula, or write it so that it stays in range.";

    /// <summary>Starts the spread of normal errors at the scatter about the model's own start.</summary>
    private void SuggestSpreads()
    {
        if (!Data.Any(set => EstimatesNormalSpread(set) && set.Noise.Any(parameter => parameter.IsFree)))
            return;

        foreach ((DataSet set, Fitted fit) in Data.Zip(Expect(Values)))
        {
            if (EstimatesNormalSpread(set))
                set.Noise[0].Suggest(set.Likelihood.StartNoise(fit.Expected)[0]);
        }
    }
}
