using TbCalibrate.Formulas;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using TbCalibrate.Steps;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>
/// Finds the value that a scenario must give a parameter to meet a target, at the estimates and in each draw.
/// </summary>
internal sealed class Reach
{
    /// <summary>The parameter that stands for the value in question.</summary>
    private const string Trial = "value_that_is_needed";

    private const double AccuracyOfEstimate = 1e-9;
    private const double AccuracyOfDraw = 1e-4;
    private const int DrawsPerTask = 50;

    /// <summary>A formula that moves by less than this share of itself moves only by the solver's error.</summary>
    private const double LeastMove = 1e-6;

    private readonly Problem problem;
    private readonly ProblemParameter trial;
    private readonly ReachTarget target;
    private readonly Node node;
    private readonly EffortSearch search;

    /// <summary>+1 where a higher value of the formula is nearer to meeting the target, and otherwise −1.</summary>
    private readonly int side;

    private Reach(Problem problem, ScenarioSpec scenario, string vary, string targetText, double unchanged)
    {
        this.problem = problem;
        trial = problem.Parameters.Single(each => each.Name == Trial);
        target = ReachTarget.Read(targetText, Option.Target, problem.Root.Model!.Programme?.Goals ?? []);
        node = BindTarget(scenario);

        double stated = trial.Value;
        double unit = stated != unchanged ? Math.Abs(stated - unchanged) : (unchanged != 0 ? Math.Abs(unchanged) : 1);
        EffortSearch Along(int direction) => new(unchanged, direction, (trial.Lower, trial.Upper), unit);

        Func<double, double> outcome = OutcomeWith(problem.Values, problem.Calculator([node]));
        if (!double.IsFinite(outcome(unchanged)) && !double.IsFinite(outcome(stated)))
            throw new NoFitException(
                $"{target.Formula.Text} is undefined at these values. Check it with tbcal simulate."
            );
        int rise = Trend(Along(1), outcome) is not 0 and int upwards ? upwards : -Trend(Along(-1), outcome);
        if (rise == 0)
            throw new InputException(
                Option.Vary,
                $"{vary} does not move {target.Formula.Text}. Check the years, or vary another."
            );

        // Effort is the way that the scenario goes, unless the target or the lack of a stated value says otherwise.
        int wanted = target.Side != 0 ? target.Side : (target.Value < outcome(unchanged) ? -1 : 1);
        int direction = target.Side == 0 && stated != unchanged ? Math.Sign(stated - unchanged) : wanted * rise;
        if (target.Side == 0 && Along(direction).Values[^1] == unchanged)
            direction = -direction;
        search = Along(direction);
        side = direction * rise;
    }

    public static ReachResult Run(ProblemSpec spec, string scenario, string vary, string target, DrawOptions options)
    {
        ScenarioSpec stated = Find(spec = DrawSteps.Fitted(spec, options.ForWork()), scenario);
        if (stated.Courses.ContainsKey(vary))
            throw new InputException(
                Option.Vary,
                $"{vary} has a value for each of several years. Give it one, with from and over."
            );

        (double unchanged, double planned) = ValuesOf(spec, stated, vary);
        ScenarioSpec tried = Setting(stated, vary, Trial);
        spec = Replace(spec, stated, tried);
        Problem problem = Problem.Load(
            spec with
            {
                Parameters = new(spec.Parameters) { [Trial] = new(Option.Vary, IsFree: false, planned) },
            },
            toFit: false
        );
        return new Reach(problem, tried, vary, target, unchanged).Solve(tried, vary, options);
    }

    private static ScenarioSpec Find(ProblemSpec spec, string name)
    {
        if (spec.Groups is not null || spec.Scenarios.Count == 0)
            throw new InputException(
                spec.Place,
                "this needs one model with a scenario, and no groups. Add [[scenarios]]."
            );
        return spec.Scenarios.FirstOrDefault(each => each.Name == name || each.Id == Identifier(name))
            ?? throw new InputException(
                Option.Scenario,
                $"{Quote(name)} is not a scenario. {Suggest(name, spec.Scenarios.Select(each => each.Name))}"
            );
    }

    private static ScenarioSpec Setting(ScenarioSpec scenario, string name, string formula) =>
        scenario with
        {
            Set = new Dictionary<string, NumberOrFormula>(scenario.Set)
            {
                [name] = new(Option.Vary, 0, new(formula, Option.Vary)),
            },
        };

    private static ProblemSpec Replace(ProblemSpec spec, ScenarioSpec old, ScenarioSpec other) =>
        spec with
        {
            Scenarios = [.. spec.Scenarios.Select(each => ReferenceEquals(each, old) ? other : each)],
        };

    /// <summary>The parameter's value with no change, and in the scenario as it is stated.</summary>
    private static (double Unchanged, double Planned) ValuesOf(ProblemSpec spec, ScenarioSpec stated, string vary)
    {
        ScenarioSpec scenario = stated.Set.ContainsKey(vary) ? stated : Setting(stated, vary, vary);
        Problem problem = Problem.Load(Replace(spec, stated, scenario), toFit: false);
        ScenarioValues values = problem.Root.Instance!.Values;
        Node unchanged = values.Unchanged(vary, values.StartOf(scenario));
        double[] found = problem.Evaluate(
            [unchanged, stated == scenario ? values.Final(vary, scenario) : unchanged],
            problem.Values
        );
        return (found[0], found[1]);
    }

