using MathNet.Numerics.Statistics;
using TbCalibrate.Data;
using TbCalibrate.Models.Country;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>A country's notified cases, checked, with the population of every year.</summary>
internal sealed class NotifiedCases
{
    public const int LeastYears = 3;

    private const int MostYears = 200;

    /// <summary>No country has notified half of this many per 100,000, though a prison may.</summary>
    private const double HighestLikelyRate = 3000;

    private const double LowestLikelyRate = 0.05;

    /// <summary>Where a usual year has this many cases, a 0 can only stand for a missing report.</summary>
    private const double CasesThatRuleOutZero = 30;

    /// <summary>A population that changes is not carried further than this beyond the years that have it.</summary>
    private const int YearsCarried = 3;

    /// <summary>A last year under this share of the one before may be only a part of the year.</summary>
    private const double PartOfAYear = 0.55;

    private const double LeastScatter = 0.03;
    private const int LeastYearsForScatter = 6;

    private readonly SortedDictionary<int, double> populations;

    public NotifiedCases(CountryFigures figures, Place place)
    {
        populations = figures[Indicator.Population];
        AreCounts = figures.Has(Indicator.Cases) && (HasPopulation || !figures.Has(Indicator.CaseRate));
        Indicator = AreCounts ? Indicator.Cases : Indicator.CaseRate;
        Source = figures.SourceOf(Indicator) ?? throw NoCases(figures, place);
        if (AreCounts && !HasPopulation)
            throw NoPopulation(place);

        SortedDictionary<int, double> observed = WithPopulation(WithoutFalseZeros(figures[Indicator]));
        LeaveOutOutliers(figures, observed);
        Years = [.. observed.Keys];
        Observed = [.. observed.Values];
        Rates = [.. observed.Select(each => each.Value / ScaleOf(each.Key))];
        Check(place);
        DoubtLastYear(figures);
        Scatter = MeasureScatter();
    }

    /// <summary>The years in which the pandemic kept people from diagnosis.</summary>
    public static IReadOnlyList<int> PandemicYears { get; } = [2020, 2021];

    public Indicator Indicator { get; }

    public CountrySource Source { get; }

    public bool AreCounts { get; }

    public bool HasPopulation => populations.Count > 0;

    public int[] Years { get; }

    /// <summary>Counts, or rates per 100,000 if there are no counts.</summary>
    public double[] Observed { get; }

    /// <summary>Per 100,000.</summary>
    public double[] Rates { get; }

    /// <summary>
    /// The relative scatter of a year's cases, beyond that of a count. It is measured before the fit, in which
    /// reporting could follow every year exactly and leave none.
    /// </summary>
    public double Scatter { get; }

    /// <summary>What turns a year's rate into what was observed.</summary>
    public double ScaleOf(int year) => AreCounts ? Population(year) / CountrySettings.RateBase : 1;

    /// <summary>Steady growth between the years that have a population, and level outside them.</summary>
    public double Population(int year)
    {
        if (!HasPopulation)
            return CountrySettings.RateBase;
        if (populations.TryGetValue(year, out double known))
            return known;

        int before = populations.Keys.LastOrDefault(other => other < year, populations.Keys.First());
        int after = populations.Keys.FirstOrDefault(other => other > year, before);
        double share = after == before ? 0 : (double)(year - before) / (after - before);
        return populations[before] * Math.Pow(populations[after] / populations[before], share);
    }

    /// <summary>Warns if a figure's rate per 100,000 is not a likely multiple of the notifications.</summary>
    public void DoubtSize(CountryFigures figures, Indicator indicator, double rate, (double Least, double Most) likely)
    {
        double ratio = rate / Rates.Average();
        if (ratio >= likely.Least && ratio <= likely.Most)
            return;

        figures.Doubt(
            indicator,
            $"comes to {Number(rate, 3)} per 100,000, which is {Number(ratio, 2)} times the notifications. Check "
                + $"whether it holds people or rates, and of what base; {Option.Column} and {Option.Unit} say so."
        );
    }

    /// <summary>A first or last year may be the end or the start of a real change, and the pandemic was one.</summary>
    private void LeaveOutOutliers(CountryFigures figures, SortedDictionary<int, double> observed)
    {
        // A rate with no population is judged as if it came from very many cases.
        const double ManyPeople = 1e4;
        double CasesPerUnit(int year) => HasPopulation ? Population(year) / CountrySettings.RateBase : ManyPeople;

        var rates = new SortedDictionary<int, double>(
            observed
                .Where(each => !PandemicYears.Contains(each.Key))
                .ToDictionary(each => each.Key, each => each.Value / ScaleOf(each.Key))
        );
        List<int> years = (Outliers.OfRates(CasesPerUnit) with { JudgesEnds = false }).In(rates);
        figures.LeaveOut(Indicator, years, "far from the years on both sides");
        years.ForEach(year => observed.Remove(year));
    }

