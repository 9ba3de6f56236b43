using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The list of models, or one model, as the terminal shows it.</summary>
internal static class ModelSynopsis
{
    public static void Write(ModelListing listing, Synopsis synopsis)
    {
        TextTable models = TextTable.Of(
            listing.Models,
            ("Model", Align.Text, model => model.Name),
            ("About", Align.Prose, model => model.Summary + Credit(model.Paper, model.Reconstruction))
        );
        synopsis.Line("Give a name for its parameters, outputs and data, as in tbcal models pathway.");
        synopsis.Table(models, keepProse: true);
    }

    public static void Write(ModelDescription model, Synopsis synopsis)
    {
        synopsis.Heading($"{model.Name}: {model.Summary}{Credit(model.Paper, isReconstruction: false)}");
        if (model.Caveat is not null)
            synopsis.Line(model.Caveat);

        synopsis.Table(ParameterTable(model.Parameters), keepProse: true);
        if (model.Parameters.Count > 0)
            synopsis.Line(
                "A range holds the plausible values. The limits hold all that TB can be, and a fit keeps inside them "
                    + "unless your own bounds or start say otherwise."
            );
        synopsis.Table(SettingTable(model.Settings), keepProse: true);
        synopsis.Table(QuantityTable("Output", model.Outputs), keepProse: true);
        synopsis.Table(QuantityTable("Derived", model.Derived), keepProse: true);

        synopsis.Line();
        synopsis.Heading("Data that it takes");
        synopsis.Lines(model.Data);
    }

    private static string Credit(string paper, bool isReconstruction)
    {
        if (paper.Length == 0)
            return "";
        return isReconstruction ? $" (reconstructed from {paper})" : $" ({paper})";
    }

    private static TextTable ParameterTable(IEnumerable<ParameterDescription> parameters) =>
        TextTable.Of(
            parameters,
            ("Parameter", Align.Text, parameter => parameter.Name),
            ("Symbol", Align.Text, parameter => parameter.Symbol),
            ("Unit", Align.Text, parameter => parameter.Unit),
            ("Default", Align.Text, parameter => Exact(parameter.Default) + (parameter.FreeByDefault ? ", free" : "")),
            ("Range", Align.Text, DescribeRange),
            ("Source", Align.Text, parameter => parameter.Source),
            ("Limits", Align.Text, parameter => DescribeLimits(parameter.Limits)),
            ("Meaning", Align.Prose, parameter => parameter.Meaning)
        );

    private static string? DescribeRange(ParameterDescription parameter) =>
        parameter.Range is [double low, double high] ? $"{Exact(low)} to {Exact(high)}" : null;

    private static string DescribeLimits(LimitsDescription limits)
    {
        if (double.IsFinite(limits.Upper))
            return $"{Exact(limits.Lower)} to {Exact(limits.Upper)} ({limits.Source})";
        return double.IsFinite(limits.Lower) ? $"{Exact(limits.Lower)} or more ({limits.Source})" : "any";
    }

    private static TextTable SettingTable(IEnumerable<SettingDescription> settings) =>
        TextTable.Of(
            settings,
            ("Setting", Align.Text, setting => setting.Name),
            ("Default", Align.Text, setting => setting.Default),
            ("Meaning", Align.Prose, MeaningWithChoices)
        );

    private static string MeaningWithChoices(SettingDescription setting) =>
        setting.Choices.Count > 0 ? $"{setting.Meaning}: {List(setting.Choices, "or")}" : setting.Meaning;

    private static TextTable QuantityTable(string heading, IEnumerable<QuantityDescription> quantities) =>
        TextTable.Of(
            quantities,
            (heading, Align.Text, quantity => quantity.Name),
            ("Unit", Align.Text, quantity => quantity.Unit),
            ("Meaning", Align.Prose, quantity => quantity.Meaning)
        );
}
