using System.Text.Json;

namespace TbCalibrate.Cli.Serve;

/// <summary>Where a job's problem comes from.</summary>
internal enum Source
{
    Table,
    ProblemFile,
    ParameterFile,
    Claims,
}

/// <summary>What the user has chosen on the page.</summary>
/// <param name="Source">What kind of file the job starts from.</param>
/// <param name="Model">For a table, its model.</param>
/// <param name="File">That file; "." for all the files, as WHO's downloads; or a built-in paper.</param>
/// <param name="Options">The options, as they would be typed.</param>
/// <param name="View">What else the page needs to come back after a reload. The server only keeps it.</param>
internal sealed record Choices(Source Source, string Model, string File, OptionValue[] Options, JsonElement? View)
{
    private static readonly Option[] OfFit =
    [
        Option.Intervals,
        Option.TimeLimit,
        Option.Bootstrap,
        Option.Calibrate,
        Option.Holdout,
    ];

    public static Choices None { get; } = new(Source.Table, "", "", [], null);

    /// <summary>The options of a fit. None of them says where to write.</summary>
    public static IEnumerable<Option> Offered => Option.All.Where(IsOffered);

    public static bool IsOffered(Option option) => option.Scope != OptionScope.Job || OfFit.Contains(option);

    public bool AskTheSameAs(Choices other) =>
        (Source, Model, File) == (other.Source, other.Model, other.File) && Options.SequenceEqual(other.Options);

    public OptionValues Values()
    {
        var values = new OptionValues();
        foreach (OptionValue given in Options)
        {
            Option option = Option.Named(given.Key);
            if (!IsOffered(option))
                throw option.Error("the page does not take this option. Use the tbcal command.");
            values.Add(option, given.Value ?? "");
        }
        return values;
    }
}
