using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks among the unread columns for one that could mark the patients who were still waiting.</summary>
internal sealed class CensoringDoubts(Selection selection, DelayColumns delays)
{
    /// <summary>Words whose denial says that a delay did not end. "Unmarried" beside "married" does not.</summary>
    private static readonly HashSet<string> Ends = Headers.WordSet(
        "diagnosed complete completed finished ended observed resolved seen reached"
    );

    /// <summary>A header that has only such words speaks of whether the delay ended.</summary>
    private static readonly HashSet<string> OutcomeWords = Headers.WordSet(
        "outcome event diagnosed dx ended reached observed lost ltfu dropout dropped withdrawn follow followup fu "
            + "complete completed incomplete sought care seen"
    );

    private static readonly HashSet<string> Filler = Headers.WordSet(
        "is was has had got tb to up out patient status flag yn"
    );

    /// <summary>The stems by which a header or a value speaks of censoring.</summary>
    private static readonly string[] CensoringStems = ["cens", "ongoing", "waiting", "undiagnosed", "not yet", "still"];

    private static readonly string[] Negations = ["not ", "no ", "un", "in"];

    private readonly RowSample sample = RowSample.OfUsed(selection);

    public static void Check(Selection selection, DelaysRead read)
    {
        bool isSettled = (selection.Given(DelayRoles.Censored) ?? selection.Given(DelayRoles.Event)) is not null;
        if (!read.HasCensoring && !isSettled && selection.Unexplained.Any())
            new CensoringDoubts(selection, read.Columns).Check();
    }

    /// <summary>One warning names them all.</summary>
    private void Check()
    {
        List<Flag> flags = [.. selection.Unexplained.Select(AsFlag).OfType<Flag>()];
        if (flags.Count == 0)
            return;

        Flag first = flags[0];
        flags.Remove(first);
        string others =
            flags.Count == 0 ? "" : $" So could {List(flags.Select(flag => Quote(flag.Column.Name)), most: 5)}.";
        Remedy option = CensoringColumn.OptionFor(first.Column.Name, first.Value);
        Message remedy =
            $"If {Quote(first.Value)} marks them, give {option}; if nobody was, give "
            + $"{Option.Column.With("censored=none")}.{others}";
        const string Reason = "could mark patients who were still waiting when last seen";
        selection.Doubt(first.Column, Reason, remedy);
        flags.ForEach(flag => selection.LeaveOut(flag.Column, Reason));
    }

    private static bool SpeaksOfCensoring(string text) =>
        CensoringStems.Any(stem => text.Contains(stem, StringComparison.OrdinalIgnoreCase))
        && !text.Contains("census", StringComparison.OrdinalIgnoreCase)
        && !text.Contains("licens", StringComparison.OrdinalIgnoreCase);

    /// <summary>Of two values, the one such as "lost" or "not diagnosed" that says a delay did not end.</summary>
    private static string? Unfinished(List<string> values)
    {
        bool Denies(string value) =>
            Negations.Any(prefix => values.Exists(other => value == prefix + other && Ends.Contains(other)));

        return values.Find(value =>
            value.StartsWith("lost", StringComparison.Ordinal) || value == "ltfu" || Denies(value)
        );
    }

    private Flag? AsFlag(Column column)
    {
        const int MostValues = 5;
        List<string> cells = [.. sample.Texts(column).Select(CensoringColumn.Normalise)];
        List<string> values = [.. cells.CountBy(value => value).OrderBy(each => each.Value).Select(each => each.Key)];

        // A tick in some rows and nothing in the rest are two values too.
        bool isTicked = values is ["1" or "x" or "y" or "yes"] && cells.Count < sample.Rows.Length;
        if ((values.Count < 2 && !isTicked) || values.Count > MostValues)
            return null;
        if (values.Find(SpeaksOfCensoring) is { } worded)
            return new Flag(column, worded);
        if (values.Count > 2)
            return null;
        if (Unfinished(values) is { } unfinished)
            return new Flag(column, unfinished);
        if (ValueOfLongest(column) is { } ofLongest)
            return new Flag(column, ofLongest);

        // A survey has dozens of yes-or-no answers, so two values alone are no sign.
        bool areFlags = isTicked || CensoringColumn.AreFlags(values);
        bool isCandidate =
            SpeaksOfCensoring(column.Name) || (areFlags && (SpeaksOfOutcome(column) || IsBareIndicator(column)));
        return isCandidate ? new Flag(column, values[0]) : null;
    }

    private static bool SpeaksOfOutcome(Column column)
    {
        string[] words = [.. RowSample.WordsOf(column).Except(Filler)];
        return words.Length > 0 && words.All(OutcomeWords.Contains);
    }

    /// <summary>A table of nothing but times and a flag with no real name is what survival software reads.</summary>
    private bool IsBareIndicator(Column column)
    {
        const int LongestAbbreviation = 2;
        return selection.Unexplained.Count() == 1
            && RowSample
                .WordsOf(column)
                .All(word => word.Length <= LongestAbbreviation || word is "flag" or "ind" or "delta")
            && !RowSample.HasWord(column, "tb", "dm", "sm", "m", "f");
    }

    /// <summary>Where follow-up stops on a fixed day, the patients with one value all have the longest delay.</summary>
    private string? ValueOfLongest(Column column)
    {
        const int LeastPatients = 3;
        List<(string Value, double Days)> rows = sample.ReadEach<(string, double)>(row =>
            delays.Read(row) is { } delay
                ? (CensoringColumn.Normalise(selection.Text(row, column)), delay.Written)
                : null
        );
        double longest = rows.Select(row => row.Days).DefaultIfEmpty().Max();
        if (rows.Count(row => row.Days == longest) == rows.Count)
            return null;

        return rows.GroupBy(row => row.Value)
            .FirstOrDefault(same => same.Count() >= LeastPatients && same.All(row => row.Days == longest))
            ?.Key;
    }

    /// <summary>A column that could be about censoring, with the value that would most likely mark it.</summary>
    private sealed record Flag(Column Column, string Value);
}
