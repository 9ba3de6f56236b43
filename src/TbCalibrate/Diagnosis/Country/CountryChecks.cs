using MathNet.Numerics.Statistics;
using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>Holds a country's fit against its register of deaths, and its projection against the forecast.</summary>
internal static class CountryChecks
{
    /// <summary>A register is followed if the fit's median error is under this.</summary>
    public const double RegisterTolerance = 0.15;

    /// <summary>Under this many deaths a year, chance alone often gives a median error above the tolerance.</summary>
    private const double FewDeaths = 30;

    /// <summary>The projection parts from the forecast where one is this many times the other.</summary>
    private const double NotableRatio = 1.2;

    /// <summary>
    /// With fewer cases a year, chance moves the smoother by that much, and only its interval counts.
    /// </summary>
    private const double FewCases = 100;

    /// <summary>The median of |fitted / recorded − 1|; null if no recorded deaths were fitted.</summary>
    public static double? RegisterError(FittedProblem fitted, CountryData data)
    {
        if (Register(data) is not { } register)
            return null;

        int set = fitted.Problem.Data.Index().First(each => each.Item.Name == register.Name).Index;
        return fitted.Fits[set].Expected.Zip(Observed(register), (fit, seen) => Math.Abs(fit / seen - 1)).Median();
    }

    public static IEnumerable<FitWarning> Warnings(CountryData data, Trajectories course, CountryReport report)
    {
        if (report.RegisterError is >= RegisterTolerance and double error)
            yield return RegisterIsNotFollowed(error, Register(data)!, data);
        if (PartingOfTheWays(course, report) is { } parting)
            yield return parting;
    }

    private static CountrySeries? Register(CountryData data) =>
        data.Basis.Series.FirstOrDefault(each => each.Measured == Measured.RegisteredDeaths);

    private static double[] Observed(CountrySeries series) =>
        ((SeriesLikelihood)series.Observations.Likelihood).Series.Observed;

    private static FitWarning RegisterIsNotFollowed(double error, CountrySeries register, CountryData data)
    {
        double usual = Observed(register).Median();
        bool areCounts = !data.Figures.Has(Indicator.Mortality) || data.Figures.Has(Indicator.Deaths);
        Message advice =
            areCounts && usual < FewDeaths
                ? Message.Of(
                    $"With about {Number(usual, 2)} a year, chance alone gives such gaps, so read the fit as an "
                        + $"average."
                )
                : Message.Of(
                    $"Quote the register. If it is better than assumed, give {Option.Fix.Like("deaths.sigma=SD")}."
                );
        return new(
            FitWarning.LackOfFit,
            $"The fitted deaths are {Percent(error, 2)} from the recorded deaths in a middling year. {advice}"
        );
    }

    private static FitWarning? PartingOfTheWays(Trajectories course, CountryReport report)
    {
        double Projected(YearlyValue forecast) => course.Notifications.Estimate[course.IndexOf(forecast.Year)];
        bool areMany = !(course.NotifiedCases?.Estimate[course.IndexOf(report.LastYear)] < FewCases);
        bool Parts(YearlyValue forecast) =>
            Projected(forecast) < forecast.Low
            || Projected(forecast) > forecast.High
            || (areMany && Math.Abs(Math.Log(Projected(forecast) / forecast.Value)) > Math.Log(NotableRatio));

        YearlyValue? last = report.NotificationForecast.LastOrDefault(each =>
            each.Year <= course.Years[^1] && Parts(each)
        );
        if (last is null)
            return null;
        return new(
            FitWarning.PoorForecast,
            $"The model projects {Number(Projected(last), 3)} notifications per 100,000 in {Exact(last.Year)}, "
                + $"and the smoother of the series forecasts {Number(last.Value, 3)}. The milestones and the cases "
                + $"averted come from the model, so they may be too "
                + $"{(Projected(last) < last.Value ? "hopeful" : "gloomy")} of the trend. Give what you know of it "
                + $"with {Option.Known} future_trend_change."
        );
    }
}
