namespace TbCalibrate;

// What a result offers to a statistics package.
public sealed partial class Report
{
    /// <summary>The options that the synopsis names, for a caller who would word them in another way.</summary>
    public IReadOnlyList<Remedy> Remedies { get; private init; } = [];

    private Func<OrderedDictionary<string, Frame>> MakeFrames { get; init; } = () => [];

    /// <summary>The file draws.csv. The synopsis has what must be said wherever the draws are used.</summary>
    public static Report Of(DrawTable draws)
    {
        ArgumentNullException.ThrowIfNull(draws);
        return new("", OneFile("draws.csv", draws.ToCsv()), synopsis => synopsis.Lines(draws.Notes))
        {
            MakeFrames = () =>
                new() { ["draws"] = new(draws.Names, [.. draws.Rows.Select(row => row.Cast<object?>().ToArray())]) },
        };
    }

    /// <summary>
    /// The tidy tables of a fit, a survey, a simulation, draws or a validation, by name. An interval is the one that
    /// the report quotes, and a value that is not determined is null.
    /// </summary>
    public IReadOnlyDictionary<string, Frame> ToFrames() => MakeFrames();
}
