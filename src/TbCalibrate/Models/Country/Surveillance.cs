using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Country;

/// <summary>
/// What is assumed of a country's reporting in each calendar year. No part of it depends on where the data end.
/// </summary>
/// <remarks>
/// The shortfall of a year is −ln(share of treatments reported). It is κ ln(1 + exp(z / κ)), where z is normal: all but
/// z itself, and never below 0. Were it the log odds that are normal, reporting could bend more freely where it is low,
/// and a fit would lower it, and so raise incidence, for that freedom alone.
/// </remarks>
internal sealed record Surveillance
{
    public const string Name = "surveillance";
    public const string StrongWord = "strong";
    public const string WeakWord = "weak";

    /// <summary>Added to the last year's shortfall, so that its z is finite where reporting is complete.</summary>
    private const double LeastShortfall = 0.0001;

    /// <summary>κ, the shortfall below which z bends away from it.</summary>
    private const double Knee = 0.07;

    /// <summary>What is assumed of this year holds for all before it, and then fades by 1/e in so many years.</summary>
    private const double EarlyYear = 2000;
    private const double FadingYears = 7;

    private static readonly Surveillance Strong = new()
    {
        IsStrong = true,
        UsualShare = (0.92, 0.92),
        Error = (0.08, 0.08),
        Persistence = 0.9,
    };

    private static readonly Surveillance Weak = new()
    {
        UsualShare = (0.37, 0.92),
        Error = (0.8, 0.13),
        Persistence = 0.92,
    };

    public bool IsStrong { get; private init; }

    /// <summary>The share whose shortfall is the mean of z, in 2000 and in the long run.</summary>
    private (double Early, double Late) UsualShare { get; init; }

    /// <summary>The SD of z at the same two times.</summary>
    private (double Early, double Late) Error { get; init; }

    /// <summary>The correlation of z from one year to the next.</summary>
    private double Persistence { get; init; }

    /// <summary>Null if the setting is absent, as it is where there are no data, and in files of version 1.1.</summary>
    public static Surveillance? Read(Settings settings)
    {
        const string Meaning = "How complete reporting is assumed to be";
        if (settings.ChoiceIfAny(Name, Meaning, fallback: null, StrongWord, WeakWord) is not { } word)
            return null;

        Surveillance usual = word == StrongWord ? Strong : Weak;
        return usual with
        {
            UsualShare = Pair(settings, "usual_reporting", "The usual share reported", most: 1) ?? usual.UsualShare,
            Error = Pair(settings, "reporting_error", "The SD of its logarithm", most: 2) ?? usual.Error,
        };
    }

    /// <summary>The share of treatments reported, from z.</summary>
    public static T Share<T>(T z)
        where T : struct, IScalar<T> =>
        Exp(-Knee * (z.Value > 0 ? z / Knee + Log1P(Exp(-z / Knee)) : Log1P(Exp(z / Knee))));

    /// <summary>A formula for z, from one for the share.</summary>
    public static string Shortfall(string share)
    {
        string shortfall = $"({Decimals(LeastShortfall, 4)} - log({share}))";
        return $"{shortfall} + {Exact(Knee)} * log(1 - exp(-{shortfall} / {Exact(Knee)}))";
    }

    /// <summary>The value of z in a year, so many standard deviations above its mean.</summary>
    public double Usual(int year, double deviations = 0) => Mean(year) + deviations * Spread(year);

    /// <summary>What is known of a year alone. <paramref name="z"/> is a formula.</summary>
    public KnownValue Level(int year, string z) =>
        new(Standardised(year, z), 0, 1) { OnLogScale = false, Label = $"under-reporting in {Exact(year)} (SDs)" };

    /// <summary>
    /// What is known of a year, given a later one. The process is the same run backwards, so these steps and the last
    /// year's level say the same of each year whichever is last.
    /// </summary>
    public KnownValue Step(int year, string z, int laterYear, string laterZ)
    {
        double correlation = Math.Pow(Persistence, laterYear - year);
        string step = $"{Standardised(year, z)} - {Exact(correlation)} * {Standardised(laterYear, laterZ)}";
        return new(step, 0, Math.Sqrt(1 - correlation * correlation))
        {
            OnLogScale = false,
            Label = $"the gain in reporting from {Exact(year)} to {Exact(laterYear)} (SDs)",
        };
    }

    private static (double, double)? Pair(Settings settings, string name, string meaning, double most) =>
        settings.Numbers(name, meaning + ", in 2000 and in the long run") switch
        {
            null => null,
            [> 0 and var early, > 0 and var late] when Math.Max(early, late) <= most => (early, late),
            _ => throw new InputException(
                $"The setting {name} takes two numbers above 0 and up to {Exact(most)}: for 2000, and for the long run."
            ),
        };

    private static double Between(double early, double late, int year) =>
        late + (early - late) * Math.Exp(-Math.Max(0, year - EarlyYear) / FadingYears);

    private double Mean(int year) => Between(-Math.Log(UsualShare.Early), -Math.Log(UsualShare.Late), year);

    private double Spread(int year) => Between(Error.Early, Error.Late, year);

    private string Standardised(int year, string z) =>
        $"({z} - {Decimals(Math.Abs(Mean(year)), 6)}) / {Decimals(Spread(year), 6)}";
}
