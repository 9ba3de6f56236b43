using TbCalibrate.Data;

namespace TbCalibrate.Models.Providers;

/// <summary>The shape of the chain. The data suggest it, and a parameter file keeps it.</summary>
internal sealed class ProviderSettings
{
    private static readonly string[] UsualTypes = ["pharmacy", "private", "public", "hospital"];

    public ProviderSettings(Settings settings, ProviderEvidence evidence)
    {
        Types = settings.Names(
            "types",
            "The types of provider",
            evidence.IsEmpty ? UsualTypes : evidence.Types,
            names =>
                names.Length <= Limits.ProviderTypes
                && !names.CountBy(name => name).Any(name => name.Value > 1)
                && (evidence.IsEmpty || names.ToHashSet().SetEquals(evidence.Types)),
            "Name each type in the data once, or leave the setting out."
        );

        // With no data to go by, the types are taken to run from the least to the most able.
        string Most(Func<string, double> count) => Types.AsEnumerable().Reverse().MaxBy(count)!;

        string[] usual = settings.Names(
            "commonest",
            "The commonest first provider, then the commonest after each type. Their shares are what the others leave",
            [
                Most(type => evidence.Sum(type, tally => tally.Starts)),
                .. Types.Select(from => Most(to => evidence.Moves(from, to))),
            ],
            names => names.Length == Types.Length + 1 && names.All(Types.Contains),
            "Name one type for the first visit and one for after each type, or leave the setting out."
        );
        UsualFirst = usual[0];
        UsualNext = usual[1..];

        const string OfReferral = "Where a scenario refers patients to; by default the type that diagnosed most";
        Referral = settings.Choice(
            "referral",
            OfReferral,
            Most(type => evidence.Sum(type, tally => tally.Diagnosed)),
            Types
        );

        string dated = evidence.IsEmpty || evidence.HasDays ? "recorded" : "none";
        HasDays =
            settings.Choice("days", "Whether the days between visits are known", dated, "recorded", "none") != "none";

        const string OfCap = "The most visits that could be recorded for a patient: a number, none, or auto to judge";
        Cap = settings.WholeOrChoice("most_visits", OfCap, least: 2, Limits.Doctors, "auto", "none") switch
        {
            double visits => new VisitCap((int)visits),
            "none" => new VisitCap(Most: null),
            _ => VisitCap.Unknown,
        };
    }

    public string[] Types { get; }

    public string UsualFirst { get; }

    public string[] UsualNext { get; }

    public string Referral { get; }

    public bool HasDays { get; }

    public VisitCap Cap { get; }
}
