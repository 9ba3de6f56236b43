using System.Globalization;
using TbCalibrate.Data;
using TbCalibrate.Models.Country;
using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// Makes the series that drive the model from a country's figures: smooth, and with a value in every year.
/// </summary>
internal sealed class DrivingSeries(CountryShares shares, NotifiedCases cases, int firstYear)
{
    /// <summary>A year's value is a mean over this many years on either side, with weights that fall to none.</summary>
    private const int Reach = 3;

    /// <summary>Some of those born abroad were infected in the country, so imports are never nearly all.</summary>
    private const double HighestForeignShare = 0.85;

    private IEnumerable<int> Years => Enumerable.Range(firstYear, cases.Years[^1] - firstYear + 1);

    /// <summary>Each series that the figures give, by the name of its setting.</summary>
    public OrderedDictionary<string, double[]> All()
    {
        OrderedDictionary<string, double[]> series = [];
        void Add(string name, IEnumerable<double>? values)
        {
            if (values is not null)
                series[name] = [.. values.Select(Round)];
        }

        if (cases.HasPopulation)
            series[CountrySettings.PopulationName] = Population();
        Add(CountrySettings.HivShareName, HivShare());
        Add(CountrySettings.SuccessName, Smooth(shares.Success, shares.Evaluated));
        Add(CountrySettings.DiedName, Smooth(shares.Died, shares.Evaluated));
        Add(CountrySettings.ImportsName, Imports());
        return series;
    }

    /// <summary>More digits would only swell the parameter file.</summary>
    private static double Round(double value) =>
        double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private double[] Population()
    {
        double[] people = [.. Years.Select(year => Math.Ceiling(cases.Population(year)))];
        int[] fast = [.. Years.Where(year => CountrySettings.OutrunsModel(people, year - firstYear))];
        if (fast.Length > 0)
        {
            cases.Source.Reading.Note(
                $"Around {CountryFigures.ListYears(fast)} the population changes faster than births and deaths can, "
                    + $"so the model's rate of entry was held at a limit."
            );
        }
        return people;
    }

    private IEnumerable<double>? HivShare()
    {
        if (Smooth(shares.Hiv) is not { } smooth)
            return null;

        int measured = shares.Hiv.Keys.First();
        double Rise(int year) => year < measured ? CountrySettings.HivRise(year, measured) : 1;
        double[] held = HoldTo(
            CountrySettings.HighestHivShare,
            smooth,
            "HIV's share of cases",
            "the model allows no more"
        );
        return held.Zip(Years, (share, year) => Rise(year) * share);
    }

    private IEnumerable<double>? Imports()
    {
        if (Smooth(shares.Foreign) is not { } smooth || smooth.Max() == 0)
            return null;

        double[] rates = Smooth(new(cases.Years.Zip(cases.Rates).ToDictionary()))!;
        double[] held = HoldTo(
            HighestForeignShare,
            smooth,
            "The share of cases imported",
            "some born abroad were infected here"
        );
        return held.Zip(rates, (share, rate) => share * rate);
    }

    private double[] HoldTo(double highest, double[] values, string what, string reason)
    {
        int[] over = [.. Years.Where(year => values[year - firstYear] > highest)];
        if (over.Length > 0)
        {
            cases.Source.Reading.Note(
                $"{what} was held to {Percent(highest)} in {CountryFigures.ListYears(over)}, as {reason}. "
                    + $"The figures reach {Percent(values.Max(), 2)}."
            );
        }
        return [.. values.Select(value => Math.Min(value, highest))];
    }

    /// <summary>Null if there are no values. Gaps are bridged by straight lines, and the ends are held level.</summary>
    private double[]? Smooth(SortedDictionary<int, double> values, Func<int, double?>? sizeOf = null)
    {
        if (values.Count == 0)
            return null;

        bool hasSizes = sizeOf is not null && values.Keys.All(year => sizeOf(year) > 0);
        double Weight(int year, int centre) =>
            (hasSizes ? sizeOf!(year)!.Value : 1) * Math.Max(0, Reach - Math.Abs(year - centre));

        double Mean(int centre) =>
            values.Sum(each => Weight(each.Key, centre) * each.Value) / values.Keys.Sum(year => Weight(year, centre));

        var line = new FixedPolyline(values.Keys.Select(year => (double)year), values.Keys.Select(Mean));
        return [.. Years.Select(year => line.At(year))];
    }
}
