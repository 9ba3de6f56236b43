using System.Text.RegularExpressions;

namespace TbCalibrate.Formulas;

/// <summary>A name with any choice of strata that follows it in square brackets, as in <c>risk[0-4]</c>.</summary>
internal readonly partial record struct SelectedName(string Stem, string? Selector)
{
    public static SelectedName Parse(string name)
    {
        int open = name.IndexOf('[', StringComparison.Ordinal);
        return open >= 0 && name[^1] == ']' ? new(name[..open], name[(open + 1)..^1]) : new(name, null);
    }

    /// <summary>The one spelling of a name, which has no spaces round its punctuation.</summary>
    public static string Tidy(string name) => SpacedPunctuation().Replace(name, "$1");

    public override string ToString() => Selector is null ? Stem : Tidy($"{Stem}[{Selector}]");

    [GeneratedRegex(@"\s*([][,=|])\s*")]
    private static partial Regex SpacedPunctuation();
}
