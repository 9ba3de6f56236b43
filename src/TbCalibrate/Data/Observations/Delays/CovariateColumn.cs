using System.Text.RegularExpressions;
using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Gives each of a covariate's levels a name of its own that a formula can carry.</summary>
internal delegate string[] LevelNamer(IReadOnlyList<string> levels);

/// <summary>A column of a design matrix, as a function of a row's value.</summary>
/// <param name="Name">Its part of a parameter's name, such as <c>age</c> or <c>sex.male</c>.</param>
/// <param name="Level">Null for a number.</param>
/// <param name="Of">The entry for a value.</param>
internal sealed record Regressor(string Name, string? Level, Func<double, double> Of);

/// <summary>
/// A column that is read as a covariate: first as a value for each row, then as terms of a regression.
/// </summary>
internal abstract partial class CovariateColumn(Selection selection, Field field)
{
    /// <summary>With this share of numbers, a column's other cells are slips, and not levels.</summary>
    private const double LeastShareOfNumbers = 0.8;

    private const int MostCodedLevels = 8;

    /// <summary>Its header, within any function that is taken of it.</summary>
    public virtual string Name => Field.Name;

    public Field Field { get; } = field;

    /// <summary>The level or the number that others are compared with, once it is settled.</summary>
    public abstract string Reference { get; }

    /// <summary>What a number's ratio is for one of.</summary>
    public virtual string Unit => Covariate.PlainUnit;

    protected Selection Selection => selection;

    /// <summary>What the user gave as the level or the number to compare with.</summary>
    protected string? GivenReference =>
        selection.Options.Reference.FirstOrDefault(each => selection.Table.Named(each.Key) == Field.Column).Value;

    public static CovariateColumn Open(Selection selection, string given, LevelNamer levelNames)
    {
        Match call = Call().Match(given);
        bool isCall = call.Success && !selection.Table.Columns.Any(column => column.Names.Contains(given));
        string function = isCall ? call.Groups["function"].Value : "";

        Column column = selection.Table.Require(isCall ? call.Groups["header"].Value : given, "for a covariate");
        Field field = selection.Take($"covariate {column.Name}", column);
        if (function == "factor" || (!isCall && column.Levels.Length > 0))
            return new LevelCovariate(selection, field, levelNames);
        if (isCall)
            return new NumericCovariate(selection, field, Transform.Named(function, call.Groups["power"].Value));

        var sample = new RowSample(selection);
        if (HoldsNumbers(sample.Texts(column)))
            return new NumericCovariate(selection, field, Transform.None);
        if (sample.HoldsDates(column))
            return new DateCovariate(selection, field);
        return new LevelCovariate(selection, field, levelNames);
    }

    /// <summary>A row's number, or a code for its level. It is null where the row has none.</summary>
    public abstract double? Read(int row);

    /// <summary>Chooses the reference, given the values in the rows that are used.</summary>
    public abstract void Settle(IReadOnlyList<double> values);

    /// <summary>One for a number. For text, one for each level, or for each but the reference.</summary>
    public abstract IEnumerable<Regressor> Regressors(bool withReference);

    /// <summary>A value as the table has it.</summary>
    public abstract object Show(double value);

    protected InputException HasOneValue(string value) =>
        new(
            selection.Name,
            $"the covariate {Quote(Name)} is {value} in every usable row, so it has no ratio. Leave it out."
        );

    private static bool HoldsNumbers(List<string> cells)
    {
        int numbers = cells.Count(cell => (Numbers.Parse(cell, '.') ?? Numbers.Parse(cell, ',')) is not null);
        bool hasManyValues = cells.Distinct().Count() > MostCodedLevels;
        return numbers == cells.Count || (hasManyValues && numbers >= LeastShareOfNumbers * cells.Count);
    }

    [GeneratedRegex(
        @"^(?:(?<function>factor|log|log2|log10|sqrt)\((?<header>.+)\)"
            + @"|(?<function>I)\((?<header>.+)\^(?<power>[2-4])\))$"
    )]
    private static partial Regex Call();
}
