namespace TbCalibrate.Data;

/// <summary>A kind of yearly figure, with the usual headers of its counts and its rates, WHO's among them.</summary>
internal sealed class Measure
{
    public const double HundredThousand = 1e5;

    /// <summary>The headers of a count of notified cases.</summary>
    public const string HeadersOfNotified =
        "cnewinc notifications notified notifiedcases casenotifications casesnotified patientsnotified "
        + "notifiedpatients newcases gevallen fälle cas casos count";

    private const string NotificationRates = "cnewinc100k notificationrate casenotificationrate";

    private readonly string rates;

    private Measure(string name, string counts, string rates)
    {
        Name = name;
        Count = new("cases", counts)
        {
            Aliases = ["count", "deaths"],
            SetsTheAnswer = true,
            Vague = "n count total",
            Hints = new(Faint: counts),
        };
        this.rates = rates;
    }

    public static Measure Cases { get; } =
        new(
            "cases",
            $"cases newcases {HeadersOfNotified} incidentcases n total",
            "einc100k incidence incidencerate caserate notificationrate rate estimatedincidence "
                + "estimatedincidencerate casenotificationrate cnewinc100k"
        )
        {
            // WHO's estimates for countries reach 2,700 per 100,000, and none stays below 0.7.
            Likely = new(0.3 / HundredThousand, 3000 / HundredThousand),
        };

    public static Measure Deaths { get; } =
        new(
            "deaths",
            "deaths died deathcount",
            "emort100k mortality mortalityrate deathrate estimatedmortality estimatedmortalityrate "
                + "estimatedmortalitycases"
        )
        {
            Likely = new(0.02 / HundredThousand, 1500 / HundredThousand),
        };

    public static Measure Prevalence { get; } =
        new("prevalence", "prevalent prevalentcases positive positives cases", "prevalence prev prevalencerate")
        {
            AreSurveys = true,
            Likely = new(0.3 / HundredThousand, 10_000 / HundredThousand),
        };

    public static Measure Risk { get; } =
        new("risk", "infections infected", "infectionrisk riskinfection annualriskinfection ari arti")
        {
            AreSurveys = true,
            Per = 1,
            Likely = new(0, 0.25),
        };

    public static Measure Success { get; } =
        new("success", "success newrelsucc successes cured", "treatmentsuccess successrate curerate")
        {
            AreSurveys = true,
            Per = 1,
            IsOutOf = true,
            Likely = new(0.02, 1),
        };

    /// <summary>A share of people, such as those infected, known only by the name of its output.</summary>
    public static Measure Share { get; } =
        new("share", "positive positives", "share proportion")
        {
            AreSurveys = true,
            Per = 1,
            IsOutOf = true,
        };

    public string Name { get; }

    public Role Count { get; }

    /// <summary>The people that a rate is for, unless the table says otherwise.</summary>
    public double Per { get; private init; } = HundredThousand;

    /// <summary>Whether figures with bounds are separate surveys, and not one model's estimates.</summary>
    public bool AreSurveys { get; private init; }

    /// <summary>Whether counts are out of a known number of people.</summary>
    public bool IsOutOf { get; private init; }

    /// <summary>The figure per person that real populations show. Outside it, a unit is probably wrong.</summary>
    public Interval Likely { get; private init; } = new(0, 1);

    public static bool StatesBase(Column column) => column.Names.Any(name => Headers.Per(name) is not null);

    /// <summary>A header may also be the name of the model's output.</summary>
    public Role Rate(string output)
    {
        if (output == "notifications")
            return new("rate", $"{NotificationRates} {rates}");

        string key = Headers.Key(output);
        return new("rate", Count.Synonyms.Contains(key) ? rates : $"{key} {rates}")
        {
            SetsTheAnswer = true,
            Vague = "rate",
        };
    }

    /// <summary>The column of rates: one named as a rate, or named as a count with a base after it.</summary>
    public Column? RateColumn(Selection selection, string output) =>
        selection.Suits(Rate(output)) ?? selection.Suits(Count, StatesBase);
}
