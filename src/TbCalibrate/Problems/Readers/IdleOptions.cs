namespace TbCalibrate.Problems;

/// <summary>Refuses the options that only other kinds of table take, since here they could do nothing.</summary>
internal static class IdleOptions
{
    private const string Series = "yearly series";
    private const string Delays = "the delay model";

    private static readonly (Option Option, string For, Func<DataSpec, bool> IsGiven)[] OfSomeTables =
    [
        (Option.Population, Series, data => data.Population is not null),
        (Option.Ages, Series, data => data.Options.Ages.Count > 0),
        (Option.StudyEnd, Delays, data => data.Options.StudyEnd is not null),
        (Option.Covariate, "the delay models", data => data.Options.Covariates.Count > 0),
        (Option.Reference, "the delay models", data => data.Options.Reference.Count > 0),
        (Option.LongDelay, Delays, data => data.Options.LongDelay is not null),
        (Option.Heaping, Delays, data => data.Options.IgnoresHeaping),
        (Option.Cluster, "patients' delays and visits to providers", data => data.Options.Cluster is not null),
        (Option.Visits, "the providers model", data => data.Options.Visits is not null),
    ];

    /// <param name="data">The data set.</param>
    /// <param name="taken">Those of these options that its reader takes.</param>
    public static void Refuse(DataSpec data, params IEnumerable<Option> taken)
    {
        foreach ((Option option, string kind, Func<DataSpec, bool> isGiven) in OfSomeTables)
        {
            if (isGiven(data) && !taken.Contains(option))
                throw new InputException(
                    data.Place,
                    $"{option} applies to {kind} only, and not to this table. Leave it out."
                );
        }
    }
}
