using System.Runtime.InteropServices;

namespace TbCalibrate.Cli.Serve;

/// <summary>Tells a double click on the program from its name typed in a terminal.</summary>
internal static class DoubleClick
{
    /// <summary>Windows gives such a program a console of its own, whereas a terminal's has the shell too.</summary>
    public static bool StartedThis =>
        OperatingSystem.IsWindows()
        && !Console.IsInputRedirected
        && !Console.IsOutputRedirected
        && GetConsoleProcessList(new uint[1], 1) == 1;

    [DllImport("kernel32.dll")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint GetConsoleProcessList([Out] uint[] processes, uint room);
}
