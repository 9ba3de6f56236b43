using TbCalibrate.Models.Country;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Refuses what a user could say of a country that would set its figures against each other.</summary>
internal static class CountryRefusals
{
    /// <summary>Two populations that differ by less than this are the same, but for rounding.</summary>
    private const double Rounding = 0.01;

    /// <summary>
    /// Every data set has such a factor, but here the model has its own, from which the share found comes.
    /// </summary>
    public static void RefuseReportingFactor(ProblemSpec spec)
    {
        Message refusal =
            $"the country model has reporting of its own, and a further factor on the notifications would leave the "
            + $"share found and the cases at odds. Fix reported_share, or give what you know of it with "
            + $"{Option.Known}.";
        foreach (string name in (string[])["reporting", $"{CountrySeries.Notifications}.reporting"])
        {
            if (spec.FindParameter(name) is { } factor && factor is not { IsFree: false, Value: 1 })
                throw new InputException(factor.Place, refusal);
            if (spec.ScheduleOf(name) is { } schedule)
                throw new InputException(schedule.Place, refusal);
        }
    }

    public static void RefuseSecondPopulation(ProblemSpec spec, NotifiedCases cases, int firstYear)
    {
        if (!cases.HasPopulation || spec.Settings.GetValueOrDefault(CountrySettings.PopulationName) is not { } stated)
            return;

        double[] people = [.. stated.Items.Select(item => item.Number)];
        foreach (int year in people.Length > 0 ? cases.Years : [])
        {
            double given = people[Math.Min(year - firstYear, people.Length - 1)];
            if (Math.Abs(given / cases.Population(year) - 1) <= Rounding)
                continue;
            throw stated.Error(
                $"the data have {Number(cases.Population(year), 7)} people in {Exact(year)}, and the setting has "
                    + $"{Number(given, 7)}, so rates and counts would disagree. Leave the setting out, or give the "
                    + $"data another population with {Option.Population}."
            );
        }
    }
}
