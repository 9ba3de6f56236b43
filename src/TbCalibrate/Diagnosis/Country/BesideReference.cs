using TbCalibrate.Data;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>Sets a country's incidence, deaths and fall beside WHO's, and says what lies behind a difference.</summary>
internal sealed class BesideReference(CountryData data, Trajectories course)
{
    /// <summary>Figures differ if either is outside the other's interval, and they are this far apart.</summary>
    private const double NotableRatio = 1.1;

    /// <summary>WHO gives no interval for a fall, so falls differ if they are this far apart.</summary>
    private const double NotableFall = 0.1;

    private readonly CountryFigures figures = data.Figures;

    /// <summary>The latest year that has both notifications and an estimate of incidence to set them beside.</summary>
    public static int? YearOf(CountryData data, Indicator estimate)
    {
        bool IsFitted(int year) => year >= data.Cases.Years[0] && year <= data.Cases.Years[^1];
        return data.Figures[estimate].Keys.Where(IsFitted).Cast<int?>().LastOrDefault();
    }

    public static YearlyValue[] Estimates(CountryFigures figures, Indicator estimate)
    {
        Indicator[] ends = [.. estimate.Ends];
        return
        [
            .. figures[estimate]
                .Select(each => new YearlyValue(
                    each.Key,
                    each.Value,
                    figures.In(each.Key, ends[0]),
                    figures.In(each.Key, ends[1])
                )),
        ];
    }

    /// <param name="fall">The fitted fall in incidence from 2015 to the year of <see cref="YearOf"/>.</param>
    public ReferenceComparison[] All(YearlyValue? fall)
    {
        ReferenceComparison?[] all = [Incidence(), Deaths(), fall is null ? null : Fall(fall)];
        return [.. all.OfType<ReferenceComparison>()];
    }

    private static bool Differ(YearlyValue one, YearlyValue other)
    {
        static bool IsOutside(YearlyValue figure, YearlyValue of) => figure.Value < of.Low || figure.Value > of.High;

        bool areFar = Math.Abs(Math.Log(one.Value / other.Value)) > Math.Log(NotableRatio);
        return areFar && (IsOutside(one, other) || IsOutside(other, one));
    }

    private static string Change(double ratio) =>
        ratio > 1 ? $"rose by {Percent(ratio - 1, 2)}" : $"fell by {Percent(1 - ratio, 2)}";

    private ReferenceComparison? Compare(
        string measure,
        Indicator estimate,
        Band? band,
        Func<YearlyValue, YearlyValue, string> why
    )
    {
        if (band is null || YearOf(data, estimate) is not { } year)
            return null;

        var fitted = YearlyValue.At(band, course.IndexOf(year), year);
        YearlyValue reference = Estimates(figures, estimate).First(each => each.Year == year);
        return new()
        {
            Measure = measure,
            Fitted = fitted,
            Reference = reference,
            Difference = reference.Value > 0 && Differ(fitted, reference) ? why(fitted, reference) : null,
        };
    }

    private ReferenceComparison? Incidence() =>
        Compare(ReferenceComparison.Incidence, Indicator.Incidence, course.Incidence, WhyIncidence);

    private ReferenceComparison? Deaths() =>
        figures.HasEnds(Indicator.Deaths)
            ? Compare(ReferenceComparison.Deaths, Indicator.Deaths, course.Deaths, WhyDeaths)
            : null;

    private string WhyIncidence(YearlyValue fitted, YearlyValue reference)
    {
        int index = course.IndexOf(fitted.Year);
        double found = course.FoundShare.Estimate[index];
        double reported = course.TreatmentsReported!.Estimate[index];
        double implied = course.Notifications.Estimate[index] / reference.Value;
        return $"The other estimate implies that {Percent(implied, 2)} of cases are notified. The fit has "
            + $"{Percent(found, 2)}: {Percent(found / reported, 2)} are treated, and {Percent(reported, 2)} of those "
            + "reported.";
    }

    private string WhyDeaths(YearlyValue fitted, YearlyValue reference)
    {
        string basis = data.Basis.Has(Measured.RegisteredDeaths)
            ? "The fit follows the recorded deaths, which leave out late effects of old TB, and adds its own with HIV."
            : "No register holds the fit's deaths, which follow from its untreated cases and the treatment outcomes.";
        double cases = course.IncidentCases!.Estimate[course.IndexOf(fitted.Year)];
        if (figures.In(fitted.Year, Indicator.Incidence) is not (> 0 and double incidence))
            return basis;

        double otherCases = cases * incidence / course.Incidence.Estimate[course.IndexOf(fitted.Year)];
        return $"In the fit {Percent(fitted.Value / cases, 2)} of cases die, and in the other estimate "
            + $"{Percent(reference.Value / otherCases, 2)}. {basis}";
    }

    private ReferenceComparison? Fall(YearlyValue fall)
    {
        const int BaseYear = Milestone.BaseYear;
        if (figures.In(BaseYear, Indicator.Incidence) is not (> 0 and double start))
            return null;

        double ratio = figures[Indicator.Incidence][fall.Year] / start;
        double Since(Band band) => band.Estimate[course.IndexOf(fall.Year)] / band.Estimate[course.IndexOf(BaseYear)];
        double notified = Since(course.Notifications);
        string why =
            $"The notification rate {Change(notified)}. In the fit the share of cases found "
            + $"{Change(Since(course.FoundShare))}, and the other estimate implies that it {Change(notified / ratio)}.";
        return new()
        {
            Measure = ReferenceComparison.Fall,
            Fitted = fall,
            Reference = new(fall.Year, 1 - ratio),
            Difference = Math.Abs(fall.Value - (1 - ratio)) > NotableFall ? why : null,
        };
    }
}
