namespace TbCalibrate.Data;

/// <summary>What the user wrote about changing one column, each text as it was typed.</summary>
internal sealed record ColumnRules(string Column, IReadOnlyList<string> Rules);

/// <summary>Rows whose cell in a column is one of some values. Each may be any <see cref="ValueTest"/>.</summary>
internal sealed record Filter(string Column, IReadOnlyList<string> Values);

/// <summary>What the user says that several rows for one year, or one value, mean.</summary>
internal enum Summing
{
    /// <summary>Each row has its own people: the counts and the populations are added.</summary>
    All,

    /// <summary>Each row repeats the whole population: only the counts are added.</summary>
    Counts,
}

/// <summary>What the user said about a table: which part to read, and how to settle what it leaves in doubt.</summary>
internal sealed record ReadOptions
{
    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public char? DecimalMark { get; init; }

    public bool? DayFirst { get; init; }

    public IReadOnlyList<Filter> Where { get; init; } = [];

    /// <summary>Headers by role.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>Units by role, such as thousands for the population.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = new Dictionary<string, string>();

    /// <summary>By a column's header, rules that give its values other names, such as "M:male".</summary>
    public IReadOnlyList<ColumnRules> Recode { get; init; } = [];

    /// <summary>By a column's header, the limits at which its numbers are cut into bands.</summary>
    public IReadOnlyList<ColumnRules> Cut { get; init; } = [];

    /// <summary>Codes that stand for no value: 999 in any column, or hiv=9 in one.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>Marks that stand for 0, such as a dash.</summary>
    public IReadOnlyList<string> Zero { get; init; } = [];

    public bool SkipBadRows { get; init; }

    public (double First, double Last)? Years { get; init; }

    public IReadOnlyList<double> SkipYears { get; init; } = [];

    public Summing? Sum { get; init; }

    /// <summary>Age bands to read.</summary>
    public IReadOnlyList<Interval> Ages { get; init; } = [];

    /// <summary>The last day on which the end of a delay could be recorded.</summary>
    public DateOnly? StudyEnd { get; init; }

    /// <summary>The headers of the risk factors whose effects on a delay are estimated.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>By a covariate's header, the level that its others are compared with.</summary>
    public IReadOnlyDictionary<string, string> Reference { get; init; } = new Dictionary<string, string>();

    /// <summary>The header of a column within each of whose values the patients are not independent.</summary>
    public string? Cluster { get; init; }

    /// <summary>The days beyond which a delay is long, for odds ratios.</summary>
    public double? LongDelay { get; init; }

    /// <summary>Whether answers that pile up on weeks or months are taken as they stand.</summary>
    public bool IgnoresHeaping { get; init; }

    /// <summary>
    /// Whether a survey's table of exclusions is wanted: a delay that ends before it starts is then left out and not
    /// refused, and a missing date is named.
    /// </summary>
    public bool CountsFaultyDates { get; init; }

    /// <summary>The role by which a remedy names the delay. In a survey, "delay" would be all of them.</summary>
    public string? DelayCalled { get; init; }

    /// <summary>
    /// The headers that several readings of one file name between them, so that they share one table.
    /// </summary>
    public IEnumerable<string>? SharedHeaders { get; init; }

    /// <summary>The columns of each visit, in a table with a row for each patient.</summary>
    public string? Visits { get; init; }

    public bool ChoosesYears => Years is not null || SkipYears.Count > 0;

    public bool Keeps(double time)
    {
        if (Years is { } years && (time < years.First || time > years.Last))
            return false;
        return !SkipYears.Contains(time);
    }
}
