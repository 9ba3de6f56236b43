using TbCalibrate.Data;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads the keys of a data set. The command line's options pass through here too.</summary>
internal static class DataEntries
{
    private static readonly string[] Keys =
    [
        "file",
        "name",
        .. Option.Of(OptionScope.Data).Select(option => option.Key),
    ];

    public static DataSpec Data(Entry entry)
    {
        Entry file = entry.Only(Keys).Require("file", "\"cases.csv\"");
        return Apply(new(InputFile.Beside(file.File, file.Text), file.Text, file.Place), entry);
    }

    /// <summary>A data set with the keys of an entry laid over it.</summary>
    public static DataSpec Apply(DataSpec data, Entry entry) =>
        data with
        {
            Given = entry.Table.Count > 0 ? [.. data.Given, entry] : data.Given,
            Name = entry["name"]?.Text ?? data.Name,
            Observes = entry[Option.Observes.Key] ?? data.Observes,
            Likelihood = entry[Option.Likelihood.Key] ?? data.Likelihood,
            Population = entry[Option.Population.Key] ?? data.Population,
            DesignEffect = DesignEffect(entry[Option.DesignEffect.Key]) ?? data.DesignEffect,
            Options = ReadOptionEntries.Apply(data.Options, entry),
        };

    private static double? DesignEffect(Entry? effect)
    {
        if (effect is null || effect.Number > 0)
            return effect?.Number;
        throw effect.Error(
            $"{Exact(effect.Number)} is not above 0. Give the factor by which the design inflates variances."
        );
    }
}
