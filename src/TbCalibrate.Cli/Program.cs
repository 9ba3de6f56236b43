using System.Runtime.InteropServices;
using System.Text;
using TbCalibrate.Cli;
using TbCalibrate.Cli.Commands;
using TbCalibrate.Cli.Serve;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
using WindowsConsole? console = WindowsConsole.Open();

using StreamWriter output = Utf8Writer(Console.OpenStandardOutput());
using StreamWriter errors = Utf8Writer(Console.OpenStandardError());
Terminal terminal = Terminal.ForConsole(output, errors);
using ProgressDisplay? progress = terminal.Progress;
return App.Run(args is [] && DoubleClick.StartedThis ? [ServeCommand.Name] : args, terminal, stop.Token);

// The first Ctrl-C lets the work stop between steps, so that no result is half written; a second one kills.
void Interrupt(PosixSignalContext signal)
{
    bool waitsForTyping = args.Contains("-") && !Console.IsInputRedirected;
    signal.Cancel = !stop.IsCancellationRequested && !waitsForTyping;
    stop.Cancel();
}

static StreamWriter Utf8Writer(Stream stream) =>
    new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { AutoFlush = true, NewLine = "\n" };
