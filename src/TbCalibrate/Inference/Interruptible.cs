using System.Runtime.ExceptionServices;

namespace TbCalibrate.Inference;

/// <summary>
/// Runs work that writes nothing and has no steps to stop between, such as reading a large workbook.
/// A caller who stops it goes on at once, and the work ends by itself.
/// </summary>
internal static class Interruptible
{
    /// <summary>As much as a main thread has, for deeply nested formulas.</summary>
    private const int StackBytes = 16 << 20;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    /// <summary>A shorter limit still gives a result, of the starting values, which is more use than none.</summary>
    private static readonly TimeSpan ShortestLimit = TimeSpan.FromSeconds(1);

    public static T Run<T>(Func<T> work, FitOptions options)
        where T : class
    {
        bool hasLimit = options.TimeLimit >= ShortestLimit;
        if (!hasLimit && !options.Cancellation.CanBeCanceled && !options.Finish.CanBeCanceled)
            return work();

        T? result = null;
        ExceptionDispatchInfo? fault = null;
        void Work()
        {
            try
            {
                result = work();
            }
            catch (Exception error)
            {
                fault = ExceptionDispatchInfo.Capture(error);
            }
        }

        var thread = new Thread(Work, StackBytes) { IsBackground = true };
        thread.Start();
        while (!thread.Join(Poll))
        {
            options.Cancellation.ThrowIfCancellationRequested();
            options.Finish.ThrowIfCancellationRequested();
            if (hasLimit && options.IsOutOfTime)
                throw new NoFitException(
                    $"The time was up before the data had been read. Give a longer {Option.TimeLimit}."
                );
        }
        options.Cancellation.ThrowIfCancellationRequested();
        fault?.Throw();
        return result!;
    }
}
