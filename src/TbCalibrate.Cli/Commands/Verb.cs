using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Option = TbCalibrate.Input.Option;

namespace TbCalibrate.Cli.Commands;

/// <summary>One command: what it takes, and how it runs.</summary>
internal abstract class Verb(string name, string summary, params string[] examples)
{
    public string Word => name;

    public IEnumerable<Option> Takes => Options;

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

    /// <summary>Runs the command without a command line.</summary>
    public int Call(string[] words, OptionValues options, Terminal terminal, CancellationToken stop)
    {
        Operand[] operands = [.. Operands];
        if (words.Length > operands.Length || words.Length < operands.Count(operand => !operand.IsOptional))
            throw new InputException($"{name} takes {Wording.List(operands.Select(operand => operand.Name))}.");
        var given = operands.Zip(words).ToDictionary(each => each.First, each => (string[])[each.Second]);
        return Run(new(options, given), terminal, stop);
    }

    protected static void Show(Report report, Arguments given, Terminal terminal) => terminal.Show(report, given);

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
