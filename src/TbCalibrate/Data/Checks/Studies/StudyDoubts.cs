using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Doubts a table of studies: its unread bounds, its unit, and which of its delays was taken.</summary>
internal static class StudyDoubts
{
    private const double LongestMedian = 730;

    /// <summary>A study's longest delay can be this many times its median.</summary>
    private const double WidestBounds = 50;

    public static void Check(Selection selection, StudiesRead read)
    {
        CheckSpreads(selection, read);
        CheckCentres(selection, read.Rows);
        CheckWhichDelay(selection, read.Delays);
    }

    /// <summary>How to read two columns that lie round each study's figure; null if no two do.</summary>
    public static Message? BoundsRemedy(Selection selection, StudyColumns delay)
    {
        if (BoundsRound(selection, delay) is not var (low, high))
            return null;

        Remedy As(string first, string second) => Remedies.Column(first, low).And(Remedies.Column(second, high));
        return $"Give {As("q1", "q3")} for quartiles, {As("ci_low", "ci_high")} for a 95% interval, "
            + $"or {As("min", "max")} for a range.";
    }

    private static (Column Low, Column High)? BoundsRound(Selection selection, StudyColumns delay) =>
        DelayDoubts.FindBounds(selection, delay.Centre.Field, WidestBounds);

    /// <summary>Unread bounds round the medians would give a spread to the studies that lack one.</summary>
    private static void CheckSpreads(Selection selection, StudiesRead read)
    {
        bool someLackSpread = read.Rows.Exists(row => row.Summaries[0] is { Spread: null });
        if (someLackSpread && BoundsRound(selection, read.Delays[0]) is var (low, high))
            selection.Doubt(
                low,
                $"with {Quote(high.Name)} lies round each study's figure",
                BoundsRemedy(selection, read.Delays[0])!
            );
    }

    private static void CheckCentres(Selection selection, List<StudyRow> rows)
    {
        bool IsOdd(StudySummary? summary) => summary?.Centre is < 1 or > LongestMedian;

        List<string> odd = [.. rows.Where(row => Array.Exists(row.Summaries, IsOdd)).Select(row => Quote(row.Name))];
        if (odd.Count == 0)
            return;
        selection.WarnImplausible(
            $"the typical delay is under a day or over two years in {List(odd, most: 5)}. Check the unit, which "
                + $"{Option.Unit.Like("delay=UNIT")} or a column \"unit\" can give; if a figure is a code, give it "
                + $"to {Option.Missing}."
        );
    }

    /// <summary>A delay that is not named as the patient's is a guess where the review has others.</summary>
    private static void CheckWhichDelay(Selection selection, List<StudyColumns> delays)
    {
        Column centre = delays[0].Centre.Field.Column;
        Role? role = selection.Roles.FirstOrDefault(each => selection.TakenFor(each)?.Column == centre);
        if (
            role is null
            || selection.Given(role) is not null
            || delays.Count > 1
            || StudyHeaders.DelayOf(centre) == StudyDelay.Patient
        )
            return;

        bool IsRival(Column column) =>
            StudyHeaders.IsCentre(column)
            && StudyHeaders.DelayOf(column) != StudyDelay.Unnamed
            && StudyHeaders.DelayOf(column) != StudyHeaders.DelayOf(centre);
        Column[] rivals = [.. selection.Unexplained.Where(IsRival)];
        Statistic kind = StudyRoles.Patient.Concat(StudyRoles.System).First(each => each.Value == role).Key;
        if (role == StudyRoles.Patient[kind])
            selection.GuessColumn(role, rivals);
        else if (rivals is [var other, ..])
            selection.GuessColumn(role, [], new(other.Name, Remedies.Column(StudyRoles.Patient[kind].Name, other)));
    }
}
