using System.Text.RegularExpressions;

namespace TbCalibrate.Data;

/// <summary>Which delay a column of a review is about, as its header says.</summary>
internal enum StudyDelay
{
    Unnamed,
    Patient,
    System,

    /// <summary>The total, or a delay to diagnosis or treatment.</summary>
    Other,
}

/// <summary>Keeps a median or a mean with its own spread, where a review gives several delays.</summary>
internal static partial class StudyHeaders
{
    public static StudyDelay DelayOf(Column column)
    {
        if (RowSample.HasWord(column, "total", "overall", "diagnostic", "diagnosis", "treatment"))
            return StudyDelay.Other;
        if (RowSample.HasWord(column, "system", "hsd", "hs", "provider"))
            return StudyDelay.System;
        return RowSample.HasWord(column, "patient", "pd") ? StudyDelay.Patient : StudyDelay.Unnamed;
    }

    public static bool IsCentre(Column column) => Centre().IsMatch(column.Name);

    /// <summary>The headers that a statistic has if they are written as its median's or mean's is.</summary>
    public static Role Beside(Column centre, Role role, IEnumerable<string> words)
    {
        string bare = Spread().Replace(centre.Name, "");
        IEnumerable<string> headers = words.Select(word => Headers.Key(Centre().Replace(bare, word)));
        return new(role.Name, IsCentre(centre) ? string.Join(' ', headers) : "");
    }

    /// <summary>A column that names no delay belongs to the nearest median or mean on its left.</summary>
    public static bool GoTogether(Table table, Column centre, Column column)
    {
        if (DelayOf(column) != StudyDelay.Unnamed)
            return DelayOf(column) == DelayOf(centre)
                || (DelayOf(centre), DelayOf(column)) == (StudyDelay.Unnamed, StudyDelay.Patient);

        Column? nearest = Array.FindLast(table.Columns, other => other.Index < column.Index && IsCentre(other));
        return nearest is null || DelayOf(nearest) == DelayOf(centre);
    }

    [GeneratedRegex("median|mean", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Centre();

    [GeneratedRegex(
        @"[(\[][^()\[\]]*(?:IQR|range|SD|SE|CI|Q1|min)[^()\[\]]*[)\]]|± *S[DE]M?",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Spread();
}
