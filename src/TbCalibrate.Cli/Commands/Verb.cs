using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Option = TbCalibrate.Input.Option;

namespace TbCalibrate.Cli.Commands;

/// <summary>One command: what it takes, and how it runs.</summary>
internal abstract class Verb(string name, string summary, params string[] examples)
{
    protected abstract IEnumerable<Operand> Operands { get; }

    protected abstract IEnumerable<Option> Options { get; }

    public Command Build(Terminal terminal, CancellationToken stop)
    {
        var command = new Command(name, summary);
        var syntax = new Syntax(Operands, Options);
        syntax.AddTo(command);
        command.Options.Add(new HelpOption { Action = new HelpWithExamples(examples, terminal.Width) });
        command.SetAction(parsed => Run(syntax.Read(parsed), terminal, stop));
        return command;
    }

    /// <summary>Shows a result as JSON or for a reader.</summary>
    protected static void Show(Report report, Arguments given, Terminal terminal)
    {
        if (given.WantsJson)
            terminal.Raw(report.Json);
        else
            terminal.Show(given.Options.Has(Option.Verbose) ? report.FullSynopsis : report.Synopsis);
    }

    /// <summary>Stores a result with its page, and shows it.</summary>
    protected static void Deliver(Report report, string folder, Arguments given, Terminal terminal)
    {
        string page = report.WriteTo(folder);
        Show(report, given, terminal);
        terminal.Tell($"Wrote {page} and the files beside it.");
    }

    protected abstract int Run(Arguments given, Terminal terminal, CancellationToken stop);

    private sealed class HelpWithExamples(string[] examples, int width) : SynchronousCommandLineAction
    {
        private const int LeastWidth = 40;

        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction { MaxWidth = Math.Max(LeastWidth, width) }.Invoke(parseResult);
            TextWriter output = parseResult.InvocationConfiguration.Output;
            output.WriteLine(examples.Length > 1 ? "Examples:" : "Example:");
            foreach (string example in examples)
                output.WriteLine("  tbcal " + example);
            return App.Done;
        }
    }
}
