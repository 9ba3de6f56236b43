using TbCalibrate.Problems;

namespace TbCalibrate.Reports;

/// <summary>A simulation in brief, as the terminal shows it.</summary>
internal static class SimulationSynopsis
{
    public static void Write(Simulation simulation, Synopsis synopsis)
    {
        synopsis.Heading(simulation.Title!);
        synopsis.Lines(simulation.Notes);
        synopsis.Line();
        if (simulation.Decision is { } decision)
        {
            DecisionPage.Write(simulation, decision, synopsis);
            if (simulation.Plans is null)
                synopsis.Table(SimulationReport.Quantities("Derived", simulation.Derived, simulation));
            return;
        }

        synopsis.Line(SimulationFindings.Of(simulation));
        if (simulation.Draws is not null)
            synopsis.Line(DecisionPage.OnDraws(simulation.Draws));
        foreach ((string prefix, Simulation run) in SimulationReport.ShownRuns(simulation))
        {
            if (prefix.Length > 0)
                synopsis.Lines(["", prefix[..^1]]);
            synopsis.Table(SimulationReport.Quantities("At the start", run.Start, run));
            synopsis.Table(SimulationReport.Course(run));
        }
        synopsis.Table(SimulationReport.Quantities("Derived", simulation.Derived, simulation));
        if (SimulationReport.LeftOut(simulation) is { } leftOut)
            synopsis.Lines(["", leftOut]);
        AddAssumed(simulation.Parameters!, synopsis);
    }

    private static void AddAssumed(IReadOnlyDictionary<string, Estimate> parameters, Synopsis synopsis)
    {
        string[] assumed = [.. parameters.Keys.Where(name => parameters[name].Source == ValueSources.Assumed)];
        if (assumed.Length > 0)
            synopsis.Lines(["", $"Assumed: {Wording.List(assumed)}."]);
    }
}
