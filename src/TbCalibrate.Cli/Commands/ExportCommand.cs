namespace TbCalibrate.Cli.Commands;

internal sealed class ExportCommand()
    : Verb(
        "export",
        "Print a fit's estimates as tidy CSV or as a PEtab parameter table.",
        "export results/kampala/fit.json --format csv > estimates.csv"
    )
{
    private static readonly Operand Fit = new("FIT.json", "A fit.json, or the folder that holds it.");

    protected override IEnumerable<Operand> Operands => [Fit];

    protected override IEnumerable<Option> Options =>
        [Option.Format, Option.Out.Described("DIR", "Also write it there, as estimates.csv or parameters.tsv.")];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        bool asPetab = given.Options.OneOf(Option.Format, "csv", "petab") == "petab";
        FitResult fit = FitResult.Read(Arguments.FitFile(given.Text(Fit)!));
        string table = asPetab ? fit.ToPetab() : fit.ToCsv();
        if (given.Options.Text(Option.Out) is { } folder)
            Report.OfText(asPetab ? "parameters.tsv" : "estimates.csv", table).WriteTo(folder);

        terminal.Raw(table);
        foreach (FitWarning warning in fit.Warnings)
            terminal.Warning(warning);
        return App.Done;
    }
}
