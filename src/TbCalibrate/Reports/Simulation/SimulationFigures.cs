using OxyPlot.Axes;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The charts of a simulation.</summary>
internal static class SimulationFigures
{
    private const int MostOutputs = 6;
    private const int MostBars = 20;
    private const int MostBands = 3;
    private const int FewestInFamily = 4;

    /// <summary>An output that never exceeds this is 0 but for rounding.</summary>
    private const double Nothing = 1e-9;

    /// <summary>Yearly values that vary by more than this factor get a logarithmic axis.</summary>
    private const double WideRange = 100;

    /// <summary>The share of a place's width that its bars fill.</summary>
    private const double BarsWidth = 0.8;

    public static IEnumerable<Figure> Outputs(string prefix, Simulation run) =>
        run
            .Outputs.Where(output => output.Value.Any(value => double.IsFinite(value) && Math.Abs(value) > Nothing))
            .Take(MostOutputs)
            .Select(output => OfOutput(prefix, run, output.Key));

    /// <summary>Quantities named alike, such as load_early and load_mild, are parts of one picture.</summary>
    public static IEnumerable<Figure> Families(Simulation simulation)
    {
        static bool HasFamilyName(string name) =>
            name.Contains('_', StringComparison.Ordinal) && !name.Contains('.', StringComparison.Ordinal);

        var families = simulation.Derived.Keys.Where(HasFamilyName).GroupBy(name => name.Split('_')[0]);
        foreach (IGrouping<string, string> family in families.Where(each => each.Count() >= FewestInFamily))
        {
            (string, double)[] bars =
            [
                .. family.Select(name => (simulation.Legend[name].Label, simulation.Derived[name])),
            ];
            string caption = $"Each {family.Key}, as the table below defines it.";
            yield return new(family.Key, RowCharts.Bars(Labels.Capitalised(family.Key), bars), caption);
        }
    }

    private static Figure OfOutput(string prefix, Simulation run, string output)
    {
        List<Curve> curves = [new(run.Scenarios.Count > 0 ? Projection.Baseline : null, run.Outputs[output])];
        curves.AddRange(run.Scenarios.Select(scenario => new Curve(scenario.Key, scenario.Value.Outputs[output])));

        if (run.Bands is { } bands && output == run.Outputs.Keys.First())
            curves = curves.ConvertAll(curve =>
                curve with
                {
                    Band = bands.GetValueOrDefault(curve.Name ?? Projection.Baseline),
                }
            );

        LegendEntry legend = run.Legend[output];
        bool hasOwnUnit = legend.Unit.Length > 0 && legend.Unit != output;
        string title = hasOwnUnit ? $"{legend.Label}, {legend.Unit}" : legend.Label;
        bool hasFewCells = run.Axis == "doctors" && run.Years.Count <= MostBars;
        Chart chart = hasFewCells ? AsBars(run, curves, title) : AsLines(run, curves, title);
        return new(prefix + output, chart, $"{(legend.Meaning.Length > 0 ? legend.Meaning : legend.Label)}.");
    }

    private static Chart AsLines(Simulation run, List<Curve> curves, string title)
    {
        double[] values =
        [
            .. curves.SelectMany(curve => curve.Values.Concat(curve.Band?.Upper.Where(double.IsFinite) ?? [])),
        ];
        bool isWide = run.Axis == "year" && values.Min() > 0 && values.Max() > WideRange * values.Min();
        Axis scale = Axes.Over(title, isWide ? values : values.Append(0), allowLog: isWide, grid: true);
        var chart = new Chart(Axes.Over(Labels.Capitalised(run.Axis), run.Years), scale);
        foreach ((int k, Curve curve) in curves.Index())
        {
            if (curve.Band is { } band && (k == 0 || curves.Count <= MostBands))
                chart.Band(run.Years.Select((place, i) => (place, band.Lower[i], band.Upper[i])), colour: k);
            chart.Line(run.Years.Zip(curve.Values), colour: k, curve.Name, dash: k);
        }
        return chart;
    }

    private static Chart AsBars(Simulation run, List<Curve> curves, string title)
    {
        Axis places = Axes.Named(Labels.Capitalised(run.Axis), [.. run.Years.Select(Exact)], downwards: false);
        Axis scale = Axes.Over(title, curves.SelectMany(curve => curve.Values).Append(0), grid: true);
        var chart = new Chart(places, scale);
        double width = BarsWidth / curves.Count;
        foreach ((int k, Curve curve) in curves.Index())
        {
            double left = k * width - BarsWidth / 2;
            chart.Bars(curve.Values.Select((value, i) => (i + left, 0.0, i + left + width, value)), k, curve.Name);
        }
        return chart;
    }

    /// <summary>An output under one scenario. A curve that is alone in its chart needs no name.</summary>
    private sealed record Curve(string? Name, IReadOnlyList<double> Values, Band? Band = null);
}
