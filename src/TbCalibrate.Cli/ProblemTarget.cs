using TbCalibrate.Models;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Cli;

/// <summary>Tells a problem file from a model's name with its data, and catches the usual slips between them.</summary>
internal static class ProblemTarget
{
    public static ProblemSpec Read(string target, string? data, bool needsData)
    {
        bool looksLikeFile = Path.HasExtension(target) || Path.Exists(target);
        bool isFile = data is null && Catalogue.Find(target) is null && looksLikeFile;
        return isFile ? FromFile(target) : FromModel(target, data, needsData);
    }

    private static ProblemSpec FromFile(string path)
    {
        if (
            Path.GetExtension(path).ToLowerInvariant()
            is ".csv"
                or ".tsv"
                or ".xlsx"
                or ".xls"
                or ".dta"
                or ".sav"
                or ".zsav"
        )
        {
            throw new InputException(
                $"{path} is data, and needs a model before it, as in tbcal fit pathway {path}. tbcal models lists them."
            );
        }
        return ProblemFile.Read(path);
    }

    private static ProblemSpec FromModel(string name, string? data, bool needsData)
    {
        if (Path.GetExtension(name) is ".toml" or ".json")
        {
            throw new InputException(
                $"{name} names its own data, so {Quote(data!)} is one word too many. "
                    + "Leave it out, or give a model's name with the data."
            );
        }
        ModelEntry model = Catalogue.Require(name, "");
        if (name == Catalogue.CustomName)
        {
            throw new InputException(
                $"A {name} model's equations are in a problem file. Write one with tbcal init {name}, and give that."
            );
        }
        if (needsData && data is null)
        {
            throw new InputException(
                $"The {name} model needs a data file after its name. For an example, run tbcal init {name}."
            );
        }
        return new(model.Name, "") { Data = data is null ? [] : [new(data, data, "")] };
    }
}