    /// <summary>The sign of the first clear move of the formula along a search.</summary>
    private static int Trend(EffortSearch search, Func<double, double> outcome)
    {
        double? first = null;
        foreach (double value in search.Values.Skip(search.Unchanged).Select(outcome).Where(double.IsFinite))
        {
            first ??= value;
            if (Math.Abs(value - first.Value) > LeastMove * Math.Abs(first.Value))
                return Math.Sign(value - first.Value);
        }
        return 0;
    }

    /// <summary>A formula that does not name the scenario is meant to hold within it.</summary>
    private Node BindTarget(ScenarioSpec scenario)
    {
        Formula formula = target.Formula;
        bool NamesScenario(Reference each) => each.Name.StartsWith(scenario.Id + ".", StringComparison.Ordinal);
        if (
            !formula.References().Any(NamesScenario)
            && formula.References().Any(each => Appraisal.Names.Contains(each.Name))
        )
            return problem.Bind(formula, scenario);
        Node asWritten = problem.Bind(formula);
        return Node.InOrder([asWritten]).Contains(trial.Input) ? asWritten : problem.Bind(formula, scenario);
    }

    private Func<double, double> OutcomeWith(
        double[] values,
        Func<double[], (double[] Results, string? Trouble)> calculate
    )
    {
        double[] own = [.. values];
        Dictionary<double, double> known = [];
        return value =>
        {
            own[trial.Index] = value;
            return known.TryGetValue(value, out double outcome) ? outcome : known[value] = calculate(own).Results[0];
        };
    }

    private Func<double, double> Surplus(Func<double, double> outcome) =>
        value => side * (outcome(value) - target.Value);

    private ReachResult Solve(ScenarioSpec scenario, string vary, DrawOptions options)
    {
        Func<double, double> outcome = OutcomeWith(problem.Values, problem.Calculator([node]));
        int from = double.IsNaN(outcome(search.Values[search.Unchanged])) ? search.Unchanged + 1 : search.Unchanged;
        from = Math.Min(from, search.Values.Length - 1);
        double needed = search.Least(Surplus(outcome), from, AccuracyOfEstimate, tryEach: true);
        ReachPoint[] curve = Curve(outcome, from, needed);
        ReachPoint? nearest = double.IsFinite(needed) ? null : curve.MaxBy(point => side * point.Outcome);

        JointDraws? draws = options.DrawsOf(problem);
        double[]? drawn = draws is null ? null : InDraws(draws, nearest?.Value ?? needed, options.ForWork());
        bool isMet = Surplus(outcome)(search.Values[search.Unchanged]) >= 0;
        return new()
        {
            Title = problem.Title,
            Scenario = scenario.Name,
            Vary = vary,
            Formula = target.Formula.Text,
            Target = target.Value,
            Status = isMet
                ? Reachability.AlreadyMet
                : (nearest is null ? Reachability.WithinReach : Reachability.OutOfReach),
            Needed = ToEstimate(needed, drawn, draws?.Level, problem.Root.Instance!.Values.Definitions[vary]),
            ChanceWithinReach = drawn?.Average(value => double.IsFinite(value) ? 1.0 : 0),
            Curve = curve,
            Nearest = nearest,
            Draws = draws is null ? null : DrawsUsed.Of(draws),
            Notes = [.. problem.Notes, .. JointDraws.NotesOn(problem, draws)],
        };
    }

    /// <summary>From no change to a little past the answer, or for as long as the formula still moves.</summary>
    private ReachPoint[] Curve(Func<double, double> outcome, int from, double needed)
    {
        const int StepsPast = 2;
        int beyond = Array.FindIndex(search.Values, value => search.Direction * (value - needed) > 0);
        int last = beyond < 0 ? search.Values.Length : Math.Max(beyond, from) + StepsPast;
        IEnumerable<ReachPoint> points = search
            .Values.Take(from..last)
            .Select(value => new ReachPoint(value, outcome(value)));
        return [.. points.TakeWhile(point => double.IsFinite(point.Outcome))];
    }

    private double[] InDraws(JointDraws draws, double near, FitOptions options)
    {
        int start = Enumerable.Range(0, search.Values.Length).MinBy(place => Math.Abs(search.Values[place] - near));
        double[][][] tasks = [.. draws.Values.Chunk(DrawsPerTask)];
        double[] Run(int task)
        {
            var calculate = problem.Calculator([node]);
            return Array.ConvertAll(tasks[task], values =>
            {
                options.Cancellation.ThrowIfCancellationRequested();
                return search.Least(Surplus(OutcomeWith(values, calculate)), start, AccuracyOfDraw, tryEach: false);
            });
        }
        return [.. options.Map("Reaching for the target", tasks.Length, Run).SelectMany(values => values)];
    }

    private Estimate ToEstimate(double needed, double[]? drawn, double? level, ParameterDefinition definition)
    {
        (double lower, double upper) = drawn is null
            ? (double.NaN, double.NaN)
            : new Sample(drawn).Interval(level!.Value);
        EndStatus StatusOf(double end) =>
            end switch
            {
                double.NaN => EndStatus.Skipped,
                double.PositiveInfinity or double.NegativeInfinity => EndStatus.Unbounded,
                _ => end == trial.Lower || end == trial.Upper ? EndStatus.Bound : EndStatus.Found,
            };
        return new()
        {
            Value = double.IsFinite(needed) ? needed : double.NaN,
            Undetermined = double.IsFinite(needed) ? null : true,
            Lower = double.IsFinite(lower) ? lower : null,
            Upper = double.IsFinite(upper) ? upper : null,
            LowerStatus = StatusOf(lower),
            UpperStatus = StatusOf(upper),
            Label = definition.Label,
            Unit = definition.Unit,
        };
    }
}
