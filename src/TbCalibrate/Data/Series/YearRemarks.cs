using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Acts on the words beside a column's years. A part of a year or a target is left out from among whole years.
/// Any other words are remarked on, so that none is dropped unread.
/// </summary>
internal sealed class YearRemarks
{
    private readonly Selection selection;
    private readonly Dictionary<string, Remarked> remarks = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> toldOf = new(StringComparer.OrdinalIgnoreCase);
    private readonly bool needsWholeYears;
    private readonly bool hasWholeYears;
    private readonly bool haveSameWords;

    public YearRemarks(Selection selection, Column column, bool needsWholeYears)
    {
        this.selection = selection;
        this.needsWholeYears = needsWholeYears;
        string[] labels =
        [
            .. selection.Values(column).Where(label => !Numbers.IsMissing(label) && !Headers.IsTotal(label)),
        ];
        foreach (string label in labels)
        {
            if (YearRemark.Bare(label) != label && YearRemark.Split(label) is var (year, words))
                remarks[label] = new(year, words, Read(words, year));
        }
        ForgetPartsThatMakeYears();

        hasWholeYears = labels.Any(label => remarks.GetValueOrDefault(label)?.IsUnlikeOthers != true);
        haveSameWords = remarks.Count == labels.Length && remarks.Values.DistinctBy(each => each.Words).Count() == 1;
    }

    /// <summary>Whether a row with this label is kept. If not, it is skipped for its reason.</summary>
    public bool Keeps(int row, string label)
    {
        if (!remarks.TryGetValue(label, out Remarked? remarked))
            return true;

        if (remarked.IsUnlikeOthers && hasWholeYears)
        {
            string kind =
                remarked.Remark.Meaning == YearMeaning.Part ? "a part of a year" : "a year that was not observed";
            selection.Skip(row, RowReason.Unusable($"of {kind}, {Quote(label)}"));
            return false;
        }

        if (toldOf.Add(remarked.Words))
            Tell(label, remarked);
        return true;
    }

    /// <summary>A survey or a cohort of some months stands for its year.</summary>
    private YearRemark Read(string words, string year)
    {
        var remark = YearRemark.Of(words, year);
        return remark.Meaning == YearMeaning.Part && !needsWholeYears ? new(YearMeaning.Whole) : remark;
    }

    /// <summary>Two halves of one year are for <see cref="Repeats"/> to settle.</summary>
    private void ForgetPartsThatMakeYears()
    {
        foreach (var year in remarks.GroupBy(each => each.Value.Year).ToList())
        {
            if (year.Count() > 1 && year.Sum(each => each.Value.Remark.Months) == Dates.MonthsInYear)
                year.ToList().ForEach(part => remarks.Remove(part.Key));
        }
    }

    private void Tell(string label, Remarked remarked)
    {
        Remedy leaveOut = Option.SkipYears.With(
            Exact((Periods.Year(remarked.Year) ?? Periods.FiscalStart(remarked.Year)) ?? 0)
        );
        if (YearRemark.IsSign(remarked.Words))
        {
            TellOfFootnote(label, remarked, leaveOut);
        }
        else if (remarked.IsUnlikeOthers)
        {
            selection.WarnImplausible(
                $"no year is a whole one that was observed, as {Quote(label)} shows. Each was fitted as if it were."
            );
        }
        else if (remarked.Remark.Meaning == YearMeaning.Unknown && !haveSameWords)
        {
            selection.WarnImplausible(
                $"{Quote(label)} was read as the whole of {remarked.Year}, as its words are not known. "
                    + $"If it is not like the other years, give {leaveOut}."
            );
        }
        else if (!remarked.Words.Contains(remarked.Year, StringComparison.Ordinal))
        {
            selection.Reading.Note($"A label such as {Quote(label)} was read as a whole year.");
        }
    }

    /// <summary>A footnote is prose, and too weak a hint to leave a year out by.</summary>
    private void TellOfFootnote(string label, Remarked remarked, Remedy leaveOut)
    {
        string sign = remarked.Words;
        bool Explains(string note) =>
            note.StartsWith(sign, StringComparison.Ordinal) && note.ElementAtOrDefault(sign.Length) != sign[0];

        if (selection.Table.Margins.Prose.FirstOrDefault(Explains) is not { } footnote)
            selection.Reading.Note(
                $"{Quote(label)} points to a footnote that the table lacks. It was read as a whole year."
            );
        else if (Read(footnote, remarked.Year).Meaning is YearMeaning.Part or YearMeaning.NotObserved)
            selection.WarnImplausible(
                $"{Quote(label)} was read as a whole year, and its footnote is {Quote(footnote)}. To leave it out, "
                    + $"give {leaveOut}."
            );
        else
            selection.Reading.Note($"{Quote(label)} was read as a whole year. Its footnote is {Quote(footnote)}.");
    }

    private sealed record Remarked(string Year, string Words, YearRemark Remark)
    {
        public bool IsUnlikeOthers => Remark.Meaning is YearMeaning.Part or YearMeaning.NotObserved;
    }
}
