using System.CommandLine;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using TbCalibrate.Reports;
using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Cli.Commands;

internal sealed class ModelsCommand()
    : Verb("models", "List the models, or describe one.", "models", "models pathway --set form=logistic")
{
    private readonly Argument<string?> modelName = Arguments.Word("MODEL", "The model to describe.", optional: true);

    protected override IEnumerable<Symbol> Takes => [modelName, Shared.Set, Shared.Json];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        bool asJson = given.Flag(Shared.Json);
        if (given.Text(modelName) is not { } name)
        {
            ShowAll(terminal, asJson);
            return App.Done;
        }

        var bare = new ProblemSpec(Catalogue.Require(name, "").Name, "");
        Problem problem = Problem.Load(Shared.Overrides(given).Apply(bare), toFit: false);
        ModelDescription model = ModelDescription.Of(problem.Root);
        if (asJson)
            terminal.Raw(Json.Write(model));
        else
            Show(model, terminal);
        return App.Done;
    }

    private static void ShowAll(Terminal terminal, bool asJson)
    {
        if (asJson)
        {
            terminal.Raw(Json.Write(ModelListing.All));
            return;
        }
        TextTable models = TextTable.Of(
            ModelListing.All.Models,
            ("Model", Align.Text, model => model.Name),
            ("About", Align.Prose, model => model.Summary + Credit(model.Paper, model.Reconstruction))
        );
        terminal.Line("Give a name for its parameters, outputs and data, as in tbcal models pathway.");
        terminal.Table(models, keepProse: true);
    }

    private static void Show(ModelDescription model, Terminal terminal)
    {
        terminal.Heading($"{model.Name}: {model.Summary}{Credit(model.Paper, isReconstruction: false)}");
        if (model.Caveat is not null)
            terminal.Line(model.Caveat);

        terminal.Table(ParameterTable(model.Parameters), keepProse: true);
        if (model.Parameters.Count > 0)
            terminal.Line(
                "A range holds the plausible values. The limits hold all that TB can be, and a fit keeps inside them "
                    + "unless your own bounds or start say otherwise."
            );
        terminal.Table(SettingTable(model.Settings), keepProse: true);
        terminal.Table(QuantityTable("Output", model.Outputs), keepProse: true);
        terminal.Table(QuantityTable("Derived", model.Derived), keepProse: true);

        terminal.Line();
        terminal.Heading("Data that it takes");
        terminal.Lines(model.Data);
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
