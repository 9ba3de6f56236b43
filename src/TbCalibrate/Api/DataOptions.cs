using System.Collections.ObjectModel;
using System.Globalization;
using TbCalibrate.Problems;

namespace TbCalibrate;

/// <summary>The order of day and month in a date such as 03/04/2024.</summary>
public enum DateOrder
{
    /// <summary>The day comes first.</summary>
    DayFirst,

    /// <summary>The month comes first.</summary>
    MonthFirst,
}

/// <summary>What is added up where several rows stand for the same year.</summary>
public enum RowSum
{
    /// <summary>Their counts and their populations: the rows are different people.</summary>
    All,

    /// <summary>Their counts alone: each row repeats the whole population.</summary>
    Counts,
}

/// <summary>How to read a table. Each option is a key of a data set in a problem file, and means the same.</summary>
public sealed record DataOptions
{
    private static readonly ReadOnlyDictionary<string, string> NoPairs = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The model's output that the data measure, such as "mortality".</summary>
    public string? Observes { get; init; }

    /// <summary>The name of the likelihood, such as "negative-binomial".</summary>
    public string? Likelihood { get; init; }

    /// <summary>
    /// Keeps the rows with these values. Where a column is given twice, a row may have either value.
    /// A value may also be a test, such as "&lt;=40", "!=unknown" or "Pvt*". A row must pass every comparison.
    /// </summary>
    public IReadOnlyList<(string Column, string Value)> Where { get; init; } = [];

    /// <summary>Renames or merges the values of columns, by rules such as "M:male,F:female".</summary>
    public IReadOnlyList<(string Column, string Rules)> Recode { get; init; } = [];

    /// <summary>Cuts columns of numbers into bands, at limits such as "15,40".</summary>
    public IReadOnlyList<(string Column, string Limits)> Cut { get; init; } = [];

    /// <summary>The years to fit.</summary>
    public (int First, int Last)? Years { get; init; }

    /// <summary>Years to leave out.</summary>
    public IReadOnlyList<int> SkipYears { get; init; } = [];

    /// <summary>The age bands to read, such as "15-24", or "all".</summary>
    public IReadOnlyList<string> Ages { get; init; } = [];

    /// <summary>The header of the column for each role, where the reader cannot tell.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = NoPairs;

    /// <summary>What the column of a role is in, such as "hours" for "delay".</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = NoPairs;

    /// <summary>The population behind yearly counts, where the table has none.</summary>
    public double? Population { get; init; }

    /// <summary>The path of a table of populations, in place of <see cref="Population"/>.</summary>
    public string? PopulationFile { get; init; }

    /// <summary>The factor by which a survey's design inflates variances.</summary>
    public double? DesignEffect { get; init; }

    /// <summary>Whether, and how, rows of the same year are added up.</summary>
    public RowSum? Sum { get; init; }

    /// <summary>Codes that stand for no value: "999" in any column, or "hiv=9" in one.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>Marks that stand for 0, such as "-".</summary>
    public IReadOnlyList<string> Zero { get; init; } = [];

    /// <summary>Whether to go on without rows that cannot be read. The result names them.</summary>
    public bool SkipBadRows { get; init; }

    /// <summary>The last day on which a diagnosis could be recorded.</summary>
    public DateOnly? StudyEnd { get; init; }

    /// <summary>The columns of risk factors whose effect on the delay is estimated.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>For a covariate that is text, the level that its others are compared with.</summary>
    public IReadOnlyDictionary<string, string> Reference { get; init; } = NoPairs;

    /// <summary>A column, such as the clinic, within each of whose values the patients are not independent.</summary>
    public string? Cluster { get; init; }

    /// <summary>The days beyond which a delay is long, for odds ratios.</summary>
    public double? LongDelay { get; init; }

    /// <summary>The sheet of a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>The decimal mark, '.' or ',', where a file leaves it in doubt.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The order of day and month, where a file leaves it in doubt.</summary>
    public DateOrder? Dates { get; init; }

    /// <summary>The code page of a text file that is not Unicode, such as "windows-1252".</summary>
    public string? Encoding { get; init; }

    /// <summary>The options as a problem file would state them, so that one reader checks both.</summary>
    internal Entry ToKeys()
    {
        var keys = new DataKeys();
        AddChoiceOfRows(keys);
        AddMeaning(keys);
        AddSurveyDesign(keys);
        AddNotation(keys);
        return keys.Entry;
    }

    private static IEnumerable<(string, string)> Pairs(IReadOnlyDictionary<string, string> table) =>
        table.Select(pair => (pair.Key, pair.Value));

    private void AddChoiceOfRows(DataKeys keys)
    {
        keys.Add(Option.Sheet, Sheet);
        keys.AddPairs(Option.Where, Where);
        if (Years is (int first, int last))
            keys.AddList<double>(Option.Years, [first, last]);
        keys.AddList(Option.SkipYears, SkipYears.Select(year => (double)year));
        keys.AddList(Option.Ages, Ages);
        if (SkipBadRows)
            keys.Add(Option.SkipBadRows, true);
    }

    private void AddMeaning(DataKeys keys)
    {
        if (Population is not null && PopulationFile is not null)
            throw new InputException(Option.Population, $"{nameof(PopulationFile)} is given as well. Choose one.");

        keys.Add(Option.Observes, Observes);
        keys.Add(Option.Likelihood, Likelihood);
        keys.AddPairs(Option.Recode, Recode);
        keys.AddPairs(Option.Cut, Cut);
        keys.AddPairs(Option.Column, Pairs(Columns));
        keys.AddPairs(Option.Unit, Pairs(Units));
        keys.Add(Option.Population, Population);
        keys.Add(Option.Population, PopulationFile);
        if (Sum is { } sum)
            keys.Add(Option.Sum, sum == RowSum.All ? "all" : "counts");
    }

    private void AddSurveyDesign(DataKeys keys)
    {
        keys.Add(Option.DesignEffect, DesignEffect);
        keys.Add(Option.Cluster, Cluster);
        keys.Add(Option.LongDelay, LongDelay);
        keys.Add(Option.StudyEnd, StudyEnd?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));
        keys.AddList(Option.Covariate, Covariates);
        keys.AddPairs(Option.Reference, Pairs(Reference));
    }

    private void AddNotation(DataKeys keys)
    {
        keys.AddList(Option.Missing, Missing);
        keys.AddList(Option.Zero, Zero);
        keys.Add(Option.Decimal, DecimalMark?.ToString());
        keys.Add(Option.Encoding, Encoding);
        if (Dates is { } order)
            keys.Add(Option.Dates, order == DateOrder.DayFirst ? "dmy" : "mdy");
    }
}
