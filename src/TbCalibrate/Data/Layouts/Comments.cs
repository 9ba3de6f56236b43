using System.Text.RegularExpressions;

namespace TbCalibrate.Data;

/// <summary>The rows of a grid that are comments.</summary>
internal static partial class Comments
{
    /// <summary>One dash or two stand for a missing value.</summary>
    private const int ShortestRule = 3;

    /// <summary>
    /// A comment opens with "# ", or is a lone cell that opens with "#". Markdown's fences, ruled lines
    /// and Qualtrics' row of import codes count as comments too.
    /// </summary>
    public static bool Is(Grid grid, int row)
    {
        ReadOnlySpan<byte> first = grid.Bytes(row, 0);
        if (first.StartsWith("# "u8) || first.StartsWith("```"u8) || first.StartsWith("{\"ImportId"u8))
            return true;
        if (IsRule(first.IsEmpty ? grid.Bytes(row, 1) : first) && !grid.Row(row).Any(HasLetterOrDigit))
            return true;
        return first.StartsWith((byte)'#') && grid.FilledWidth(row) == 1 && !Numbers.IsMissing(grid.Text(row, 0));
    }

    /// <summary>A row's text, with its cells joined again where a separator in the prose had split it.</summary>
    public static string Text(Grid grid, int row) =>
        string.Join(grid.Separator + " ", grid.Row(row)[..grid.FilledWidth(row)]).TrimStart('#', ' ');

    /// <summary>Whether a text calls the data a reconstruction, and does not just deny that they are one.</summary>
    public static bool SaysReconstructed(string text) =>
        Denial().Replace(text, "").Contains("reconstruct", StringComparison.OrdinalIgnoreCase);

    /// <summary>The margins that the rows above a header make.</summary>
    public static Margins Above(Grid grid, int header)
    {
        ILookup<bool, int> byComment = Enumerable.Range(0, header).ToLookup(row => Is(grid, row));
        return new()
        {
            Lines = [.. byComment[false].Select(row => (grid.Line(row), RowReason.Margin("above the header")))],
            Titles = [.. byComment[false].Select(row => Text(grid, row))],
            Comments = [.. byComment[true].Select(row => Text(grid, row)).Where(HasLetterOrDigit)],
        };
    }

    private static bool HasLetterOrDigit(string text) => text.Any(char.IsLetterOrDigit);

    private static bool IsRule(ReadOnlySpan<byte> cell) =>
        cell.Length >= ShortestRule && !cell.ContainsAnyExcept("-=_+:"u8);

    [GeneratedRegex(
        @"(?:(?<!\p{L})(?:not|no|non|un|never|nor|neither|nothing|none|without|rather than|instead of)|n['’]t)"
            + @"(?:[\s_-]+(?:an?|the|any|been|from|is|are|was|were|here|of|it|them|simulated|modelled|or))*"
            + @"[\s_-]*reconstruct",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Denial();
}
