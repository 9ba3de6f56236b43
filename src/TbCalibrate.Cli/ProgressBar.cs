namespace TbCalibrate.Cli;

/// <summary>For a screen: one line that is drawn over itself.</summary>
internal sealed class ProgressBar(TextWriter screen, int width)
    : ProgressDisplay(quietFor: TimeSpan.FromMilliseconds(500), period: TimeSpan.FromMilliseconds(100))
{
    private const int LongestBar = 40;

    /// <summary>Ctrl-C leaves "^C" after the line.</summary>
    private const int EchoOfInterrupt = 2;

    private int drawnLength;

    /// <summary>A line that reached the last column would wrap, and could not be drawn over.</summary>
    private int LongestLine => width - 1;

    protected override void Show(FitProgress progress, TimeSpan elapsed)
    {
        string opening = $"{progress.Stage} [";
        string count = $"{progress.Done}/{progress.Total}";
        string closing = $"] {count}, {elapsed.TotalSeconds:F0} s";
        int barLength = Math.Clamp(LongestLine - opening.Length - closing.Length, 0, LongestBar);
        int filled = (int)((long)barLength * progress.Done / Math.Max(1, progress.Total));
        string bar = new string('#', filled).PadRight(barLength, '-');

        string line = Wording.Printable(opening + bar + closing).PadRight(drawnLength);
        drawnLength = Math.Min(line.Length, LongestLine);
        screen.Write("\r" + line[..drawnLength]);
    }

    protected override void Erase()
    {
        if (drawnLength == 0)
            return;
        string blank = new(' ', Math.Min(drawnLength + EchoOfInterrupt, LongestLine));
        screen.Write($"\r{blank}\r");
        drawnLength = 0;
    }
}
