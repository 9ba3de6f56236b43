using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>A data set whose own parameters are declared, and whose nodes are not yet bound.</summary>
internal sealed class DeclaredData
{
    private const string Reporting = "reporting";

    private static readonly ParameterDefinition ReportingFactor = new(
        Reporting,
        "",
        "",
        1,
        Source.Neutral,
        "Factor from the model's output to what is reported"
    )
    {
        Label = "Reporting factor",
    };

    private readonly Subproblem subproblem;
    private readonly ParameterTable table;
    private readonly string name;
    private readonly Observations observations;
    private readonly ProblemParameter[] noise;
    private readonly ProblemParameter? reporting;

    public DeclaredData(Subproblem subproblem, ParameterTable table, string name, Observations observations)
    {
        this.subproblem = subproblem;
        this.table = table;
        this.name = name;
        this.observations = observations;
        subproblem.Observed.Add((name, observations));
        subproblem.Whole?.Observed.Add((name, observations));
        noise = [.. observations.Likelihood.Noise.Select(DeclareNoise)];
        if (observations.Output.Kind is not (DataKind.Yearly or DataKind.Formula))
            return;

        ProblemSpec spec = subproblem.Spec;
        ScheduleSpec? ofAllData = ModelHas(Reporting) ? null : spec.ScheduleOf(Reporting);
        ReportingSchedule = spec.ScheduleOf($"{Family}.{Reporting}") ?? ofAllData;
        if (ReportingSchedule is null)
            reporting = Declare(ReportingFactor, freeByDefault: false);
        else
            RefuseConstantReporting(ReportingSchedule);
    }

    /// <summary>The schedule that the data set's reporting follows, if it has one.</summary>
    public ScheduleSpec? ReportingSchedule { get; }

    private string Family => observations.Family ?? name;

    private ModelInstance Instance => subproblem.Instance!;

    /// <summary>Whether a schedule of this name is for a data set's reporting.</summary>
    public static bool IsReporting(string parameter) => parameter.Split('.')[^1] == Reporting;

    public DataSet Bind()
    {
        // The observations were read for a draft of the model, whose outputs may take other parameters.
        OutputDefinition output = Instance.Model.Outputs.First(each => each.Name == observations.Output.Name);
        Node[] nodes =
        [
            .. output.Through.Select(parameter => Instance.Parameter(parameter, scenario: null)!),
            .. observations.Quantities.Select(each => Instance.Parameter(each, null) ?? Instance.Ask(new(each), null)),
            .. observations.Requests.Select(request => Instance.Ask(request, scenario: null)),
        ];
        var set = new DataSet(subproblem.Prefix + name, observations, nodes, noise, reporting);
        if (ReportingSchedule is null)
            return set;
        return set with { Nodes = ApplyReporting(ReportingSchedule, nodes), BeforeScheduledReporting = nodes };
    }

    /// <summary>What follows from the data set's own parameters.</summary>
    public IEnumerable<DerivedValue> Derived()
    {
        foreach ((NoiseParameter stated, ProblemParameter declared) in observations.Likelihood.Noise.Zip(noise))
        {
            AutocorrelationUnit? unit = AutocorrelationUnit.Of(stated, observations);
            if (unit?.PerUnitOfTime(declared, table.NodeOf(declared)) is { } perUnit)
                yield return perUnit;
        }
    }

    /// <summary>Multiplies each row's node by the schedule's value at the row's own time.</summary>
    private Node[] ApplyReporting(ScheduleSpec schedule, Node[] outputs)
    {
        var factor = new BoundSchedule(subproblem, schedule, ReportingFactor);
        var reported = new Node[outputs.Length];
        for (int i = 0; i < reported.Length; i++)
        {
            double time = observations.Requests[i].At ?? throw NoTimes(schedule);
            reported[i] = Node.Apply(Op.Multiply, factor.At(time), outputs[i]);
        }
        return reported;
    }

    private void RefuseConstantReporting(ScheduleSpec schedule)
    {
        if (table.IsGiven(subproblem.Prefix + schedule.Parameter))
            throw BothScheduledAndGiven(schedule);
    }

    private bool ModelHas(string parameter) => Instance.Model.Parameters.Any(each => each.Name == parameter);

    private ProblemParameter DeclareNoise(NoiseParameter parameter)
    {
        bool isHeld = observations.AssumedNoise.TryGetValue(parameter.Name, out double held);
        if (isHeld)
            parameter = parameter with { Default = held, AssumedRange = null };

        bool isAssumed = isHeld || parameter.AssumedRange is not null;
        Source source = isAssumed ? Source.Assumed : Source.Neutral;
        var definition = new ParameterDefinition(parameter.Name, "", "", parameter.Default, source, parameter.Meaning)
        {
            Label = parameter.Label,
            Role = parameter.Role,
            Lower = parameter.Lower,
            Upper = parameter.Upper,
            Spread = parameter.Spread,
            Range = parameter.AssumedRange,
            WhenUnbounded = parameter.WhenUnbounded,
        };
        if (AutocorrelationUnit.Of(parameter, observations) is { } unit)
            definition = unit.Describe(definition);
        return Declare(definition, freeByDefault: !isAssumed);
    }

    private ProblemParameter Declare(ParameterDefinition definition, bool freeByDefault) =>
        table.Declare(NamesOf(definition.Name), definition, freeByDefault, isOfData: true);

    /// <summary>
    /// A data set's parameter answers to both <c>sigma</c> and <c>cases.sigma</c>. It is called by the longer name
    /// where there are several data sets, and has no other where the model has a parameter of that name.
    /// </summary>
    private string[] NamesOf(string parameter)
    {
        string[] longNames = subproblem.ParameterNames($"{Family}.{parameter}", subproblem.DiffersByGroup(parameter));
        if (ModelHas(parameter))
            return longNames;

        string[] shortNames = subproblem.ParameterNames(parameter);
        return Instance.Observed.Count > 1 ? [.. longNames, .. shortNames] : [.. shortNames, .. longNames];
    }

    private static InputException BothScheduledAndGiven(ScheduleSpec schedule) =>
        new(
            schedule.Place,
            $"{schedule.Parameter} follows a schedule, so it cannot be given or estimated as one number too. "
                + "Name a parameter among the schedule's values, and estimate that."
        );

    private InputException NoTimes(ScheduleSpec schedule) =>
        new(
            schedule.Place,
            $"the rows of {Wording.Quote(name)} have no time, so their reporting cannot follow a schedule. "
                + "Add a column of times, or give reporting one value."
        );
}
