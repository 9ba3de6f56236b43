using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using System.Runtime.InteropServices;
using TbCalibrate.Cli.Serve;

namespace TbCalibrate.Cli.Commands;

internal sealed class ServeCommand()
    : Verb(
        Name,
        "Open a page in your browser that does the usual jobs. No data leave this computer.",
        "serve",
        "serve --port 8080 --no-browser"
    )
{
    public const string Name = "serve";

    protected override IEnumerable<Operand> Operands => [];

    protected override IEnumerable<Option> Options => [Option.Port, Option.NoBrowser];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        int port = given.Options.Whole(Option.Port) ?? 0;
        if (port is < 0 or > IPEndPoint.MaxPort)
            throw Option.Port.Error("this is no port. Give a number from 1024 to 65535, or leave it out.");

        using var jobs = new Jobs();

        // Closing the window ends the program at once, and must leave no patient's data behind.
        using var closing = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => jobs.Dispose());
        using var server = new LocalServer(port, new Routes(jobs).Answer);

        terminal.Raw(server.Address + "\n");
        terminal.Tell(
            "The page is at that address. Keep this window open while you work. To end, download your results, "
                + "and then close it or press Ctrl-C."
        );
        if (!given.Options.Has(Option.NoBrowser))
            OpenBrowser(server.Address, terminal);

        stop.WaitHandle.WaitOne();
        return App.Done;
    }

    private static void OpenBrowser(string address, Terminal terminal)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            terminal.Tell("No browser could be opened. Copy the address into one.");
        }
    }
}
