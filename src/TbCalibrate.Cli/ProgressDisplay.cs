using System.Diagnostics;

namespace TbCalibrate.Cli;

/// <summary>
/// Shows the latest progress at a steady pace, so that even one long task is never silent.
/// It stays hidden for work that is soon done.
/// </summary>
internal abstract class ProgressDisplay(TimeSpan quietFor, TimeSpan period) : IProgress<FitProgress>, IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock turn = new();
    private FitProgress? latest;
    private Timer? timer;

    public void Report(FitProgress value)
    {
        lock (turn)
        {
            latest = value;
            timer ??= new(_ => Tick(), state: null, quietFor, period);
        }
    }

    /// <summary>Makes way for other output, until there is further progress.</summary>
    public void Clear()
    {
        lock (turn)
        {
            latest = null;
            Erase();
        }
    }

    public void Dispose()
    {
        Clear();
        timer?.Dispose();
    }

    protected abstract void Show(FitProgress progress, TimeSpan elapsed);

    protected virtual void Erase() { }

    private void Tick()
    {
        lock (turn)
        {
            if (latest is { } progress)
                Show(progress, clock.Elapsed);
        }
    }
}

/// <summary>For a pipe or a log: a line now and then.</summary>
internal sealed class ProgressLog(TextWriter log, TimeSpan period) : ProgressDisplay(quietFor: period, period)
{
    private const int UsualSeconds = 10;

    public ProgressLog(TextWriter log)
        : this(log, TimeSpan.FromSeconds(UsualSeconds)) { }

    protected override void Show(FitProgress progress, TimeSpan elapsed)
    {
        string seconds = $"{elapsed.TotalSeconds:F0}";
        string count = $"{progress.Done} of {progress.Total}";
        log.WriteLine(Wording.Printable($"{progress.Stage}: {count} done, after {seconds} s."));
    }
}
