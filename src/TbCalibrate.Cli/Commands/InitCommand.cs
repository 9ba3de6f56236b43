namespace TbCalibrate.Cli.Commands;

internal sealed class InitCommand()
    : Verb(
        "init",
        "Write a commented problem file that runs as it is, and print it.",
        "init pathway",
        "init transmission cases.xlsx --where iso3=NLD"
    )
{
    private static readonly Operand Model = new(
        "MODEL",
        "A model's name, or by-age for a country by age, in flows and strata."
    );
    private static readonly Operand Data = new("DATA", "A data file. With none, an example is written too.")
    {
        IsOptional = true,
    };

    protected override IEnumerable<Operand> Operands => [Model, Data];

    protected override IEnumerable<Option> Options =>
        [
            Option.Fix,
            Option.Free,
            Option.Set,
            .. Option.Of(OptionScope.Data),
            Option.Out.Described(
                "DIR|FILE.toml",
                "Where the problem file goes. Default here, named after the data or the model."
            ),
        ];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        string? target = given.Options.Text(Option.Out);
        StarterProblem starter = Calibration.Init(given.Text(Model)!, given.Text(Data), given.Options, target);
        starter.Write();

        terminal.Raw(starter.Text);
        string path = starter.ProblemPath;
        string quoted = path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path;
        terminal.Tell($"Wrote {Wording.List(starter.FileNames)}. Next: tbcal fit {quoted}");
        return App.Done;
    }
}