    /// <summary>A trend leaves second differences alone, and their variance is six times that of the scatter.</summary>
    private double MeasureScatter()
    {
        const double MedianOfAbsoluteNormal = 0.6745;
        int[] usual =
        [
            .. Enumerable.Range(0, Years.Length).Where(i => Rates[i] > 0 && !PandemicYears.Contains(Years[i])),
        ];
        if (usual.Length < LeastYearsForScatter)
            return LeastScatter;

        double[] logs = [.. usual.Select(i => Math.Log(Rates[i]))];
        double bend = logs.Skip(2).Select((third, i) => Math.Abs(third - 2 * logs[i + 1] + logs[i])).Median();
        double ofCounts = AreCounts ? usual.Average(i => 1 / Observed[i]) : 0;
        double variance = Math.Pow(bend / MedianOfAbsoluteNormal, 2) / 6 - ofCounts;
        return Math.Sqrt(Math.Max(LeastScatter * LeastScatter, variance));
    }

    private void DoubtLastYear(CountryFigures figures)
    {
        bool areMany = !AreCounts || Observed[^2] >= 4 * CasesThatRuleOutZero;
        if (areMany && Rates[^1] < PartOfAYear * Rates[^2])
        {
            figures.Doubt(
                Indicator,
                $"falls by {Percent(1 - Rates[^1] / Rates[^2], 2)} in {Exact(Years[^1])}, and was used as it is. If "
                    + $"that is only a part of the year, leave it out with {Option.Years}."
            );
        }
    }

    private SortedDictionary<int, double> WithoutFalseZeros(SortedDictionary<int, double> observed)
    {
        double median = observed.Values.Order().ElementAtOrDefault(observed.Count / 2);
        int[] zeros = [.. observed.Where(each => each.Value == 0).Select(each => each.Key)];
        bool zeroIsPossible = AreCounts && median < CasesThatRuleOutZero;
        if (zeros.Length == 0 || zeroIsPossible)
            return observed;

        string why = AreCounts ? "is taken for a missing report" : "cannot be fitted as a rate; give counts";
        Warn(
            FitWarning.RowsSkipped,
            $"The notifications of {CountryFigures.ListYears(zeros)} were left out, as 0 {why}."
        );
        return new(observed.Where(each => each.Value > 0).ToDictionary());
    }

    private SortedDictionary<int, double> WithPopulation(SortedDictionary<int, double> observed)
    {
        if (!AreCounts || populations.Count == 1)
            return observed;

        bool IsFar(int year) =>
            year < populations.Keys.First() - YearsCarried || year > populations.Keys.Last() + YearsCarried;

        int[] far = [.. observed.Keys.Where(IsFar)];
        if (far.Length > 0)
            Warn(
                FitWarning.RowsSkipped,
                $"The cases of {CountryFigures.ListYears(far)} were left out, as they have no population."
            );
        return new(observed.Where(each => !IsFar(each.Key)).ToDictionary());
    }

    private void Check(Place place)
    {
        if (Years.Length < LeastYears || Observed.Sum() == 0)
            throw TooFew(place);
        if (Years[^1] - Years[0] >= MostYears)
            throw TooLong(place);
        if (Rates.Max() >= CountrySettings.RateBase / 2)
            throw MoreCasesThanPeople(place);
        if (Rates.Max() > HighestLikelyRate || Rates.Max() < LowestLikelyRate)
            Warn(FitWarning.ImplausibleData, $"{HighestRate()}, which no country has. {CheckUnits}");

        int[] gaps = [.. Enumerable.Range(Years[0], Years[^1] - Years[0]).Except(Years)];
        if (gaps.Length > 0)
            Source.Reading.Note($"No notifications are fitted for {CountryFigures.ListYears(gaps)}.");

        int[] lacking = [.. Years.Where(year => AreCounts && !populations.ContainsKey(year))];
        if (lacking.Length > 0)
            Source.Reading.Note(
                $"The population of {CountryFigures.ListYears(lacking)} was taken from the nearest years."
            );
    }

    private static Message CheckUnits =>
        $"Check the units, and give them as in {Option.Unit.Like("population=thousands")} or "
        + $"{Option.Unit.With("rate=per-person")}.";

    private void Warn(string code, Message message) => Source.Reading.Warn(code, message);

    private string HighestRate() => $"The highest notification rate is {Number(Rates.Max(), 3)} per 100,000";

    private static InputException NoCases(CountryFigures figures, Place place)
    {
        string incidence = figures.Has(Indicator.Incidence)
            ? " Incidence is an estimate, and is never fitted; if that column holds notified cases, name it so."
            : "";
        return new(
            place,
            $"no notified cases were found for these rows and years. The country model needs a column \"cases\" "
                + $"with \"population\", or \"rate\"; name one with {Option.Column.Like("cases=HEADER")} or "
                + $"{Option.Column.Like("rate=HEADER")}.{incidence}"
        );
    }

    private static InputException NoPopulation(Place place) =>
        new(
            place,
            $"there are cases, but no population. Add a column \"population\", or give {Option.Population} with a "
                + $"number or a file; a folder of WHO's downloads needs the burden estimates."
        );

    private InputException TooFew(Place place) =>
        new(
            place,
            $"there are notifications for {Count(Years.Length, "year")}, and the country model needs at least "
                + $"{Exact(LeastYears)}, with some cases. Add years, or widen {Option.Years}."
        );

    private InputException TooLong(Place place) =>
        new(
            place,
            $"the notifications run from {Exact(Years[0])} to {Exact(Years[^1])}, and the country model takes at "
                + $"most {Exact(MostYears)} years. Correct the years, or choose some with {Option.Years}."
        );

    private InputException MoreCasesThanPeople(Place place) =>
        new(place, $"the cases are too many for the people. {HighestRate()}. {CheckUnits}");
}
