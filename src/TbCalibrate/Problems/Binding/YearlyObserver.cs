using System.Globalization;
using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Matches a yearly series of counts, rates or estimates with bounds to a model's output.</summary>
internal sealed class YearlyObserver(ReadRequest request)
{
    private readonly Selection selection = request.Selection;
    private readonly Model model = request.Model;
    private readonly OutputDefinition output = request.Output;
    private readonly DataSpec data = request.Data;
    private readonly List<(string Path, InputFile File)> files = [];

    public Observations Read()
    {
        Populations? populations = data.Population is { } given ? ReadPopulations(given) : null;
        YearlySeries table = YearlySeries.Read(selection, output.Measure, output.Name, populations, model.HasAges);
        if (populations is not null && table.AreCounts)
            selection.Reading.Columns[Role.Population.Name] = populations.Describe();

        LikelihoodKind kind = SeriesLikelihoods.Choose(data, UsualLikelihood(table));
        bool areObservedCounts = table.AreCounts && !table.HasBounds;
        SeriesLikelihood likelihood = SeriesLikelihoods.Create(data, kind, ToSeries(table, kind), areObservedCounts);

        double peoplePerUnit = output.Unit == OutputDefinition.Per100k ? Measure.HundredThousand : 1;
        return new(output, likelihood, [.. table.Rows.Select(ToRequest)], "year", UnitOf(table))
        {
            Scale = [.. table.Rows.Select(row => (row.Population ?? table.Per) / peoplePerUnit)],
            IsTimeSeries = true,
            AreNotifications = table.AreWhoNotifications,
            Tidy = table.ToTidy(output.Measure),
            Hints = { [Hint.FirstYear] = table.Rows[0].Year },
            Files = files,
            Warnings = [.. WarningsOn(table, likelihood)],
        };
    }

    private Populations ReadPopulations(Entry given)
    {
        if (given.Value is double number)
            return number > 0 ? new ConstantPopulation(number * PopulationUnit(given)) : throw NoPeople(given, number);

        string path = InputFile.Beside(given.File, given.Text);
        files.Add((given.Text, request.Tables.Open(TableReader.WithoutSheet(path), given.Place)));
        Selection file = request.Tables.SelectPopulations(path, given.Place, data.Options);
        var populations = new PopulationTable(file, selection);
        selection.Reading.Warnings.AddRange(file.Reading.Warnings);
        return populations;
    }

    private double PopulationUnit(Entry given)
    {
        if (selection.GivenUnit(Role.Population) is not { } unit)
            return 1;
        return Units.Multiplier(unit)
            ?? throw given.Error(
                $"{Quote(unit)} is not a unit of a count. Give {Option.Unit} with thousands or millions."
            );
    }

    private LikelihoodKind UsualLikelihood(YearlySeries table)
    {
        if (table.HasBounds)
            return output.Measure.AreSurveys ? LikelihoodKind.Lognormal : LikelihoodKind.LognormalAr1;
        if (!table.AreCounts)
            return LikelihoodKind.Lognormal;
        return output.Measure.IsOutOf ? LikelihoodKind.Binomial : LikelihoodKind.NegativeBinomial;
    }

    private Series ToSeries(YearlySeries table, LikelihoodKind kind)
    {
        YearRow[] rows = table.Rows;
        List<Interval?> bands = [.. rows.Select(row => row.Band).Distinct()];
        string Label(int i) =>
            bands.Count > 1 ? $"{Exact(rows[i].Year)} ages {rows[i].Band?.Label}" : Exact(rows[i].Year);

        return new([.. rows.Select(row => (double)row.Year)], [.. rows.Select(row => row.Value)], Label)
        {
            Trials = table.AreCounts ? [.. rows.Select(row => Math.Round(row.Population!.Value))] : null,
            Errors = table.HasBounds ? [.. rows.Select(row => StandardError(row, kind))] : null,
            Strands = [.. rows.Select(row => bands.IndexOf(row.Band))],
            Weight = 1 / data.DesignEffect,
        };
    }

    private static double StandardError(YearRow row, LikelihoodKind kind) =>
        new Bounds(row.Low!.Value, row.High!.Value).StandardError(row.Value, kind.IsOnLogScale);

    private OutputRequest ToRequest(YearRow row) =>
        new(output.Name, row.Year)
        {
            Range = model.HasAges ? row.Band : null,
            PerAllAges = model.HasAges && row.Band is not null && !row.OfBand,
        };

    private string UnitOf(YearlySeries table)
    {
        if (table.AreCounts)
            return output.Measure.Name;
        if (table.Per == 1)
            return output.Name;
        return $"{output.Name} per {table.Per.ToString("N0", CultureInfo.InvariantCulture)}";
    }

    private IEnumerable<FitWarning> WarningsOn(YearlySeries table, Likelihood likelihood)
    {
        Interval? someAges = table.Rows.Select(row => row.Band).FirstOrDefault(LeavesOutAges);
        if (!model.HasAges && someAges is { } band)
            yield return AgesTakenForAll(band);

        if (output.Measure.AreSurveys)
            yield break;
        if (table.HasBounds)
            yield return EstimatesWithBounds(errorsCorrelate: likelihood.Noise.Count > 0);
        else if (table.AreEstimates)
            yield return EstimatesWithoutBounds();
    }

    private static bool LeavesOutAges(Interval? band) => band is { } ages && (ages.Low > 0 || !ages.IsOpen);

    private static InputException NoPeople(Entry given, double people) =>
        given.Error($"{Exact(people)} is not above 0. Give the number of people, or a file of them by year.");

    private static FitWarning AgesTakenForAll(Interval band) =>
        new(
            FitWarning.DependsOnAssumption,
            $"The data are for ages {band.Label}, and this model has no ages, "
                + "so it takes them for the whole population. "
                + "Fix reporting at the factor between the two, or fit the dots model, which has ages."
        );

    private static FitWarning EstimatesWithBounds(bool errorsCorrelate)
    {
        string treatment = errorsCorrelate
            ? "The fit lets the errors correlate from year to year, by the parameter autocorrelation, "
                + "which is assumed unless you free it."
            : "This likelihood takes them as independent, so the intervals are too narrow: use lognormal-ar1.";
        return new(
            FitWarning.ModelledData,
            "Figures with bounds, such as WHO's, are model estimates and not independent observations: "
                + $"their years share their errors. {treatment} Prefer notifications or surveys where you have them."
        );
    }

    private static FitWarning EstimatesWithoutBounds() =>
        new(
            FitWarning.ModelledData,
            "The header says that these figures are estimates. They are smoother than observations and come with "
                + "no bounds, so the intervals leave out their uncertainty and are too narrow. "
                + "Add columns low and high, or prefer notifications or surveys."
        );
}
