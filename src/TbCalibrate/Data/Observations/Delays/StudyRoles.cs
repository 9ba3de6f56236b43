namespace TbCalibrate.Data;

/// <summary>What a study can say of its delays.</summary>
internal enum Statistic
{
    Median,
    LowerQuartile,
    UpperQuartile,

    /// <summary>The two quartiles as a range, or the width between them.</summary>
    Quartiles,
    Least,
    Most,
    Range,
    Mean,
    Deviation,

    /// <summary>The standard error of the mean.</summary>
    Error,
    IntervalLow,
    IntervalHigh,

    /// <summary>The confidence interval of the median or mean, as a range.</summary>
    Interval,
}

/// <summary>The columns that a table of studies can have.</summary>
internal static class StudyRoles
{
    private static readonly (Statistic Statistic, string Name, string Words)[] Statistics =
    [
        (Statistic.Median, "median", "median"),
        (Statistic.LowerQuartile, "q1", "q1 p25 lowerquartile iqrlow iqrlower firstquartile"),
        (Statistic.UpperQuartile, "q3", "q3 p75 upperquartile iqrhigh iqrupper thirdquartile"),
        (Statistic.Quartiles, "iqr", "iqr quartiles interquartilerange iqrwidth"),
        (Statistic.Least, "min", "min minimum"),
        (Statistic.Most, "max", "max maximum"),
        (Statistic.Range, "range", "range"),
        (Statistic.Mean, "mean", "mean average"),
        (Statistic.Deviation, "sd", "sd stdev std standarddeviation"),
        (Statistic.Error, "se", "se sem standarderror"),
        (Statistic.IntervalLow, "ci_low", "cilow cilower lowerci lci lcl cilb 95cilow 95cilower lower95ci lower95"),
        (Statistic.IntervalHigh, "ci_high", "cihigh ciupper upperci uci ucl ciub 95cihigh 95ciupper upper95ci upper95"),
        (Statistic.Interval, "ci", "ci 95ci ci95 confidenceinterval 95confidenceinterval"),
    ];

    public static Role Study { get; } =
        new("study", "study author authors authoryear reference name source firstauthor") { Holds = Content.Anything };

    public static Role Size { get; } = new("patients", "patients n samplesize participants size cases");

    /// <summary>No header suggests it. It lets one --unit speak for all the columns.</summary>
    public static Role Delay { get; } = new("delay", "");

    /// <summary>The only delay, or the patient's where there are two.</summary>
    public static IReadOnlyDictionary<Statistic, Role> Patient { get; } =
        RolesFor("", ["", "delay", "patient", "patientdelay", "pd"]);

    public static IReadOnlyDictionary<Statistic, Role> System { get; } =
        RolesFor(
            "system_",
            ["system", "systemdelay", "healthsystem", "healthsystemdelay", "hsd", "hs", "provider", "providerdelay"]
        );

    public static IReadOnlyList<Role> All { get; } =
    [Study, Size, Delay, DelayRoles.Unit, .. Patient.Values, .. System.Values];

    public static string[] WordsFor(Statistic statistic) =>
        Array.Find(Statistics, each => each.Statistic == statistic).Words.Split(' ');

    /// <summary>A header may name the delay before or after the statistic, and may end in "days".</summary>
    private static OrderedDictionary<Statistic, Role> RolesFor(string prefix, string[] delays)
    {
        OrderedDictionary<Statistic, Role> roles = [];
        foreach ((Statistic statistic, string name, string words) in Statistics)
        {
            IEnumerable<string> headers =
                from delay in delays
                from word in words.Split(' ')
                from unit in (string[])["", "days"]
                select $"{delay}{word}{unit} {word}{delay}{unit}";
            roles[statistic] = new Role(prefix + name, string.Join(' ', headers));
        }
        return roles;
    }
}
