using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using static TbCalibrate.Likelihoods.ProviderNames;
using static TbCalibrate.Models.ParameterDefinition;

namespace TbCalibrate.Models.Providers;

/// <summary>Shares that add up to 1. The largest is derived from the others, which are parameters.</summary>
/// <param name="Parameters">By type; null for the largest.</param>
/// <param name="Largest">What the others leave.</param>
internal sealed record Shares(ParameterHandle?[] Parameters, QuantityHandle Largest);

/// <summary>Dye's chain of visits (2012), with types of provider that differ in what they diagnose and cost.</summary>
internal sealed class ProvidersModel : Model
{
    public const string Name = "providers";

    public const string Caution =
        "Only patients who were diagnosed were seen. Those who died, recovered or gave up on the way are missing, so "
        + "the chances of diagnosis are too high, most of all at the providers that lose patients. The visits, days "
        + "and savings are those of the diagnosed, and a scenario cannot show how many more would be found.";

    private const double UsualDiagnosis = 0.4;
    private const double UsualDays = 10;
    private const int VisitsShown = 8;

    /// <summary>Added to each count, so that no search starts on a bound.</summary>
    private const double PaddingOfCount = 0.5;

    private readonly ProviderEvidence evidence;
    private readonly ProviderSettings chosen;

    public ProvidersModel(Settings settings)
    {
        evidence = new(settings.Summaries.OfType<ProviderTally>());
        chosen = new ProviderSettings(settings, evidence);

        First = AddFirst();
        Diagnosis = [.. Types.Select(type => AddParameter(DiagnosisAt(type)))];
        Days = chosen.HasDays ? [.. Types.Select(type => AddParameter(DaysAfter(type)))] : [];
        Next = [.. Types.Select(AddNext)];
        Referred = [.. Types.Select(type => type == chosen.Referral ? (ParameterHandle?)null : AddReferral(type))];

        AddOutput(
            new("visits", Proportion, "Patients who are diagnosed at each visit", DataKind.Journeys)
            {
                Label = "Visits before diagnosis",
                Aliases = ["diagnosed"],
            }
        );
        MeanVisits = AddDerived(MeanVisitsDefinition);
        MeanDelay = chosen.HasDays ? AddDerived(MeanDelayDefinition) : null;
    }

    public string[] Types => chosen.Types;

    /// <summary>The type to which patients are referred.</summary>
    public int Referral => Array.IndexOf(Types, chosen.Referral);

    public Data.VisitCap Cap => chosen.Cap;

    public Shares First { get; }
    public ParameterHandle[] Diagnosis { get; }

    /// <summary>Empty where no dates were recorded.</summary>
    public ParameterHandle[] Days { get; }

    public Shares[] Next { get; }

    /// <summary>Null for the type to which patients are referred.</summary>
    public ParameterHandle?[] Referred { get; }

    public QuantityHandle MeanVisits { get; }
    public QuantityHandle? MeanDelay { get; }

    public override string Axis => "visit";

    public override bool HasWholeSteps => true;

    public override (double First, double Last) Span => (1, VisitsShown);

    /// <summary>The type that leaves most patients undiagnosed refers half of them.</summary>
    public override IReadOnlyList<ExampleScenario> Examples =>
        [
            .. Types
                .Where(type => type != chosen.Referral)
                .OrderByDescending(type => evidence.Sum(type, tally => tally.Undiagnosed))
                .Take(1)
                .Select(type => new ExampleScenario("refer half", (Refers(type), 0.5))),
        ];

    private static DerivedDefinition MeanVisitsDefinition =>
        new(ProviderNames.MeanVisits, "visits", "Visits up to and including the one that diagnoses")
        {
            Label = "Mean visits",
            Lower = 1,
        };

    private static DerivedDefinition MeanDelayDefinition =>
        new(MeanDelayDays, "days", "Days from the first visit to the one that diagnoses") { Label = "Mean delay" };

    public override IEnumerable<ScenarioSummary> Summaries(string scenario, double from)
    {
        ScenarioSummary Itself(DerivedDefinition quantity) => new(quantity, $"{scenario}.{quantity.Name}");

        ScenarioSummary Saved(DerivedDefinition quantity, string label) =>
            new(
                new($"{quantity.Unit}_saved", quantity.Unit, $"{label} for each patient")
                {
                    Label = label,
                    Lower = double.NegativeInfinity,
                    IsBenefit = true,
                },
                $"{quantity.Name} - {scenario}.{quantity.Name}"
            );

        ScenarioSummary[] ofVisits = [Saved(MeanVisitsDefinition, "Visits saved"), Itself(MeanVisitsDefinition)];
        return chosen.HasDays
            ? [Saved(MeanDelayDefinition, "Days saved"), .. ofVisits, Itself(MeanDelayDefinition)]
            : ofVisits;
    }

