using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The files, tables and page of a simulation.</summary>
internal static class SimulationReport
{
    public const string Name = "simulation";

    /// <summary>A pool may have thousands of groups, and the files hold those that are not shown.</summary>
    private const int MostRunsShown = 12;
    private const int MostQuantitiesShown = 150;

    private const int MostRowsOfCourse = 16;
    private const int DigitsInTerminal = 6;
    private const int DigitsOnPage = 4;

    private static readonly int[] RoundSteps = [1, 2, 5, 10, 20, 50, 100];

    public static ResultFiles Files(Simulation simulation)
    {
        var files = new ResultFiles();
        files.Files[Name + ".csv"] = simulation.ToCsv();
        files.Files[Name + ".json"] = simulation.ToJson();
        return DecisionPage.AddTo(ToPage(simulation).AddTo(files, Name), simulation);
    }

    /// <summary>The runs that have outputs, or the first few of many.</summary>
    public static IEnumerable<(string Prefix, Simulation Run)> ShownRuns(Simulation simulation) =>
        RunsWithOutputs(simulation).Take(MostRunsShown);

    /// <summary>Where to find what is not shown; null if everything is.</summary>
    public static string? LeftOut(Simulation simulation)
    {
        bool isCut =
            RunsWithOutputs(simulation).Count() > MostRunsShown || simulation.Derived.Count > MostQuantitiesShown;
        return isCut ? $"Only the first groups are shown. {Name}.json has them all." : null;
    }

    /// <summary>For the terminal: by the names that formulas take, and with digits to spare.</summary>
    public static TextTable Quantities(string heading, IReadOnlyDictionary<string, double> values, Simulation run) =>
        TextTable.Of(
            values.Take(MostQuantitiesShown),
            (heading, Align.Text, each => each.Key),
            ("Value", Align.Number, each => Number(each.Value, DigitsInTerminal)),
            (IntervalHeading(run), Align.Text, each =>
                IntervalOf(each.Key, values, run, end => Number(end, DigitsOnPage))
            ),
            ("Unit", Align.Text, each => run.Legend[each.Key].Unit),
            ("Meaning", Align.Prose, each => run.Legend[each.Key].Meaning)
        );

    /// <summary>The first output, with no change and under each scenario, at about a dozen places.</summary>
    public static TextTable Course(Simulation run) =>
        Course(run, run.Outputs.Keys.First(), value => Number(value, DigitsInTerminal));

    private static IEnumerable<(string Prefix, Simulation Run)> RunsWithOutputs(Simulation simulation) =>
        simulation.Runs.Where(each => each.Run.Outputs.Count > 0);

    private static string IntervalHeading(Simulation run) => $"{Percent(run.Draws?.Level ?? 0)} interval";

    /// <summary>Only derived quantities have one, and those that no draw moves need none.</summary>
    private static string? IntervalOf(
        string name,
        IReadOnlyDictionary<string, double> values,
        Simulation run,
        Func<double, string> format
    ) =>
        (ReferenceEquals(values, run.Derived) ? run.Intervals?.GetValueOrDefault(name) : null) switch
        {
            { Lower: { } lower, Upper: { } upper } => lower < upper ? $"{format(lower)} to {format(upper)}" : null,
            { } => "none",
            null => null,
        };

    private static string OnPage(double value) => Precision.Alone(value, DigitsOnPage);

    private static TextTable Course(Simulation run, string heading, Func<double, string> format)
    {
        (string output, IReadOnlyList<double> values) = run.Outputs.First();
        List<(string, Align, Func<int, string?>)> columns =
        [
            (run.Axis, Align.Number, i => Exact(run.Years[i])),
            (heading, Align.Number, i => format(values[i])),
        ];
        foreach ((string name, ScenarioRun scenario) in run.Scenarios)
            columns.Add((name, Align.Number, i => format(scenario.Outputs[output][i])));

        int places = run.Years.Count;
        int every = RoundSteps.FirstOrDefault(step => places <= MostRowsOfCourse * step, places / MostRowsOfCourse);
        IEnumerable<int> rows = Enumerable.Range(0, places).Where(i => i % every == 0 || i == places - 1);
        return TextTable.Of(rows, [.. columns]);
    }

    private static TextTable Labelled(string heading, IReadOnlyDictionary<string, double> values, Simulation run) =>
        TextTable.Of(
            values.Take(MostQuantitiesShown),
            (heading, Align.Label, each => run.Legend[each.Key].Label),
            ("Value", Align.Number, each => OnPage(each.Value)),
            (IntervalHeading(run), Align.Text, each => IntervalOf(each.Key, values, run, end => Precision.Alone(end))),
            ("Unit", Align.Text, each => run.Legend[each.Key].Unit),
            ("Meaning", Align.Prose, each => run.Legend[each.Key].Meaning),
            ("Name", Align.Name, each => run.Legend[each.Key].Label == each.Key ? null : each.Key)
        );

    private static Page ToPage(Simulation simulation)
    {
        var page = new Page(simulation.Title!, "A simulation");
        page.Paragraph(SimulationFindings.Of(simulation), "lead");
        page.Paragraph(
            $"The model was run with the values listed at the end. {DecisionPage.OnDraws(simulation.Draws)}"
        );
        page.Notes(simulation.Notes);
        if (LeftOut(simulation) is { } leftOut)
            page.Paragraph(leftOut);

        foreach ((string prefix, Simulation run) in ShownRuns(simulation))
            AddRun(page, prefix, run);
        if (simulation.Derived.Count > 0)
        {
            page.Heading("What follows from the parameters");
            page.Figures(SimulationFigures.Families(simulation));
            page.Table(Labelled("Quantity", simulation.Derived, simulation));
        }
        page.Heading("Parameters");
        page.Table(Tables.Values("Parameter", simulation.Parameters!.Take(MostQuantitiesShown)));
        return page;
    }

    private static void AddRun(Page page, string prefix, Simulation run)
    {
        if (prefix.Length > 0)
            page.Heading(prefix[..^1]);
        page.Figures(SimulationFigures.Outputs(prefix, run));
        page.Table(Course(run, run.Legend[run.Outputs.Keys.First()].Label, OnPage));
        page.Table(Labelled("At the start", run.Start, run));
    }
}
