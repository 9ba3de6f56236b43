using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>The user's own formulas and differential equations, compiled to tapes.</summary>
internal sealed class CustomModel : Model
{
    /// <summary>How long a simulation runs when neither data nor the user say.</summary>
    private const double UsualLength = 50;

    public CustomModel(Settings settings)
    {
        Start = settings.Number("start", "The time at which the states have their initial values", 0);
        StartsSteady = ReadInitial(settings) == "steady";
        TotalsSide = Enum.Parse<WindowSide>(ReadStep(settings), ignoreCase: true);
        Origin = ReadOrigin(settings);
        Horizon = settings.NumberIfGiven(
            "horizon",
            "The last time of simulations and of the charts of scenarios",
            Start.Value
        );

        Equations equations = settings.Equations ?? Equations.None;
        CheckTimes(equations.Flows);
        string[] parameters = UsedParameters(equations);
        foreach (string name in parameters)
            AddParameter(
                equations.Flows.Parameters.FirstOrDefault(each => each.Name == name) ?? ParameterDefinition.Own(name)
            );

        Program = new(equations, parameters, Start.Value);
        if (!equations.IsStored)
            Program.RefuseInstantConditions(heldAt: StartsSteady ? Start : null);
        foreach (CustomOutput output in Program.Outputs)
            AddOutput(Describe(output, equations));
    }

    public CustomProgram Program { get; }

    public bool StartsSteady { get; }

    public WindowSide TotalsSide { get; }

    public override double? Start { get; }

    public override DateOnly? Origin { get; }

    public override double? Horizon { get; }

    public override int EquationCount => Program.States;

    public override string Axis => "time";

    public override (double First, double Last) Span => (Start!.Value, Horizon ?? Start.Value + UsualLength);

    public override bool HasUserParameters => true;

    public override IEnumerable<FormulaColumn> Columns => Program.Columns.Keys.Select(ColumnAt);

    public override OutputFormula? FormulaOf(string output)
    {
        if (Program.Outputs.FirstOrDefault(each => each.Name == output) is not { } formula)
            return null;

        WindowSide? totals = formula.Totals.Length > 0 ? TotalsSide : null;
        return new([.. formula.Columns.Select(ColumnAt)], formula.UsesTime, totals);
    }

    public override IRoutine<T> Create<T>(RunPlan plan) => new CustomRun<T>(this, plan);

    /// <summary>The stops of a run that is read at some times. It also stops at each event.</summary>
    public Timeline TimelineOf(double[] wanted, RunPlan plan)
    {
        double start = Start!.Value;
        double end = wanted.Append(start).Max();
        IEnumerable<double> events = Program.Events.SelectMany(each => each.Times.Between(start, end));
        return new(start, wanted, plan.Breaks.Concat(events));
    }

    /// <summary>A named output lends its label and unit to each choice of its strata.</summary>
    private static OutputDefinition Describe(CustomOutput output, Equations equations)
    {
        var definition = new OutputDefinition(output.Name, "", output.Text, DataKind.Formula);
        (string stem, string? selector) = SelectedName.Parse(output.Name);
        if (equations.Flows.Compartments.Any(each => each.Name == stem))
            return definition with { Range = ValueRange.NotNegative };
        if (equations.Flows.Outputs.FirstOrDefault(each => each.Name == stem) is not { } named)
            return definition;
        return definition with
        {
            Unit = named.Unit,
            Range = named.Range,
            Label = selector is null ? named.Label : $"{named.Label}, {selector}",
        };
    }

    private static string ReadInitial(Settings settings) =>
        settings.Choice(
            "initial",
            "Start from the initial values as given, or from the steady state that they lead to",
            fallback: "given",
            choices: ["given", "steady"]
        );

    private static string ReadStep(Settings settings) =>
        settings.Choice(
            "step",
            "Whether total() covers the step after a row's time, as for years, or before it",
            fallback: "auto",
            choices: ["auto", "after", "before"]
        );

    private static DateOnly? ReadOrigin(Settings settings)
    {
        DateOnly? firstDate = settings.Hint(Hint.FirstDate) is { } day ? DateOnly.FromDayNumber((int)day) : null;
        return settings.Date("origin", "The date of time 0; by default the first date of the data", firstDate);
    }

    /// <summary>The declared names that some formula uses. The others may belong to a data set.</summary>
    private static string[] UsedParameters(Equations equations)
    {
        IEnumerable<Reference> references = equations.Formulas.SelectMany(formula => formula.References());
        HashSet<string> used = [.. references.Select(reference => reference.Parts.Stem)];
        return [.. equations.Declared.Where(name => used.Contains(SelectedName.Parse(name).Stem))];
    }

    private void CheckTimes(FlowModel model)
    {
        if (Origin is not null && model.Strata.All.FirstOrDefault(each => each.AgesInYears) is { } byAge)
        {
            throw new InputException(
                byAge.Place,
                $"ageing = true needs a time in years, and with dates it is in days. Give ageing a rate per day."
            );
        }

        if (model.Events.FirstOrDefault(each => each.Times.EndBefore(Start!.Value)) is { } past)
        {
            throw new InputException(
                past.Times.Place,
                $"this event is over before the run starts, at {Wording.Exact(Start!.Value)}. Move it, or the start."
            );
        }
    }

    private FormulaColumn ColumnAt(int input) =>
        new(Program.Columns[input].Name.Name, headers => Program.Unknown(input, headers));
}
