using TbCalibrate.Likelihoods;
using static TbCalibrate.Likelihoods.ProviderNames;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The sentences, tables and chart of a fit to patients' journeys, for its report or a survey's.</summary>
internal sealed class ProviderSections(FitResult fit, JourneysLikelihood seen)
{
    private TypeTally[] Types => seen.Tally.Types;

    private string Intervals => $"{Percent(fit.Level)} interval";

    /// <summary>Null unless the fit is of one chain, to one table of visits.</summary>
    public static ProviderSections? Of(FitResult fit) =>
        fit is { Converged: true, Details.Journeys: [var only] } && fit.Derived.ContainsKey(MeanVisits)
            ? new(fit, only)
            : null;

    /// <summary>What was seen, and then what the journey takes and who diagnoses.</summary>
    public IEnumerable<string> Findings()
    {
        yield return Seen();

        var say = new FittedSentences(fit);
        if (Known(MeanVisits) is { } visits)
        {
            string over = Known(MeanDelayDays) is { } days ? $", over {FieldWords.Amount(days)}" : "";
            yield return say.Of($"A diagnosis took {FieldWords.Amount(visits, "visits on average")}{over}", visits);
        }

        var chances = Types
            .Where(type => Known(ProviderNames.Diagnosis(type.Name)) is not null)
            .Select(type => (Type: InWords(type.Name), Chance: Known(ProviderNames.Diagnosis(type.Name))!))
            .OrderBy(each => each.Chance.Value)
            .ToList();
        if (chances is [var least, .., var most])
        {
            yield return say.Of(
                $"The chance that a visit diagnosed ran from {FieldWords.Amount(least.Chance)} at {least.Type} "
                    + $"to {FieldWords.Amount(most.Chance)} at {most.Type}"
            );
        }
    }

    public string Methods() =>
        "Patients' visits were modelled as an absorbing Markov chain between types of provider, in which each type has "
        + "its own chance that a visit diagnoses"
        + (seen.Tally.HasDays ? ", and its own negative binomial wait until the next visit." : ".")
        + (seen.Cap is { } cap ? $" Journeys were censored at {Exact(cap)} visits." : "")
        + (seen.Clusters is { } clusters ? $" Robust intervals allow for clustering by {clusters.Column}." : "");

    public TextTable ByType() =>
        TextTable.Of(
            Types,
            ("Provider", Align.Text, type => InWords(type.Name)),
            ("Visits", Align.Number, type => Precision.Separate(Exact(Math.Round(type.Visits)))),
            ($"First provider, % ({Intervals})", Align.Text, type => Cell(First(type.Name), 100)),
            ($"A visit diagnoses, % ({Intervals})", Align.Text, type => Cell(ProviderNames.Diagnosis(type.Name), 100)),
            ($"Days to the next visit ({Intervals})", Align.Text, type => Cell(Days(type.Name), 1))
        );

    public TextTable NextProviders() =>
        TextTable.Of(
            Types,
            [
                ("Not diagnosed at", Align.Text, from => InWords(from.Name)),
                ("n", Align.Number, from => Precision.Separate(Exact(Math.Round(from.Next.Sum())))),
                .. Types.Select(to =>
                    (
                        $"To {InWords(to.Name)}, %",
                        Align.Text,
                        (Func<TypeTally, string?>)(from => Cell(Next(from.Name, to.Name), 100))
                    )
                ),
            ]
        );

    public Figure Flows() =>
        new(
            "flows",
            new FlowChart(seen).Draw(),
            "The flows between providers, as recorded. A bar's height is its share of all patients, and a ribbon "
                + "carries those who went on to each provider or were diagnosed."
        );

    public void AddTo(Page page)
    {
        page.Heading("Providers");
        page.Table(ByType());
        page.Paragraph($"Where patients went next, with {Intervals}s:");
        page.Table(NextProviders());
    }

    public void AddTo(Manuscript manuscript)
    {
        const string OfDiagnosed = "Only patients who were diagnosed were seen.";
        manuscript.Table("Providers", "Visits before diagnosis, by type of provider.", ByType(), OfDiagnosed);
        manuscript.Table("Next provider", $"Where undiagnosed patients went next ({Intervals}).", NextProviders());
        manuscript.Figure(Flows());
    }

    private string Seen()
    {
        string patients = Precision.Separate(Count(seen.Count, "diagnosed patient"));
        double visits = seen.Journeys.Sum(journey => journey.Patients * journey.Visits.Length);
        string recorded = $"The {patients} reported {Precision.Separate(Count(visits, "visit"))}";
        if (Types.Length < 2)
            return recorded + ".";

        TypeTally usual = Types.MaxBy(type => type.Starts)!;
        string share = Percent(usual.Starts / Types.Sum(type => type.Starts), digits: 2);
        return $"{recorded}, and their commonest first provider was {InWords(usual.Name)} ({share}).";
    }

    private Estimate? Find(string name) =>
        fit.Parameters.GetValueOrDefault(name) ?? fit.Derived.GetValueOrDefault(name);

    private Estimate? Known(string name) => Find(name) is { IsDetermined: true, Fixed: false } known ? known : null;

    private string Cell(string name, double factor)
    {
        if (Find(name) is not { } estimate)
            return "";
        if (estimate.Fixed)
            return $"{Precision.Alone(factor * estimate.Value, digits: 2)} ({estimate.Source})";
        if (!estimate.IsDetermined)
            return "not determined";

        (double? lower, double? upper) = EstimateText.LeadingEnds(estimate);
        string Shown(double value) => Decimals(factor * value, 1);
        return lower is { } low && upper is { } high
            ? $"{Shown(estimate.Value)} ({Shown(low)} to {Shown(high)})"
            : Shown(estimate.Value);
    }
}
