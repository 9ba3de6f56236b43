using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// What must be done to the figures of WHO's downloads before they mean what the model takes them for. The facts are
/// from WHO's analysis for its report of 2024 (GTB-TME/gtbreport2024, inc_mort).
/// </summary>
internal static class WhoAmendments
{
    /// <summary>Under this share of all deaths, a year's register is a fragment, and cannot be scaled up.</summary>
    private const double LeastCoverage = 0.25;

    /// <summary>The notifications that WHO sets aside. Cambodia's hold 5,000 false diagnoses in children.</summary>
    private static readonly (string Code, int Year)[] SetAside = [("KHM", 2014), ("MDA", 2003), ("STP", 2003)];

    public static void OfNotifications(CountryFigures figures, string code)
    {
        IEnumerable<int> years = SetAside.Where(each => each.Code == code).Select(each => each.Year);
        figures.LeaveOut(Indicator.Cases, years, "an outlier that WHO's own analysis removes");
    }

    /// <summary>
    /// WHO's adjusted deaths include the late effects of old TB in some years, and the model has none.
    /// </summary>
    public static void OfRegister(CountryFigures figures)
    {
        Indicator deaths = Indicator.DeathsWithoutHiv;
        if (figures.SourceOf(deaths) is not { } source)
            return;

        IEnumerable<int> fragments = figures[Indicator.Coverage]
            .Where(each => each.Value < LeastCoverage)
            .Select(each => each.Key);
        figures.LeaveOut(deaths, fragments, $"from a register of under {Percent(LeastCoverage)} of that year's deaths");
        if (figures.Has(Indicator.CodedDeaths))
            figures.LeaveOut(
                deaths,
                figures[deaths].Keys.Except(figures[Indicator.CodedDeaths].Keys),
                "imputed, not counted"
            );

        double before = figures[deaths].Values.Sum();
        foreach ((int year, double adjusted) in figures[deaths].ToList())
        {
            if (figures.In(year, Indicator.LateEffects) is not (> 0 and double late))
                continue;

            double coded = figures.In(year, Indicator.CodedDeaths) ?? adjusted;
            double active = coded / (coded + late);
            figures.Set(deaths, year, active * adjusted, source);
            if (figures.In(year, Indicator.DeathsError) is { } error)
                figures.Set(Indicator.DeathsError, year, active * error, source);
        }

        double lateShare = 1 - figures[deaths].Values.Sum() / before;
        if (lateShare > 0)
            source.Reading.Note(
                $"Deaths from the late effects of old TB, {Percent(lateShare, 2)} of all, were taken out."
            );
    }
}