    public override IRoutine<T> Create<T>(RunPlan plan) => new ProvidersRun<T>(this, plan);

    private static string Refers(string type) => type + ".refers";

    private Shares AddFirst() =>
        AddShares(
            chosen.UsualFirst,
            type => evidence.Sum(type, tally => tally.Starts),
            type => (ProviderNames.First(type), $"Start at {InWords(type)}", "Share of all patients"),
            isSeen: true
        );

    /// <summary>Where nobody was seen to go on from a type, they are assumed to go where all others do.</summary>
    private Shares AddNext(string from, int index)
    {
        bool isSeen = evidence.IsEmpty || Types.Any(to => evidence.Moves(from, to) > 0);
        string meaning = $"Share of those whom {InWords(from)} does not diagnose";
        return AddShares(
            chosen.UsualNext[index],
            to => evidence.Moves(isSeen ? from : null, to),
            to => (ProviderNames.Next(from, to), $"From {InWords(from)} to {InWords(to)}", meaning),
            isSeen
        );
    }

    private Shares AddShares(
        string largest,
        Func<string, double> countOf,
        Func<string, (string Name, string Label, string Meaning)> describe,
        bool isSeen
    )
    {
        double total = Types.Sum(type => countOf(type) + PaddingOfCount);
        double ShareOf(string type) => (countOf(type) + PaddingOfCount) / total;

        ParameterHandle? Add(string type)
        {
            (string name, string label, string meaning) = describe(type);
            double share = ShareOf(type);
            double usual = isSeen ? 1.0 / Types.Length : share;
            return AddParameter(
                new(name, "", Proportion, usual, Source.Assumed, meaning)
                {
                    Label = label,
                    Start = share,

                    // Starts within this range leave something for the largest share.
                    Spread = (share / 2, share + ShareOf(largest) / Types.Length),
                    FreedBy = _ => isSeen,
                }
            );
        }

        ParameterHandle?[] parameters = [.. Types.Select(type => type == largest ? null : Add(type))];
        (string Name, string Label, string Meaning) rest = describe(largest);
        var derived = new DerivedDefinition(rest.Name, Proportion, $"{rest.Meaning}: what the other types leave")
        {
            Label = rest.Label,
            ReportedWith = _ => isSeen && Types.Length > 1,
        };
        return new(parameters, AddDerived(derived));
    }

    private ParameterDefinition DiagnosisAt(string type)
    {
        const string Meaning = "Chance that a visit there is the one that diagnoses";
        double diagnosed = evidence.Sum(type, tally => tally.Diagnosed);
        double visits = evidence.Sum(type, tally => tally.Visits);
        return new(ProviderNames.Diagnosis(type), "", Proportion, UsualDiagnosis, Source.Assumed, Meaning)
        {
            Label = $"Diagnosis at {InWords(type)}",
            Start = (diagnosed + PaddingOfCount) / (visits + 2 * PaddingOfCount),
            FreedBy = _ => true,
        };
    }

    /// <summary>Where no wait after a type was seen, it is assumed to be the mean of all others.</summary>
    private ParameterDefinition DaysAfter(string type)
    {
        const string Meaning = "Mean days until the next visit, for those whom it does not diagnose";
        bool isSeen = !evidence.HasDays || evidence.Sum(type, tally => tally.WaitCount) > 0;
        string? source = isSeen ? type : null;
        double days = evidence.Sum(source, tally => tally.TotalDays) + PaddingOfCount;
        double mean = evidence.HasDays ? days / evidence.Sum(source, tally => tally.WaitCount) : UsualDays;
        return new(ProviderNames.Days(type), "", "days", isSeen ? UsualDays : mean, Source.Assumed, Meaning)
        {
            Label = $"Days after {InWords(type)}",
            Start = mean,
            Better = Better.Lower,
            FreedBy = _ => isSeen,
        };
    }

    private ParameterHandle AddReferral(string type)
    {
        string meaning = $"Further share of its undiagnosed who are sent straight to {InWords(chosen.Referral)}";
        return AddParameter(
            new(Refers(type), "", Proportion, 0, Source.Neutral, meaning) { Label = $"Referral by {InWords(type)}" }
        );
    }
}
