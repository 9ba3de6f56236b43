using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The shares that drive a country's model, in the years that have a believable one.</summary>
internal sealed class CountryShares
{
    /// <summary>So high a share born abroad is believed only if another year has at least the second.</summary>
    private const double NearlyAll = 0.95;
    private const double Most = 0.7;

    /// <summary>A share of patients who were not evaluated that is worth a remark.</summary>
    private const double ManyNotEvaluated = 0.15;

    /// <summary>No programme treats fewer than this with success for years on end.</summary>
    private const double LeastLikelySuccess = 0.4;

    private readonly CountryFigures figures;

    public CountryShares(CountryFigures figures)
    {
        this.figures = figures;
        Hiv = Read(Indicator.HivShare, Indicator.HivPositive, Tested, "those tested");
        Foreign = Read(Indicator.ForeignShare, Indicator.ForeignBorn, AllCases, "all cases");
        LeaveOutLoneForeignShare();

        LeaveOutImpossibleOutcomes();
        Success = Read(Indicator.SuccessShare, Indicator.Successes, Evaluated, "the cohort");
        Died = Read(stated: null, Indicator.DiedInTreatment, Evaluated, "the cohort");
        RemarkOnOutcomes();
    }

    public SortedDictionary<int, double> Hiv { get; }

    public SortedDictionary<int, double> Foreign { get; }

    public SortedDictionary<int, double> Success { get; }

    public SortedDictionary<int, double> Died { get; }

    /// <summary>
    /// The patients whose outcome is known, where the figures tell them from the rest, and otherwise the cohort.
    /// </summary>
    public double? Evaluated(int year)
    {
        double? others = figures.In(year, Indicator.Failed) + figures.In(year, Indicator.Lost);
        others ??= figures.In(year, Indicator.Lost);
        double? known = figures.In(year, Indicator.Successes) + figures.In(year, Indicator.DiedInTreatment) + others;
        return known ?? figures.In(year, Indicator.Cohort);
    }

    private double? Tested(int year) =>
        figures.In(year, figures.Has(Indicator.HivTested) ? Indicator.HivTested : Indicator.Cases);

    /// <summary>WHO's count of those born abroad includes people who are treated again.</summary>
    private double? AllCases(int year) =>
        figures.In(year, Indicator.Cases) + (figures.In(year, Indicator.Retreated) ?? 0);

    /// <summary>
    /// A share that is stated comes before one from counts, unless the counts are from a later table.
    /// </summary>
    private SortedDictionary<int, double> Read(
        Indicator? stated,
        Indicator part,
        Func<int, double?> whole,
        string ofWhat
    )
    {
        bool IsOver(int year) => figures[part][year] > whole(year);
        figures.LeaveOut(part, figures[part].Keys.Where(IsOver), $"more than {ofWhat}");

        Dictionary<int, Indicator> origins = [];
        SortedDictionary<int, double> shares = [];
        foreach ((int year, double count) in figures[part].Where(each => whole(each.Key) > 0))
            (shares[year], origins[year]) = (count / whole(year)!.Value, part);
        if (shares.Count == 0 && figures[part].Keys.Any(year => whole(year) is null))
            figures.Doubt(part, $"was not used, as there is no figure for {ofWhat}. Add that column.");

        foreach ((int year, double share) in stated is null ? [] : figures[stated])
        {
            if (!shares.ContainsKey(year) || figures.IsLater(stated!, part, year))
                (shares[year], origins[year]) = (share, stated!);
        }

        double People(int year) => Math.Max(1, whole(year) ?? figures.In(year, Indicator.Cases) ?? double.MaxValue);
        foreach (IGrouping<Indicator, int> odd in Outliers.OfShares(People).In(shares).GroupBy(year => origins[year]))
        {
            figures.LeaveOut(odd.Key, odd, "far from the share in the years around");
            odd.ToList().ForEach(year => shares.Remove(year));
        }
        return shares;
    }

    /// <summary>Some forms give all cases where they ask for those born abroad.</summary>
    private void LeaveOutLoneForeignShare()
    {
        int[] high = [.. Foreign.Keys.Where(year => Foreign[year] >= Most)];
        if (high is not [int lone] || Foreign[lone] < NearlyAll || figures.In(lone, Indicator.ForeignBorn) is null)
            return;

        figures.LeaveOut(Indicator.ForeignBorn, high, "nearly all cases, which no other year bears out");
        Foreign.Remove(lone);
    }

    private void LeaveOutImpossibleOutcomes()
    {
        Indicator[] outcomes = [Indicator.Successes, Indicator.DiedInTreatment, Indicator.Failed, Indicator.Lost];
        bool IsOver(int year) => outcomes.Sum(each => figures.In(year, each)) > figures[Indicator.Cohort][year];

        int[] years = [.. figures[Indicator.Cohort].Keys.Where(IsOver)];
        figures.LeaveOut(Indicator.Cohort, years, "fewer than its successes and other outcomes, which went too");
        foreach (Indicator outcome in outcomes)
            Array.ForEach(years, year => figures.Remove(outcome, year));
    }

    private void RemarkOnOutcomes()
    {
        int[] years = [.. Success.Keys.Intersect(figures[Indicator.Cohort].Keys)];
        double cohort = years.Sum(year => figures[Indicator.Cohort][year]);
        double unknown = cohort > 0 ? 1 - years.Sum(year => Evaluated(year) ?? 0) / cohort : 0;
        if (unknown > ManyNotEvaluated)
        {
            figures
                .SourceOf(Indicator.Cohort)!
                .Reading.Note(
                    $"{Percent(unknown, 2)} of the patients were not evaluated, and are taken to fare as the others."
                );
        }

        if (Success.Count > 0 && Success.Values.Average() is < LeastLikelySuccess and var success)
        {
            figures.Doubt(
                figures.Has(Indicator.Successes) ? Indicator.Successes : Indicator.SuccessShare,
                $"puts treatment success at {Percent(success, 2)}, which is very low, and was used as it is. "
                    + "If many patients were not evaluated, add the columns \"failed\" and \"lost\"."
            );
        }
    }
}
