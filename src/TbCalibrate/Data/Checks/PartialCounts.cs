using System.Text.RegularExpressions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Doubts counts whose header, such as "Cases (pulmonary)", says that they are only a part.</summary>
internal static partial class PartialCounts
{
    /// <summary>Words in brackets that give a unit, or say that the counts are whole.</summary>
    private static readonly HashSet<string> Harmless = Headers.WordSet(
        "n no nr number count all forms types ages total absolute notified reported registered persons people in x "
            + "thousands lakhs millions new and relapse cumulative"
    );

    /// <summary>Warns if the unread column beside such counts could hold the rest.</summary>
    public static void Check(Selection selection, Role role, Field counts)
    {
        if (selection.Given(role) is not null || counts.Terms.Count > 1 || !IsQualified(counts.Name))
            return;

        Column[] columns = selection.Table.Columns;
        Column? next = columns.ElementAtOrDefault(Array.IndexOf(columns, counts.Column) + 1);
        if (next is null || !selection.Unexplained.Contains(next) || !CouldBeTheRest(selection, next))
            return;

        selection.Doubt(
            next,
            $"could hold those whom {Quote(counts.Name)} leaves out",
            $"To add them, give {Remedies.Sum(role.Name, counts.Column, next)}; "
                + $"to leave them out, {Remedies.Column(role.Name, counts.Column)}."
        );
    }

    private static bool IsQualified(string header) =>
        Headers.WordsOf(Brackets().Match(header).Value).Any(word => char.IsLetter(word[0]) && !Harmless.Contains(word));

    private static bool CouldBeTheRest(Selection selection, Column column) =>
        selection.Table.IsNumeric(column)
        && !selection.Table.IsShare(column)
        && Measure.Deaths.Count.Rank(column) is null
        && !selection.Rows.Any(row => Numbers.Guess(selection.Text(row, column)) % 1 > 0);

    [GeneratedRegex(@"\([^()]*\)")]
    private static partial Regex Brackets();
}
