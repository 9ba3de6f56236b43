using System.Runtime.InteropServices;
using System.Text;

namespace TbCalibrate.Cli;

/// <summary>
/// Has a Windows console show UTF-8 and obey escape codes, which the classic one does only when asked. The console
/// outlives the program, so it is left as it was found.
/// </summary>
internal sealed class WindowsConsole : IDisposable
{
    private const int StandardOutput = -11;
    private const int StandardError = -12;
    private const uint VirtualTerminalProcessing = 4;

    private readonly uint codePage = GetConsoleOutputCP();
    private readonly Stack<(nint Screen, uint Mode)> modes = [];

    private WindowsConsole()
    {
        // This fails where there is no console, and then nothing depends on it.
        _ = SetConsoleOutputCP((uint)Encoding.UTF8.CodePage);
        foreach (nint screen in Screens())
        {
            if (GetConsoleMode(screen, out uint mode) && SetConsoleMode(screen, mode | VirtualTerminalProcessing))
                modes.Push((screen, mode));
        }
    }

    /// <summary>Whether escape codes would show as text, as before Windows 10 or in the legacy console.</summary>
    public static bool LacksEscapeCodes =>
        OperatingSystem.IsWindows()
        && Screens().Any(screen => GetConsoleMode(screen, out uint mode) && (mode & VirtualTerminalProcessing) == 0);

    /// <summary>Null on any other system.</summary>
    public static WindowsConsole? Open() => OperatingSystem.IsWindows() ? new() : null;

    public void Dispose()
    {
        foreach ((nint screen, uint mode) in modes)
            _ = SetConsoleMode(screen, mode);
        _ = SetConsoleOutputCP(codePage);
    }

    private static nint[] Screens() => [GetStdHandle(StandardOutput), GetStdHandle(StandardError)];

    [DllImport("kernel32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern nint GetStdHandle(int device);

    [DllImport("kernel32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool GetConsoleMode(nint screen, out uint mode);

    [DllImport("kernel32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool SetConsoleMode(nint screen, uint mode);

    [DllImport("kernel32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint GetConsoleOutputCP();

    [DllImport("kernel32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool SetConsoleOutputCP(uint codePage);
}
