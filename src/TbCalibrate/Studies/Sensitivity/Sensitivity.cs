using MathNet.Numerics.Statistics;
using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;
using TbCalibrate.Steps;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>
/// Moves each parameter alone to the ends of its range, then all together by Latin hypercube sampling, which gives
/// centiles and partial rank correlations (Blower and Dowlatabadi 1994).
/// </summary>
internal sealed class Sensitivity
{
    public const int DefaultSamples = 1000;

    private const int MostSamples = 1_000_000;
    private const int SamplesPerTask = 50;
    private const int FewestDraws = 400;

    /// <summary>How far a parameter with no stated range is varied, as a share of its value.</summary>
    private const double AssumedSpread = 0.2;

    /// <summary>A smaller swing, relative to the output, is the solver's error and not an influence.</summary>
    private const double LeastSwing = 1e-7;

    private static readonly double[] ReportedCentiles = [2.5, 5, 25, 50, 75, 95, 97.5];

    private readonly Problem problem;
    private readonly FittedProblem? fitted;
    private readonly double[] values;
    private readonly VariedOutput output;
    private readonly double baseline;

    /// <summary>For a stored fit, its draws.</summary>
    private readonly JointDraws? stored;

    private Sensitivity(Problem problem, Formula formula, int samples, bool fromBaseline, FitOptions options)
    {
        Node node = problem.Bind(formula);
        this.problem = problem;
        fitted = problem.Data.Count > 0 ? Fit(problem, options) : null;
        JointDraws? draws = fitted is null
            ? JointDraws.Of(problem, Math.Clamp(samples, FewestDraws, JointDraws.MostDraws), options)
            : null;
        stored = draws is { Estimated.Count: > 0 } ? draws : null;
        values = fitted?.Values ?? problem.Values;
        output = new VariedOutput(problem, node, values, fromBaseline);
        baseline = output.At(values);
        if (!double.IsFinite(baseline))
            throw new NoFitException($"{formula.Text} is undefined at these values. {output.Trouble}");
    }

    /// <summary>A problem with data is fitted first, and its free parameters range over their intervals.</summary>
    public static SensitivityResult Run(
        ProblemSpec spec,
        string output,
        int samples,
        bool fromBaseline,
        FitOptions options
    )
    {
        options.Check();
        FitOptions.Require(Option.Samples, samples, 0, MostSamples);
        Problem problem = Load(spec);
        var study = new Sensitivity(problem, new Formula(output, Option.Output), samples, fromBaseline, options);

        List<Varied> varied = study.VaryOneAtATime();
        double[][] draws = varied.Count == 0 ? [] : study.VaryTogether(varied, samples, options);
        double[][] defined = Array.FindAll(draws, draw => double.IsFinite(draw[^1]));
        int undefined = draws.Length - defined.Length;
        OutputLabel label = OutputLabel.Of(problem, output);

        return new SensitivityResult
        {
            Title = problem.Title,
            Output = output,
            Label = label.Text,
            Unit = label.Unit,
            Baseline = study.baseline,
            FromBaseline = fromBaseline,
            Parameters = WithCorrelations(varied, defined),
            Samples = draws.Length,
            Undefined = undefined,
            Centiles = Centiles(defined),
            Notes = [.. study.Notes(varied, undefined, fromBaseline), .. problem.Notes],
            Draws = draws,
        };
    }

    /// <summary>A bare model brings its paper's scenarios, so that an output can name them.</summary>
    private static Problem Load(ProblemSpec spec)
    {
        bool isBareModel = spec.File is null && !spec.HasObservations;
        return Problem.Load(isBareModel ? Simulator.WithExamples(spec) : spec, toFit: spec.HasObservations);
    }

    private static FittedProblem Fit(Problem problem, FitOptions options)
    {
        FittedProblem fitted = FittedProblem.Run(new(problem), options, trace: false, quantities: []);
        if (!fitted.IsUsable)
            throw new NoFitException(SearchDiagnosis.Warnings(fitted.Fit).First().Worded);
        return fitted;
    }

    private static OrderedDictionary<string, Influence> WithCorrelations(List<Varied> varied, double[][] draws)
    {
        double[] correlations = PartialRankCorrelation.Of(draws, varied.Count);
        OrderedDictionary<string, Influence> influences = [];
        foreach ((int k, Varied each) in varied.Index())
            influences.Add(each.Parameter.Name, each.Influence with { Prcc = correlations[k] });
        return influences;
    }

    private static OrderedDictionary<string, double> Centiles(double[][] draws)
    {
        OrderedDictionary<string, double> centiles = [];
        if (draws.Length == 0)
            return centiles;

        double[] outputs = Array.ConvertAll(draws, draw => draw[^1]);
        foreach (double centile in ReportedCentiles)
            centiles.Add(Exact(centile), outputs.Quantile(centile / 100));
        return centiles;
    }

    /// <summary>A parameter of a part or a group keeps that name, as in "Contact rate (africa)".</summary>
    private static string LabelOf(ProblemParameter parameter)
    {
        int lastDot = parameter.Name.LastIndexOf('.');
        string label = parameter.Definition.Label;
        bool needsScope = lastDot > 0 && label != parameter.Name;
        return needsScope ? $"{label} ({parameter.Name[..lastDot]})" : label;
    }

