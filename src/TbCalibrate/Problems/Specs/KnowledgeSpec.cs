using MathNet.Numerics.Distributions;
using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>An estimate from elsewhere, with its interval, of what a formula gives.</summary>
internal sealed record KnowledgeSpec(Formula Of, double Estimate, double Lower, double Upper)
{
    private const double UsualLevel = 0.95;

    public double Level { get; init; } = UsualLevel;

    /// <summary>Null leaves the scale to be judged from the interval.</summary>
    public bool? OnLogScale { get; init; }

    public string? Source { get; init; }

    /// <summary>Whether a fit must say if it lies inside the interval.</summary>
    public bool IsTarget { get; init; }

    public static KnowledgeSpec Read(Entry entry)
    {
        entry.Only("name", "estimate", "lower", "upper", "level", "scale", "source");
        var known = new KnowledgeSpec(
            ProblemFile.Formula(entry.Require("name", "\"r0\"")),
            entry.Require("estimate", "1.4").Number,
            entry.Require("lower", "1.2").Number,
            entry.Require("upper", "1.6").Number
        )
        {
            Level = entry["level"]?.Number ?? UsualLevel,
            OnLogScale = entry["scale"] is { } scale ? scale.OneOf("linear", "log") == "log" : null,
            Source = entry["source"]?.Text,
        };
        known.Check(entry.Place);
        return known;
    }

    public KnownValue ToValue()
    {
        bool logs = OnLogScale ?? IsMoreEvenInLogs();
        double width = logs ? Math.Log(Upper / Lower) : Upper - Lower;
        double error = width / (2 * Normal.InvCDF(0, 1, (1 + Level) / 2));
        return new(Of.Text, Estimate, error)
        {
            OnLogScale = logs,
            Source = Source,
            Interval = (Lower, Upper),
        };
    }

    public void Check(Place place)
    {
        if (!(Lower < Upper && Lower <= Estimate && Estimate <= Upper))
            throw OutsideItsInterval(place);
        if (OnLogScale == true && Lower <= 0)
            throw new InputException(place, "the log scale needs a lower end above 0. Give scale = \"linear\".");
        if (!(Level > 0 && Level < 1))
            throw NotALevel(place);
    }

    /// <summary>An interval that is more even about its estimate in logs was most likely made in logs.</summary>
    private bool IsMoreEvenInLogs()
    {
        if (Lower <= 0)
            return false;

        double geometricMiddle = Math.Sqrt(Lower * Upper);
        double middle = (Lower + Upper) / 2;
        return Math.Abs(Estimate - geometricMiddle) < Math.Abs(Estimate - middle);
    }

    private InputException OutsideItsInterval(Place place) =>
        new(
            place,
            $"the estimate of {Of.Text}, {Exact(Estimate)}, must lie in an interval of some width, "
                + $"and that is {Exact(Lower)} to {Exact(Upper)}. "
                + "Correct them; for a value known exactly, fix the parameter."
        );

    private InputException NotALevel(Place place) =>
        new(place, $"the level {Exact(Level)} is not between 0 and 1. For a 95% interval give 0.95.");
}
