namespace TbCalibrate.Cli.Commands;

internal sealed class ReachCommand()
    : Verb(
        "reach",
        "Find the least effort that meets a target, or the best mix of plans for a budget.",
        "reach parameters.json --scenario screening --vary people_screened --target \"incidence(2035)=120\"",
        "reach parameters.json --scenarios plan.toml --budget 100e6"
    )
{
    private static readonly Option[] OfTarget = [Option.Scenario, Option.Vary, Option.Target];

    protected override IEnumerable<Operand> Operands => [ProblemTarget.Target];

    protected override IEnumerable<Option> Options =>
        [.. OfTarget, Option.Budget, .. SimulateCommand.OptionsOfPlans, Option.Out, Option.Json];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        OptionValues said = given.Options;
        if (said.Has(Option.Budget) && Array.Find(OfTarget, said.Has) is { } other)
            throw other.Error($"{Option.Budget} mixes all the scenarios, and has no target. Give one or the other.");

        CalibrationProblem problem = SimulateCommand.Planned(given).With(said);
        string folder = ProblemTarget.Folder(given);
        DrawOptions drawing = given.Drawing(terminal, stop);
        Report report = said.Number(Option.Budget) is { } budget
            ? Report.Of(problem.BestMix(budget, drawing))
            : Report.Of(
                problem.Reach(
                    said.Required(Option.Scenario),
                    said.Required(Option.Vary),
                    said.Required(Option.Target),
                    drawing
                )
            );
        Deliver(report, folder, given, terminal);
        return App.Done;
    }
}
