using System.Text.Json.Serialization;
using TbCalibrate.Models;
using TbCalibrate.Problems;

namespace TbCalibrate;

/// <summary>A model in one line, with the paper that it follows and whether it had to be reconstructed.</summary>
public sealed record ModelSummary(string Name, string Summary, string Paper, bool Reconstruction)
{
    /// <summary>Whether its equations are the user's own, so that a table is not enough to fit it.</summary>
    [JsonIgnore]
    public bool NeedsProblemFile => Name == Catalogue.CustomName;
}

/// <summary>The models that there are.</summary>
public sealed record ModelListing(IReadOnlyList<ModelSummary> Models)
{
    internal static ModelListing All =>
        new([
            .. Catalogue.Models.Select(entry => new ModelSummary(
                entry.Name,
                entry.Summary,
                entry.Paper,
                entry.IsReconstruction
            )),
        ]);
}

/// <summary>
/// A parameter as <c>tbcal models</c> lists it. The range is the plausible one;
/// the minimum and the maximum are what the model allows.
/// </summary>
public sealed record ParameterDescription(
    string Name,
    string Symbol,
    string Unit,
    double Default,
    double Minimum,
    double Maximum,
    double[]? Range,
    string Source,
    bool FreeByDefault,
    string Meaning,
    LimitsDescription Limits
);

/// <summary>What a parameter can be for TB, and on what ground.</summary>
public sealed record LimitsDescription(double Lower, double Upper, string Source)
{
    internal static LimitsDescription Of(ParameterDefinition parameter) =>
        new(
            Math.Max(parameter.Lower, parameter.Limits.Low),
            Math.Min(parameter.Upper, parameter.Limits.High),
            parameter.Limits == TbLimits.None ? "the model's" : parameter.Limits.Basis
        );
}

/// <summary>A choice that a model offers, which is not a number to estimate.</summary>
public sealed record SettingDescription(string Name, string Default, IReadOnlyList<string> Choices, string Meaning);

/// <summary>An output or a derived quantity.</summary>
public sealed record QuantityDescription(string Name, string Unit, string Meaning);

/// <summary>All that a user needs to know of a model, at its default settings or at given ones.</summary>
public sealed record ModelDescription(
    string Name,
    string Summary,
    string Paper,
    string? Caveat,
    IReadOnlyList<ParameterDescription> Parameters,
    IReadOnlyList<SettingDescription> Settings,
    IReadOnlyList<QuantityDescription> Outputs,
    IReadOnlyList<QuantityDescription> Derived,
    IReadOnlyList<string> Data
)
{
    internal static ModelDescription Of(Subproblem subproblem)
    {
        ModelEntry entry = Catalogue.Find(subproblem.Spec.Model!)!;
        Model model = subproblem.Model!;
        return new(
            entry.Name,
            entry.Summary,
            entry.Paper,
            entry.Caveat,
            [.. model.Parameters.Select(parameter => Describe(parameter, model))],
            [.. subproblem.Settings.Select(Describe)],
            [.. model.Outputs.Select(output => new QuantityDescription(output.Name, output.Unit, output.Meaning))],
            [.. model.Derived.Select(derived => new QuantityDescription(derived.Name, derived.Unit, derived.Meaning))],
            [.. KindsOfData(model).Select(Describe)]
        );
    }

    private static ParameterDescription Describe(ParameterDefinition parameter, Model model) =>
        new(
            parameter.Name,
            parameter.Symbol,
            parameter.Unit,
            parameter.Default,
            parameter.Lower,
            parameter.Upper,
            parameter.Range is { } range ? [range.Low, range.High] : null,
            ValueSources.OfDefault(parameter.Source),
            parameter.FreedBy?.Invoke(model.Outputs[0].Name) ?? false,
            parameter.Meaning,
            LimitsDescription.Of(parameter)
        );

    private static SettingDescription Describe(Setting setting)
    {
        string value = setting.Value switch
        {
            double number => Wording.Exact(number),
            string word => word,
            _ => "a table",
        };
        return new(setting.Name, value, setting.Choices, setting.Meaning);
    }

    /// <summary>A model with no outputs is waiting for the user's formulas.</summary>
    private static IEnumerable<DataKind> KindsOfData(Model model)
    {
        if (model.Outputs.Count == 0)
            return [DataKind.Formula];
        return model.Outputs.Select(output => output.Kind).Where(kind => kind != DataKind.None).Distinct();
    }

    private static string Describe(DataKind kind) =>
        kind switch
        {
            DataKind.Yearly => "A yearly series: year with cases and population, or with a rate, "
                + "or with an estimate and its low and high bounds. WHO's files work as downloaded.",
            DataKind.Visits => "Visit counts: doctors with patients, or one row a patient with doctors.",
            DataKind.DaysByDoctors =>
                $"Days by doctors ({Option.Observes.Flag} days): doctors with patients, mean_days and sd_days, or one "
                    + $"row a patient with doctors and days.",
            DataKind.Delays => "Delays: delay (a number or a range) with any of unit, censored and patients; "
                + "or low and high; or start_date and end_date.",
            DataKind.Journeys => "One row a visit: patient and provider, with visit or date. "
                + $"Or one row a patient, with columns for each visit ({Option.Visits.Flag}).",
            DataKind.Studies => "One row a study: patients with median and q1, q3 or min, max; or with mean and sd. "
                + "Columns such as system_median add the health-system delay.",
            _ => "Any table: a column of values, a time where the model has one, "
                + "and the columns that the formula names.",
        };
}
