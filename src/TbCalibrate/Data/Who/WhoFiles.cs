using System.Text.RegularExpressions;
using static TbCalibrate.Data.WhoDictionary;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>What WHO's data dictionary says of its downloads, beyond their headers.</summary>
internal static partial class WhoFiles
{
    private const string AllDeaths = "e_mort_100k";
    private const string DeathsWithoutHiv = "e_mort_exc_tbhiv_100k";

    /// <summary>The code of report_coverage for provisional figures from only some of a country's units.</summary>
    private const string SomeUnits = "35";

    /// <summary>
    /// Deaths with HIV earn a warning, and not only a remark, where over all the years they are this share
    /// of TB deaths and this many per 100,000 a year.
    /// </summary>
    private const double NotableHivShare = 0.25;
    private const double NotableHivDeathRate = 2;

    /// <summary>In a small country a few cases of unknown age are a large share.</summary>
    private const double FewCases = 20;

    private const int MostYearsListed = 6;

    private static readonly Message OlderCohortsRemedy =
        $"Until 2011 the outcomes are those of new smear-positive cases: give "
        + $"{Remedies.Column("cases", OlderSuccesses).And(Remedies.Column("population", OlderCohort))}.";

    private static readonly string[] TellingHeaders = [Notified, RecentSuccesses, Incidence, AllDeaths];

    public static bool Is(Table table) =>
        TellingHeaders.Any(table.Has) || IsProvisional(table) || IsRegisterOfDeaths(table) || WhoSurveys.Is(table);

    /// <summary>Whether a table is one of WHO's own, and not a user's with some of the same headers.</summary>
    public static bool IsDownload(Table table) => table.Has(Code) && Is(table);

    /// <summary>The output that a file is about, where that is not incidence.</summary>
    public static string? Output(Selection selection)
    {
        if (WhoSurveys.Is(selection.Table))
            return WhoSurveys.Output(selection);
        if (selection.Table.Has(RecentSuccesses))
            return "treatment_success";

        bool namesDeaths = YearlySeries.LikelyHeader(selection).StartsWith("e_mort", StringComparison.Ordinal);
        return namesDeaths || IsRegisterOfDeaths(selection.Table) ? "mortality" : null;
    }

    /// <summary>Whether a header is one of notified cases, new and relapse.</summary>
    public static bool HoldsNotifications(Table table, string header) =>
        NotificationHeader().IsMatch(header) || IsProvisional(table);

    /// <summary>The cohort of the outcomes: newrel_coh, or that of the outcomes which the user named.</summary>
    public static Field? Cohort(Selection selection)
    {
        if (selection.Given(Role.Population) is not null || !selection.Table.Has(RecentSuccesses))
            return null;

        Match outcome = OutcomeHeader().Match(selection.Given(Measure.Success.Count) ?? RecentSuccesses);
        string cohort = outcome.Success ? outcome.Groups["cohort"].Value + "_coh" : RecentCohort;
        return selection.Table.Has(cohort) ? selection.Take(Role.Population.Name, cohort) : null;
    }

    /// <summary>In the register of deaths, "total" is of all causes.</summary>
    public static Field? RegisteredDeaths(Selection selection, Measure measure)
    {
        if (selection.Given(measure.Count) is not null || !IsRegisterOfDeaths(selection.Table))
            return null;

        selection.Reading.Note("These deaths are as registered, with no allowance for those missed or ill-defined.");
        return selection.Take(measure.Count.Name, CodedDeaths);
    }

    /// <summary>The error for outcomes that were asked for in years that have only the older cohorts.</summary>
    public static InputException? NoRecentCohorts(Selection selection) =>
        LostOlderCohorts(selection)
            ? new(selection.Name, $"{Quote(RecentSuccesses)} has no value in these years. {OlderCohortsRemedy}")
            : null;

    /// <summary>Says where the figures that were read are not what their headers suggest.</summary>
    public static void Remark(Selection selection, SeriesColumns columns, YearRow[] rows)
    {
        if (LostOlderCohorts(selection))
            selection.Reading.Note(OlderCohortsRemedy);
        if (columns.First.Name == AllDeaths)
            RemarkOnHivDeaths(selection, rows);
        if (columns.Values[0].Band is not null)
            RemarkOnAgeCoverage(selection, columns, rows);
        if (columns.First.Name == RecentSuccesses && YearsWith(selection, rows, "rel_with_new_flg", "0") is { } newOnly)
            selection.Reading.Note($"The cohorts of {newOnly} hold new cases only, without relapses.");
        if (YearsWith(selection, rows, "report_coverage", SomeUnits) is { } partial)
        {
            selection.WarnImplausible(
                $"the figures for {partial} are from only some of the country's units (report_coverage), and so are "
                    + $"too low. Choose other years with {Option.Years}."
            );
        }
    }

