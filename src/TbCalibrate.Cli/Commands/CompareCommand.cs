namespace TbCalibrate.Cli.Commands;

internal sealed class CompareCommand()
    : Verb(
        "compare",
        "Compare fits of the same data: AIC, AICc, BIC and likelihood-ratio tests.",
        "compare results/netherlands/fit.json results/netherlands-ar1/fit.json"
    )
{
    private static readonly Operand Fits = new("FIT.json", "Two or more fit.json files, or the folders that hold them.")
    {
        IsRepeatable = true,
    };

    protected override IEnumerable<Operand> Operands => [Fits];

    protected override IEnumerable<Option> Options => [Option.Out, Option.Json];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        string[] paths = [.. given.Texts(Fits).Select(Arguments.FitFile)];
        if (paths.Length < 2)
            throw new InputException("A comparison needs two fits or more. Add another fit.json.");

        // A fit goes by its folder's name, unless another has the same.
        bool namesDiffer = paths.DistinctBy(Arguments.NameOf).Count() == paths.Length;
        string NameOf(string path) => namesDiffer ? Arguments.NameOf(path) : path;
        Comparison result = Calibration.Compare([.. paths.Select(path => (NameOf(path), FitResult.Read(path)))]);
        Deliver(Report.Of(result), given.Folder("compare"), given, terminal);
        return App.Done;
    }
}
