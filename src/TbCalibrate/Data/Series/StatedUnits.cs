using System.Text.RegularExpressions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// The units that a table states away from its headers: in a column of units or of indicators,
/// in its title, or in a note. They apply where neither the user nor the header gives one.
/// </summary>
internal sealed partial class StatedUnits
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private const int RowsSampled = 50;

    private readonly Selection selection;

    /// <summary>Cells that all rows share, which describe the figures themselves.</summary>
    private readonly List<(Column Column, string Text)> cells = [];

    /// <summary>The clauses of titles and notes, which may describe any column.</summary>
    private readonly string[] clauses;

    public StatedUnits(Selection selection)
    {
        this.selection = selection;
        Table table = selection.Table;
        foreach (Column column in table.Columns.Where(IsUnitColumn).Concat(Subject.IndicatorColumns(table)))
        {
            if (selection.OnlyValue(column) is { } text)
                cells.Add((column, text));
        }

        clauses = [.. table.Margins.Prose.SelectMany(text => ClauseEnd().Split(text))];
    }

    /// <summary>Whether the cells say that the figures are rates or counts; null if they say neither.</summary>
    public bool? SayRates
    {
        get
        {
            if (cells.Exists(cell => Units.Per(cell.Text) is not null || Headers.WordsOf(cell.Text).Contains("rate")))
                return true;
            if (cells.Exists(cell => Units.Multiplier(cell.Text) is not null))
                return false;
            return Bases().Count == 1 ? true : null;
        }
    }

    /// <summary>Whether the figures of a month or a quarter are said to be rates for a whole year.</summary>
    public bool SayAnnualised(Field rates)
    {
        string[] texts = [rates.Name, rates.GivenUnit ?? "", .. cells.Select(cell => cell.Text), .. clauses];
        return texts.Any(Annualised().IsMatch);
    }

    public Field ApplyToRates(Field rates, Measure measure)
    {
        if (rates.Per is not null)
            return rates;

        foreach ((Column column, string text) in cells)
        {
            if (Units.Per(text) is null)
                continue;
            selection.Consult(column);
            return Apply(rates, text, $"the column {Quote(column.Name)}");
        }

        // A title may give the base of another column, which shows in its making these figures absurd.
        if (Bases() is not [var only] || !MakesLikely(rates, Headers.Per(only)!.Value, measure))
            return rates;
        return Apply(rates, only, "the title or a note");
    }

    public Field ApplyToCounts(Field counts)
    {
        if (counts.GivenUnit is not null || counts.Multiplier != 1)
            return counts;

        foreach ((Column column, string text) in cells)
        {
            if ((Units.Multiplier(text) > 1 ? text : ScaleIn(text)) is not { } scale)
                continue;
            selection.Consult(column);
            return Apply(counts, scale, $"the column {Quote(column.Name)}");
        }

        // A title that says only "in thousands" above counts and populations leaves open which it means.
        bool hasPopulation = selection.TakenFor(Role.Population) is { } people && people.Column != counts.Column;
        return ApplyFromClauses(counts, clause =>
            !hasPopulation && !OfPopulation().IsMatch(clause) && OfFigures().IsMatch(clause)
        );
    }

    public Field ApplyToPopulation(Field people) =>
        people.GivenUnit is null && people.Multiplier == 1 ? ApplyFromClauses(people, OfPopulation().IsMatch) : people;

    /// <summary>Accounts for the columns of units. One that changes from row to row cannot be applied.</summary>
    public void AccountForColumns()
    {
        foreach (Column column in selection.Unexplained.Where(IsUnitColumn))
        {
            string[] units = [.. selection.Values(column).Where(unit => !Numbers.IsMissing(unit))];
            if (units.DistinctBy(unit => (Units.Per(unit), Units.Multiplier(unit) ?? 1)).Count() < 2)
                continue;
            selection.Doubt(
                column,
                "gives the rows different units",
                $"Convert them to one, or choose one with {Remedies.Where(column, units[0])}."
            );
        }
    }

    private static string? ScaleIn(string text) =>
        Scale().Match(text) is { Success: true } match ? match.Groups["scale"].Value : null;

    /// <summary>A column of units is known by its header, or by a first cell that is nothing but a unit.</summary>
    private bool IsUnitColumn(Column column)
    {
        if (selection.Table.IsNumeric(column))
            return false;
        return Role.Unit.Rank(column) is not null || BareUnit().IsMatch(selection.Text(selection.Rows[0], column));
    }

    private bool MakesLikely(Field rates, double per, Measure measure)
    {
        IEnumerable<string> texts = selection.Rows.Take(RowsSampled).Select(rates.Text);
        double? largest = texts.Max(text => Numbers.Parse(text, '.') ?? Numbers.Parse(text, ','));
        return largest is not { } rate || measure.Likely.Contains(new(rate / per, rate / per));
    }

    private List<string> Bases() =>
        [
            .. clauses
                .SelectMany(clause => Base().Matches(clause))
                .Select(match => match.Value)
                .Where(text => Headers.Per(text) is not null)
                .DistinctBy(Headers.Per),
        ];

    private Field ApplyFromClauses(Field field, Func<string, bool> isAbout)
    {
        string? scale = clauses.Where(isAbout).Select(ScaleIn).FirstOrDefault(found => found is not null);
        return scale is null ? field : Apply(field, scale, "the title or a note");
    }

    private Field Apply(Field field, string unit, string source)
    {
        selection.Reading.Note($"The unit of {Quote(field.Name)} was taken from {source}: {Quote(unit)}.");
        return field.In(unit);
    }

    [GeneratedRegex(@";|\. | and ")]
    private static partial Regex ClauseEnd();

    [GeneratedRegex(@"\b(?:per|por|pour) (?:1[0 ,.]*0|lakh|million|thousand|cent\b)|\(%\)", AnyCase)]
    private static partial Regex Base();

    [GeneratedRegex(@"(?:\bin |\(|, |: )(?<scale>thousands|lakhs|millions)\b(?! of)", AnyCase)]
    private static partial Regex Scale();

    [GeneratedRegex(
        @"^(?:(?:in )?(?:thousands|lakhs|millions)|(?:rate )?per [0-9][0-9 ,.]*\p{L}*|%|percent)$",
        AnyCase
    )]
    private static partial Regex BareUnit();

    [GeneratedRegex(@"\bpop(?:ulations?)?\b|inhabitants", AnyCase)]
    private static partial Regex OfPopulation();

    [GeneratedRegex(@"\b(?:cases|deaths|notifications|numbers?|figures|values|units?)\b|^\W*in |\(", AnyCase)]
    private static partial Regex OfFigures();

    [GeneratedRegex(@"annuali[sz]ed|per[- _]year|person[- _]years?", AnyCase)]
    private static partial Regex Annualised();
}
