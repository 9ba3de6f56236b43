using TbCalibrate.Formulas;
using TbCalibrate.Models.Country;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>A country's problem as it could have been stated before the origin of a forecast.</summary>
/// <remarks>
/// The data are read again, so that no notification, survey, death or driving figure of a later year is seen. What the
/// user said of later years goes too, and so does what they said of values that depend on where the data end.
/// </remarks>
internal static class EarlierCountry
{
    public static Problem Before(int origin, CountryData country, CountryModel model)
    {
        ProblemSpec stated = EarlierProblem.HoldSchedules(country.Stated, lastKnown: origin - 1);
        bool Stays(string name) => !model.DependsOnLastYear(name, origin);
        bool NamesOnlyWhatStays(Formula formula) =>
            formula.References().All(each => Stays(each.Name) && DefinitionStays(each.Name));
        bool DefinitionStays(string name) =>
            !stated.Derived.TryGetValue(name, out Formula? definition) || NamesOnlyWhatStays(definition);

        ProblemSpec earlier = stated with
        {
            Data = [.. stated.Data.Select(data => Cut(data, origin))],
            Settings = CutSeries(stated.Settings, origin - model.Data.FirstYear),
            Parameters = new(stated.Parameters.Where(each => Stays(each.Key))),
            Derived = new(stated.Derived.Where(each => NamesOnlyWhatStays(each.Value))),
            Knowledge = [.. stated.Knowledge.Where(known => NamesOnlyWhatStays(known.Of))],
        };
        return Problem.Load(earlier, country.Tables).KnownBefore(origin);
    }

    private static DataSpec Cut(DataSpec data, int origin)
    {
        (double first, double last) = data.Options.Years ?? (0, origin);
        return data with { Options = data.Options with { Years = (first, Math.Min(last, origin - 1)) } };
    }

    private static OrderedDictionary<string, Entry> CutSeries(OrderedDictionary<string, Entry> stated, int years)
    {
        OrderedDictionary<string, Entry> settings = new(stated);
        foreach (string name in CountrySettings.SeriesNames.Where(stated.ContainsKey))
            settings[name] = stated[name] with { Value = stated[name].Items.Take(years).ToList() };
        return settings;
    }
}
