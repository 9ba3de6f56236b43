using System.Text.RegularExpressions;

namespace TbCalibrate.Data;

/// <summary>A test of a cell, as an option writes it: male, Pvt*, &lt;=40, 15-40 or !=unknown.</summary>
internal abstract partial record ValueTest
{
    private const string Denial = "!=";

    /// <summary>Whether it only rules cells out, so that several on one column must all hold.</summary>
    public virtual bool Narrows => false;

    public virtual bool ReadsNumbers => false;

    /// <summary>The value that it names outright, which is a slip if no cell has it.</summary>
    public virtual Same? Names => null;

    /// <summary>
    /// Text that some cell has is that text, whatever else it could mean: a band may be called "&lt;15".
    /// </summary>
    public static ValueTest Parse(string text, ColumnCells cells)
    {
        text = cells.AsCell(text);
        if (cells.Has(text))
            return new Same(text);
        if (text.StartsWith(Denial, StringComparison.Ordinal))
            return new Other(Parse(text[Denial.Length..], cells));
        if (text.StartsWith('*') || text.EndsWith('*'))
            return new Like(text.Trim('*'), MayOpenOtherwise: text[0] == '*', MayGoOn: text[^1] == '*');
        return (ValueTest?)ParseComparison(text) ?? (ValueTest?)ParseRange(text) ?? new Same(text);
    }

    public abstract bool Passes(string cell, ColumnCells cells);

    private static Comparison? ParseComparison(string text)
    {
        Match match = SignAndLimit().Match(text.Replace("≥", ">=").Replace("≤", "<="));
        if (!match.Success)
            return null;

        string limit = match.Groups["limit"].Value;
        double? number = Numbers.Parse(limit, '.');
        int? day = IsoDate().IsMatch(limit) ? Dates.Parse(limit, dayFirst: true) : null;
        if ((number ?? day) is not { } value)
            return null;
        return new(match.Groups["sign"].Value == "<", match.Groups["equal"].Success, value, IsDate: number is null);
    }

    private static Between? ParseRange(string text)
    {
        Interval? range = Interval.Parse(text, part => Numbers.Parse(part, '.'));
        if (range is not { } ends || ends.Low == ends.High)
            return null;
        return new(new(IsBelow: false, !ends.ExcludesLow, ends.Low), new(IsBelow: true, !ends.ExcludesHigh, ends.High));
    }

    [GeneratedRegex(@"^(?<sign>[<>])(?<equal>=)?\s*(?<limit>.+)$")]
    private static partial Regex SignAndLimit();

    [GeneratedRegex("^[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}$")]
    private static partial Regex IsoDate();

    /// <summary>The same text in any case, or the same number written otherwise.</summary>
    internal sealed record Same(string Text) : ValueTest
    {
        private readonly double? number = Numbers.Parse(Text, '.');

        public override Same Names => this;

        public override bool Passes(string cell, ColumnCells cells) =>
            cell.Equals(Text, StringComparison.OrdinalIgnoreCase)
            || (number is not null && cells.Number(cell) == number);
    }

    private sealed record Other(ValueTest Test) : ValueTest
    {
        public override bool ReadsNumbers => Test.ReadsNumbers;

        /// <summary>Leaving out the empty cells is no slip where there are none.</summary>
        public override Same? Names => Test.Names is { Text.Length: > 0 } named ? named : null;

        public override bool Narrows => true;

        public override bool Passes(string cell, ColumnCells cells) => !Test.Passes(cell, cells);
    }

    /// <summary>A star stands for any text, but never for a missing value.</summary>
    private sealed record Like(string Text, bool MayOpenOtherwise, bool MayGoOn) : ValueTest
    {
        public override bool Passes(string cell, ColumnCells cells)
        {
            if (cells.IsMissing(cell))
                return false;
            if (MayOpenOtherwise && MayGoOn)
                return cell.Contains(Text, StringComparison.OrdinalIgnoreCase);
            return MayGoOn
                ? cell.StartsWith(Text, StringComparison.OrdinalIgnoreCase)
                : cell.EndsWith(Text, StringComparison.OrdinalIgnoreCase);
        }
    }

    private sealed record Between(Comparison Low, Comparison High) : ValueTest
    {
        public override bool ReadsNumbers => true;

        public override bool Passes(string cell, ColumnCells cells) =>
            Low.Passes(cell, cells) && High.Passes(cell, cells);
    }

    /// <summary>A missing value is neither above nor below anything. A band must lie wholly on one side.</summary>
    internal sealed record Comparison(bool IsBelow, bool AllowsEqual, double Limit, bool IsDate = false) : ValueTest
    {
        public override bool ReadsNumbers => true;

        public override bool Narrows => true;

        public override bool Passes(string cell, ColumnCells cells)
        {
            if (cells.IsMissing(cell))
                return false;
            if (IsDate)
                return Holds(cells.Day(cell));

            Interval range = cells.Range(cell);
            return Holds(range.Low) == Holds(range.High) ? Holds(range.Low) : throw cells.Straddles(cell, Limit);
        }

        private bool Holds(double value) => value == Limit ? AllowsEqual : value < Limit == IsBelow;
    }
}