    /// <summary>The parameters that move the output, in order of how far.</summary>
    private List<Varied> VaryOneAtATime()
    {
        List<Varied> varied = [];
        foreach (ProblemParameter parameter in problem.Parameters)
        {
            bool isNumber = parameter.IsFree || parameter.IsFixed;
            if (!isNumber || !output.DependsOn(parameter))
                continue;

            Influence range = RangeOf(parameter);
            Influence influence = range with
            {
                Label = LabelOf(parameter),
                Value = values[parameter.Index],
                AtLow = output.With(parameter, range.Low),
                AtHigh = output.With(parameter, range.High),
            };
            bool isUndefinedAtEnd = !double.IsFinite(influence.AtLow + influence.AtHigh);
            if (isUndefinedAtEnd || influence.Swing(baseline) > LeastSwing * Math.Abs(baseline))
                varied.Add(new Varied(parameter, influence));
        }
        return [.. varied.OrderByDescending(each => each.Influence.Swing(baseline))];
    }

    /// <summary>The user's range, or else the fit's interval, the model's range, or a share of the value.</summary>
    private Influence RangeOf(ProblemParameter parameter)
    {
        if (parameter.Given?.Range is { } given)
            return Between(given.Low, given.High, "given");

        if (stored?.Estimated.Contains(parameter) == true)
        {
            (double least, double most) = new Sample(stored.Values.Select(draw => draw[parameter.Index])).Interval(
                stored.Level
            );
            return Between(least, most, "the fit's draws");
        }

        Profile? profile = fitted?.Fit.Parameters.FirstOrDefault(each => each.Name == parameter.Name);
        if (profile?.Lower.Value is { } lower && profile.Upper.Value is { } upper)
            return Between(lower, upper, "profile interval");

        if ((parameter.Range ?? JointDraws.RangeOf(parameter)) is { } range)
        {
            if (parameter.Definition.RangeSource is { } source)
                return Between(range.Low, range.High, source);
            if (parameter.Definition.Source == Models.Source.Printed)
                return Between(range.Low, range.High, "printed");
            if (parameter.Definition is { Source: Models.Source.Sourced, DrawnFrom: not null })
                return Between(range.Low, range.High, "sourced");
            return Between(range.Low, range.High, "assumed") with { HasAssumedRange = true };
        }

        double value = values[parameter.Index];
        double low = Math.Max(parameter.Lower, value - AssumedSpread * Math.Abs(value));
        double high = Math.Min(parameter.Upper, value + AssumedSpread * Math.Abs(value));
        return Between(low, high, $"assumed ±{Percent(AssumedSpread)}") with { HasAssumedRange = true };
    }

    private static Influence Between(double low, double high, string source) =>
        new()
        {
            Low = low,
            High = high,
            Range = source,
        };

    /// <summary>Each sample's parameters, then its output.</summary>
    private double[][] VaryTogether(List<Varied> varied, int samples, FitOptions options)
    {
        Random random = Draws.Stream(options.Seed, "sensitivity");
        double[][][] tasks = [.. Draws.LatinHypercube(random, samples, varied.Count).Chunk(SamplesPerTask)];
        double[][][] results = options.Map("Sampling", tasks.Length, task =>
        {
            VariedOutput own = output.ForAnotherThread();
            return tasks[task].Select((point, i) => RunSample(own, varied, point, task * SamplesPerTask + i)).ToArray();
        });
        return [.. results.SelectMany(draws => draws)];
    }

    /// <summary>The point lies in the unit cube, with a side for each varied parameter.</summary>
    private double[] RunSample(VariedOutput own, List<Varied> varied, double[] point, int index)
    {
        double[] moved = [.. values];
        foreach (ProblemParameter estimated in stored?.Estimated ?? [])
            moved[estimated.Index] = stored!.Values[index % stored.Values.Length][estimated.Index];

        var drawn = new double[varied.Count];
        for (int k = 0; k < drawn.Length; k++)
        {
            Influence range = varied[k].Influence;
            bool isEstimated = stored?.Estimated.Contains(varied[k].Parameter) == true;
            drawn[k] = isEstimated ? moved[varied[k].Parameter.Index] : range.Low + point[k] * (range.High - range.Low);
            moved[varied[k].Parameter.Index] = drawn[k];
        }
        return [.. drawn, own.At(moved)];
    }

    private IEnumerable<string> Notes(List<Varied> varied, int undefined, bool fromBaseline)
    {
        yield return stored is null
            ? "Each parameter is drawn evenly and independently over its range, "
                + "so the centiles describe those ranges and are not a confidence interval."
            : "The fitted values are drawn together, as the fit allows, and each other one evenly over its range, with "
                + "no refit. So the centiles are not a confidence interval: tbcal simulate gives that.";
        foreach (string note in fitted is null ? JointDraws.NotesOn(problem, stored) : [])
            yield return note;

        if (fromBaseline)
        {
            yield return "Each varied run starts from the baseline's steady state, and takes its own values from then "
                + "on. So only an output in a later year can move.";
        }
        if (varied.Exists(each => each.Influence.HasAssumedRange))
            yield return $"Ranges marked assumed have no source. Give your own with {Option.Range.Flag} NAME=LOW,HIGH.";
        if (fitted is not null)
        {
            yield return "The problem was fitted once, and not again as values were varied. "
                + "For an interval that the data support, add the output under [derived] and fit.";
        }
        if (undefined > 0)
        {
            yield return $"The output is undefined in {Count(undefined, "sample")}, as where TB cannot persist. "
                + "The centiles and correlations are of the others.";
        }
    }

    private sealed record Varied(ProblemParameter Parameter, Influence Influence);
}
