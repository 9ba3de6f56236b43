namespace TbCalibrate.Cli.Commands;

internal sealed class ExportCommand()
    : Verb(
        "export",
        "Print a fit's estimates as tidy CSV or as a PEtab parameter table, or joint draws of them.",
        "export results/kampala/fit.json --format csv > estimates.csv",
        "export results/kampala/parameters.json --format draws --draws 1000 > draws.csv"
    )
{
    private static readonly Operand Fit = new(
        "FIT.json",
        "A fit.json, or the folder that holds it. For draws, a parameter file too."
    );

    protected override IEnumerable<Operand> Operands => [Fit];

    protected override IEnumerable<Option> Options =>
        [
            Option.Format,
            Option.Draws,
            Option.Range,
            Option.Seed,
            Option.Out.Described("DIR", "Also write it there, as estimates.csv, parameters.tsv or draws.csv."),
        ];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        string? format = given.Options.OneOf(Option.Format, "csv", "petab", "draws");
        if (format == "draws")
            return ExportDraws(given, terminal, stop);
        if (Array.Find([Option.Draws, Option.Range, Option.Seed], given.Options.Has) is { } idle)
            throw idle.Error($"it is for draws alone. Add {Option.Format} draws, or leave it out.");

        bool asPetab = format == "petab";
        FitResult fit = FitResult.Read(Arguments.FitFile(given.Text(Fit)!));
        string table = asPetab ? fit.ToPetab() : fit.ToCsv();
        if (given.Options.Text(Option.Out) is { } folder)
            Report.OfText(asPetab ? "parameters.tsv" : "estimates.csv", table).WriteTo(folder);

        terminal.Raw(table);
        if (asPetab && fit.KnowledgeBeyondPetab() is [_, ..] leftOut)
        {
            string names = Wording.List(leftOut.Select(known => known.Name), most: 6);
            terminal.Tell($"The table cannot hold the outside knowledge of {names}. Add it to PEtab's measurements.");
        }
        foreach (FitWarning warning in fit.Warnings)
            terminal.Warning(warning);
        return App.Done;
    }

    private static int ExportDraws(Arguments given, Terminal terminal, CancellationToken stop)
    {
        CalibrationProblem problem = CalibrationProblem.FromFile(Arguments.FitFile(given.Text(Fit)!));
        DrawTable draws = problem.With(given.Options).Draw(given.Drawing(terminal, stop));
        Report report = Report.Of(draws);
        if (given.Options.Text(Option.Out) is { } folder)
            report.WriteTo(folder);

        // Only a package's call asks for JSON here, and its answer has the notes.
        if (given.WantsJson)
        {
            Show(report, given, terminal);
            return App.Done;
        }
        terminal.Raw(draws.ToCsv());
        foreach (string note in draws.Notes)
            terminal.Tell(note);
        return App.Done;
    }
}