    private static bool IsProvisional(Table table) => table.Has("report_frequency") && table.Has("m_01");

    private static bool IsRegisterOfDeaths(Table table) => table.Has(RegisterCoverage) && table.Has(CodedDeaths);

    private static bool LostOlderCohorts(Selection selection)
    {
        if (selection.TakenFor(Measure.Success.Count)?.Name != RecentSuccesses)
            return false;

        bool IsChosen(int row) => Cell(selection, row, "year") is { } year && selection.Options.Keeps(year);
        return selection.Rows.Any(row =>
            !selection.IsUsed(row) && IsChosen(row) && Cell(selection, row, OlderCohort) > 0
        );
    }

    private static void RemarkOnHivDeaths(Selection selection, YearRow[] rows)
    {
        const string Remark = $"{AllDeaths} includes the deaths of people with HIV.";
        if (selection.Table.Named(DeathsWithoutHiv) is not { } without)
        {
            selection.Reading.Note(Remark);
            return;
        }

        double Without(YearRow row) => Cell(selection, row.Sources[0], DeathsWithoutHiv) ?? row.Value;
        double withHiv = rows.Average(row => row.Value - Without(row));
        Message remedy = $"To leave them out, give {Remedies.Column("rate", without)}.";
        if (withHiv < NotableHivDeathRate || withHiv < NotableHivShare * rows.Average(row => row.Value))
        {
            selection.Reading.Note($"{Remark} {remedy}");
            return;
        }

        YearRow worst = rows.MaxBy(row => row.Value - Without(row))!;
        selection.Doubt(
            without,
            $"has {Number(Without(worst))} in {Exact(worst.Year)}, where {Number(worst.Value)} was fitted",
            $"{Remark} {remedy}"
        );
    }

    /// <summary>In some years the bands hold new cases only, or smear-positive ones only.</summary>
    private static void RemarkOnAgeCoverage(Selection selection, SeriesColumns columns, YearRow[] rows)
    {
        Field[] bands = columns.Ages.OfAllAges();
        List<(int Year, double Share)> uncovered = [];
        foreach (YearRow row in rows.DistinctBy(row => row.Year))
        {
            double sum = bands.Sum(band => CasesIn(selection, band, row.Sources[0]));
            double total = Cell(selection, row.Sources[0], Notified) ?? 0;
            if (sum > 0 && total > 0 && Math.Abs(sum - total) > FewCases && !Totals.Agree(sum, total))
                uncovered.Add((row.Year, sum / total));
        }

        if (YearsWith(selection, rows, "rel_in_agesex_flg", "0") is { } newOnly)
            selection.Reading.Note($"The age bands of {newOnly} hold new cases only (rel_in_agesex_flg is 0).");
        if (uncovered.Count == 0)
            return;

        (int year, double share) = uncovered.MaxBy(each => Math.Abs(each.Share - 1));
        selection.WarnImplausible(
            $"the age bands of {ListYears(uncovered.Select(each => each.Year))} do not add up to {Notified}: in "
                + $"{Exact(year)} they hold {Percent(share, 2)} of its cases (see rel_in_agesex_flg). A change in "
                + $"that share passes for a trend. Choose other years with {Option.Years}, or leave out "
                + $"{Option.Ages}."
        );
    }

    /// <summary>A band's cases of all sexes, as far as they are reported.</summary>
    private static double CasesIn(Selection selection, Field band, int row) =>
        band.Terms.Sum(column => Numbers.Guess(selection.Text(row, column)) ?? 0);

    private static double? Cell(Selection selection, int row, string header) =>
        selection.Table.Named(header) is { } column ? Numbers.Parse(selection.Text(row, column), '.') : null;

    /// <summary>The years in which a flag has a code, as a list in words; null if there are none.</summary>
    private static string? YearsWith(Selection selection, YearRow[] rows, string flag, string code)
    {
        if (selection.Table.Named(flag) is not { } column)
            return null;

        selection.Consult(column);
        int[] years = [.. rows.Where(row => selection.Text(row.Sources[0], column) == code).Select(row => row.Year)];
        return years.Length > 0 ? ListYears(years) : null;
    }

    private static string ListYears(IEnumerable<int> years) =>
        List(years.Distinct().Select(year => Exact(year)), most: MostYearsListed);

    [GeneratedRegex("^(?:c_newinc|newrel_(?:[mf][0-9]|sexunk))")]
    private static partial Regex NotificationHeader();

    [GeneratedRegex("^(?<cohort>[a-z_]+?)_(?:succ|cur|cmplt)")]
    private static partial Regex OutcomeHeader();
}
