using System.CommandLine;
using System.CommandLine.Invocation;
using TbCalibrate.Cli.Commands;

namespace TbCalibrate.Cli;

/// <summary>
/// The command line: parses it, runs one command, and turns whatever is thrown into a message and an exit status.
/// </summary>
internal static class App
{
    public const int Done = 0;
    public const int NoResult = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    private const string Description =
        "Fits tuberculosis models to field data.\n\nExample:\n  tbcal init pathway\n  tbcal fit pathway.toml";

    public static int Run(string[] args, Terminal terminal, CancellationToken stop)
    {
        var root = new RootCommand(Description);
        foreach (Verb verb in Verbs())
            root.Subcommands.Add(verb.Build(terminal, stop));

        try
        {
            if (args.Length > 0)
                return Invoke(root, args, terminal);
            Invoke(root, ["--help"], terminal);
            return BadInput;
        }
        catch (Exception error)
        {
            terminal.Error(ErrorReport.Describe(error));
            if (args.Contains(Input.Option.Json.Flag))
                terminal.RawIfPossible(ErrorReport.ToJson(error));
            if (Environment.GetEnvironmentVariable("TBCAL_DEBUG") == "1")
                terminal.Errors.WriteLine(error);
            return ExitStatus(error);
        }
    }

    private static Verb[] Verbs() =>
        [
            new ServeCommand(),
            new FitCommand(),
            new SurveyCommand(),
            new ReadCommand(),
            new InitCommand(),
            new ModelsCommand(),
            new SimulateCommand(),
            new ReachCommand(),
            new ValidateCommand(),
            new CompareCommand(),
            new CoverageCommand(),
            new SensitivityCommand(),
            new BatchCommand(),
            new MergeCommand(),
            new ExportCommand(),
            new Calls.CallCommand(Verbs),
        ];

    private static int Invoke(RootCommand root, string[] args, Terminal terminal)
    {
        // A file whose name begins with @ is a file, and no list of further arguments.
        ParseResult parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
            throw Usage.Error(parsed);

        var configuration = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            Output = terminal.Output,
            Error = terminal.Errors,
            ProcessTerminationTimeout = null,
        };
        return parsed.Invoke(configuration);
    }

    public static int ExitStatus(Exception error) =>
        error switch
        {
            InputException => BadInput,
            OperationCanceledException => Interrupted,
            _ => NoResult,
        };
}
