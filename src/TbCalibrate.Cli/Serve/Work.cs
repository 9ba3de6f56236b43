namespace TbCalibrate.Cli.Serve;

/// <summary>A fit or a plan, under way or done.</summary>
internal sealed class Work : IProgress<FitProgress>
{
    private readonly Action finish;
    private readonly Action abandon;

    public Work(JobFolder folder, Func<FitOptions, Product> make)
    {
        // Neither has a timer or a handle to dispose of.
        CancellationTokenSource finishing = new();
        CancellationTokenSource abandoning = new();
        finish = finishing.Cancel;
        abandon = abandoning.Cancel;

        var control = new FitOptions
        {
            Progress = this,
            Finish = finishing.Token,
            Cancellation = abandoning.Token,
        };
        Done = folder.Run(() => make(control));
    }

    public Task<Product> Done { get; }

    public Product? Product => Done.IsCompletedSuccessfully ? Done.Result : null;

    public FitProgress? Progress { get; private set; }

    public void Report(FitProgress value) => Progress = value;

    /// <summary>Ends it early, with what is known.</summary>
    public void Finish() => finish();

    public void Abandon()
    {
        abandon();
        finish();
    }
}
