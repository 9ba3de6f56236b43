namespace TbCalibrate.Cli.Commands;

internal sealed class ReadCommand()
    : Verb(
        "read",
        "Print the tidy table that a fit would see, and what became of each row and column.",
        "read transmission data/netherlands.csv --years 1951-1989",
        "read fits/kampala.toml > tidy.csv"
    )
{
    protected override IEnumerable<Operand> Operands => [ProblemTarget.Target, ProblemTarget.Data];

    protected override IEnumerable<Option> Options =>
        [
            .. ProblemTarget.Options,
            Option.Out.Described("DIR", "Also write read.csv and read.json in this folder."),
            Option.Json,
        ];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        DataReading reading = ProblemTarget.Read(given, needsData: true).Read(stop);
        if (given.Options.Text(Option.Out) is { } folder)
            Report.Of(reading).WriteTo(folder);

        terminal.Raw(given.WantsJson ? reading.ToJson() : reading.ToCsv());
        foreach (string line in reading.Ledger())
            terminal.Tell(line);
        foreach (FitWarning warning in reading.Warnings)
            terminal.Warning(warning);
        return App.Done;
    }
}
