namespace TbCalibrate.Inference;

/// <summary>Makes one warning of all that have the same code.</summary>
internal static class WarningList
{
    private const string SentenceBreak = ". ";

    /// <summary>Each code keeps the place of its first warning. Merging again changes nothing.</summary>
    public static FitWarning[] Merge(IEnumerable<FitWarning> warnings) =>
        [.. warnings.GroupBy(warning => warning.Code).Select(same => same.Aggregate(Join))];

    private static FitWarning Join(FitWarning first, FitWarning second)
    {
        if (first.Message.Contains(second.Message, StringComparison.Ordinal))
            return first;
        if (second.Message.Contains(first.Message, StringComparison.Ordinal))
            return second;

        Message opening = first.Worded.UpTo(LengthWithoutSharedEnding(first.Message, second.Message));
        return new(first.Code, $"{opening} {second.Worded}")
        {
            File = first.File == second.File ? first.File : null,
            Column = first.Column == second.Column ? first.Column : null,
        };
    }

    /// <summary>Warnings of one kind often close with the same advice, which need be given only once.</summary>
    private static int LengthWithoutSharedEnding(string first, string second)
    {
        for (int at = Break(first, 0); at >= 0; at = Break(first, at + 1))
        {
            if (second.EndsWith(first[at..], StringComparison.Ordinal))
                return at + 1;
        }
        return first.Length;
    }

    private static int Break(string text, int from) => text.IndexOf(SentenceBreak, from, StringComparison.Ordinal);
}
