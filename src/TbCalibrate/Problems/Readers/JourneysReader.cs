using System.Runtime.CompilerServices;
using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Models.Providers;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>The providers that each patient visited, in order.</summary>
internal sealed class JourneysReader : ObservationReader
{
    private readonly WholeTables<JourneyTable> tables = new((rows, _) => new JourneyTable(rows, TypeNames));

    /// <summary>Groups share the whole table's cap and dispersions, so that fits can be compared.</summary>
    private readonly ConditionalWeakTable<JourneyTable, JourneysLikelihood> likelihoods = [];

    public override DataKind Kind => DataKind.Journeys;

    public override IEnumerable<Option> Takes => [Option.Visits, Option.Cluster];

    public override IReadOnlyList<Role> Roles(OutputDefinition output) => VisitRoles.All;

    public override Observations Read(ReadRequest request)
    {
        DataSpec data = request.Data;
        Selection selection = request.Selection;
        data.Likelihood?.OneOf("multinomial");
        if (data.DesignEffect != 1)
            throw new InputException(data.Place, $"{Option.DesignEffect} does not apply to visits. Leave it out.");

        JourneyTable whole = tables.Read(request, VisitRoles.All);
        JourneyTable table = data.Ungrouped is null ? whole : new JourneyTable(selection, TypeNames, whole);
        var model = (ProvidersModel)request.Model;
        JourneysLikelihood ofAll = likelihoods.GetValue(whole, _ => LikelihoodOf(whole, model, selection));
        JourneysLikelihood likelihood = table == whole ? ofAll : ofAll.Part(table.Journeys);
        return new Observations(request.Output, likelihood, Requests: [], Axis: "visits", Unit: "patients")
        {
            IsCategorical = true,
            Quantities = likelihood.Quantities,
            Summary = likelihood.Tally,
            Tidy = table.Tidy,
        };
    }

    private static string[] TypeNames(IReadOnlyList<string> labels) => GroupNames.Of(labels, "provider");

    private static JourneysLikelihood LikelihoodOf(JourneyTable table, ProvidersModel model, Selection selection)
    {
        if (table.Journeys.All(journey => journey.Visits.Length == 1))
            throw OnlyFirstVisits(selection);

        bool hasDays = table.HasDays && model.Days.Length > 0;
        return new(table.Types, table.Journeys, CapOf(model.Cap, table, selection), hasDays)
        {
            Clusters = table.Clusters,
        };
    }

    private static int? CapOf(VisitCap stated, JourneyTable table, Selection selection)
    {
        if ((stated.IsUnknown ? table.SuspectedCap : stated.Most) is not { } cap)
            return null;

        double patients = table.Journeys.Where(journey => journey.Visits.Length >= cap).Sum(each => each.Patients);
        string taken =
            $"The {Count(patients, "patient")} with {Exact(cap)} visits were taken to have made that many or more, so "
            + $"the means count visits that were never recorded.";
        if (!stated.IsUnknown)
        {
            selection.Reading.Note(taken);
            return cap;
        }

        selection.Reading.Warn(
            FitWarning.TruncatedData,
            $"In {selection.ShortName}, too many journeys stop at {Exact(cap)} visits for chance, as when a survey "
                + $"records no more. {taken} Give {Option.Set.With($"most_visits={Exact(cap)}")} to confirm that, or "
                + $"{Option.Set.With("most_visits=none")} if the last visit recorded always diagnosed."
        );
        return cap;
    }

    private static InputException OnlyFirstVisits(Selection selection) =>
        new(
            selection.Name,
            $"no patient has more than one visit, so there is no chain to fit. Check the column that names the "
                + $"patients or, with a row for each patient, name every visit's columns with {Option.Visits}."
        );
}
