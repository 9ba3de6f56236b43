using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The column that says which patients were still waiting when last seen.</summary>
/// <remarks>
/// Under the role <c>censored</c>, yes marks them; under <c>event</c>, no does. Either role can name its values, as in
/// <c>censored=status:lost</c>. Files differ in what 1 means, so the reading always says what it took.
/// </remarks>
internal sealed class CensoringColumn
{
    private static readonly string[] Yes = ["1", "yes", "y", "true", "t"];
    private static readonly string[] No = ["0", "no", "n", "false", "f"];

    private static readonly string[] WaitingWords = ["censored", "ongoing", "waiting", "still waiting", "undiagnosed"];
    private static readonly string[] EndedWords = ["event", "observed", "uncensored", "diagnosed", "complete"];

    /// <summary>They may mean that the patient was still waiting, which is for the user to say.</summary>
    private static readonly string[] LostWords = ["lost", "ltfu", "moved", "withdrawn"];

    private readonly Field field;
    private readonly string[] censored;

    /// <summary>The values of patients whose delay ended. Null stands for all others.</summary>
    private readonly string[]? ended;

    /// <summary>
    /// Whether the values that the user named are those of an ended delay, so that all others are censored.
    /// </summary>
    private readonly bool isInverted;

    private readonly SortedSet<string> takenAsCensored = new(StringComparer.Ordinal);
    private int censoredRows;
    private int rows;

    private CensoringColumn(Field field, string[] censored, string[]? ended, bool isInverted = false)
    {
        this.field = field;
        this.censored = censored;
        this.ended = ended;
        this.isInverted = isInverted;
    }

    /// <summary>Whether neither the user nor the header settles which value is censored.</summary>
    private bool IsGuess { get; init; }

    private bool IsGiven { get; init; }

    private static Remedy NoCensoring => Option.Column.With("censored=none").And(Option.Column.With("event=none"));

    /// <summary>Whether the column has only the named value and empty cells, which are then the other value.</summary>
    private bool IsTicked { get; init; }

    public static CensoringColumn? Find(Selection selection)
    {
        // What the user gave for either role comes before what a header suggests.
        bool isEventGiven = selection.Given(DelayRoles.Event) is not (null or "none");
        Role[] roles = isEventGiven ? [DelayRoles.Event] : [DelayRoles.Censored, DelayRoles.Event];
        foreach (Role role in roles)
        {
            if (WithNamedValues(selection, role) is { } named)
                return named;
            if (selection.Find(role, column => IsPlainlyAbout(selection, role, column)) is { } field)
                return WithUsualValues(selection, role, field);
        }
        return null;
    }

    /// <summary>A cell in lower case, with a whole number written plainly.</summary>
    public static string Normalise(string text) =>
        text.EndsWith(".0", StringComparison.Ordinal) ? text[..^2] : text.ToLowerInvariant();

    public static bool AreFlags(IReadOnlyCollection<string> values) =>
        values.All(value => Yes.Contains(value) || No.Contains(value)) || AreOneAndTwo(values);

    /// <summary>The option by which one value of a column is read as censored.</summary>
    public static Remedy OptionFor(string header, string value)
    {
        if (No.Contains(value))
            return Remedies.Column("event", header);
        return Remedies.Column("censored", $"{header}:{value}");
    }

    /// <summary>Null where the cell is missing.</summary>
    public bool? IsCensored(int row)
    {
        string value = Normalise(field.Text(row));
        if (censored.Contains(value))
            return !isInverted;
        if (ended?.Contains(value) == true)
            return false;
        if (value.Length == 0 && IsTicked)
            return isInverted;
        if (field.IsMissing(row))
            return null;
        return ended is null ? isInverted : throw NeitherValue(row);
    }

    /// <summary>Counts a row that was used, for <see cref="Report"/>.</summary>
    public void Count(int row, bool isCensored)
    {
        rows++;
        if (!isCensored)
            return;
        censoredRows++;
        takenAsCensored.Add(field.Bytes(row).IsEmpty ? "empty" : Normalise(field.Text(row)));
    }

    /// <summary>Says which value was taken as censored, and warns where it may be the wrong one.</summary>
    public void Report(Selection selection)
    {
        if (censoredRows == 0)
        {
            selection.Reading.Note($"No row is marked as censored by {Quote(field.Name)}.");
            return;
        }

        string taken =
            $"where {Quote(field.Name)} is {List(takenAsCensored, "or", most: 5)} were taken as censored, "
            + $"that is, as still waiting when last seen: {Exact(censoredRows)} of {Exact(rows)}.";
        bool isPlain = IsGiven || Headers.Key(field.Name).Contains("censored", StringComparison.Ordinal);
        bool isDoubtful = IsGuess || (2 * censoredRows > rows && !isPlain);
        Decide(selection, isDoubtful);
        if (isDoubtful)
            selection.WarnImplausible($"rows {taken} {Choices()}");
        else
            selection.Reading.Note(isPlain ? $"Rows {taken}" : Message.Of($"Rows {taken} {Choices()}"));
    }

    /// <summary>
    /// "Status" and "event" head much else, as in hiv/status and KoBo's _status. Such a word must be the whole header,
    /// above values that could say who was still waiting.
    /// </summary>
    private static bool IsPlainlyAbout(Selection selection, Role role, Column column)
    {
        if (role == DelayRoles.Censored)
            return true;

        string[] values = [.. new RowSample(selection).Texts(column).Select(Normalise).Distinct()];
        if (values.Intersect(WaitingWords).Any())
            return true;

        string name = column.Names.Length > 2 ? column.Names[1] : column.Name;
        string header = name.Split('(')[0].Trim();
        bool isWholeHeader =
            role.Synonyms.Contains(header, StringComparer.OrdinalIgnoreCase)
            && (header == name || name.Any(char.IsDigit));
        bool isEvent = column.Gists.Any(gist => gist is "event" or "observed");
        bool speaksOfFollowUp = values.Intersect([.. EndedWords, .. LostWords]).Any() && !values.Contains("cured");
        return (isWholeHeader || isEvent) && (AreFlags(values) || speaksOfFollowUp);
    }

    /// <summary>Grades the value that was taken as censored. R's survival has "status" beside "time".</summary>
    private void Decide(Selection selection, bool isWarnedOf)
    {
        string marked = $"{field.Name}:{takenAsCensored.Min}";
        ReadingRival[] rivals =
        [
            new("it marks the others", Remedies.Column("event", marked)),
            new("the column is about something else", NoCensoring),
        ];
        string meaning = $"{List(takenAsCensored, "or", most: 5)} in {Quote(field.Name)} marks those still waiting";
        string role = (selection.TakenFor(DelayRoles.Censored) is null ? DelayRoles.Event : DelayRoles.Censored).Name;
        var decision = new ReadingDecision(
            ReadingTopic.Meaning,
            role,
            meaning,
            IsGiven ? ReadingGrade.Stated : ReadingGrade.Plain
        )
        {
            ConfirmedBy = IsGiven && !IsGuess ? null : Remedies.Column("censored", marked),
        };

        bool isBesideTime = selection.TakenFor(DelayRoles.Delay)?.Column.Keys[0] == "time";
        bool isBareStatus =
            !IsGiven && field.Column.Gists.Contains("status") && !isBesideTime && AreFlags(takenAsCensored);
        if (isWarnedOf)
            selection.Reading.Decide(decision with { Grade = ReadingGrade.Guessed, Rivals = rivals });
        else if (isBareStatus)
            selection.Guess(decision with { Rivals = [rivals[1], rivals[0]] }, field.Name);
        else
            selection.Reading.Decide(decision);
    }

    private static bool AreOneAndTwo(IReadOnlyCollection<string> values) =>
        values.Contains("2") && values.All(value => value is "1" or "2");

    private static CensoringColumn? WithNamedValues(Selection selection, Role role)
    {
        if (selection.Given(role) is not { } given || !given.Contains(':', StringComparison.Ordinal))
            return null;
        if (selection.Table.Columns.Any(column => column.Names.Contains(given)))
            return null;

        int colon = given.LastIndexOf(':');
        Field field = selection.Take(role.Name, given[..colon]);
        string[] values = [.. given[(colon + 1)..].Split('|').Select(value => Normalise(value.Trim()))];
        List<string> present = [.. selection.Table.Index(field.Column).Keys.Select(Normalise)];
        if (values.FirstOrDefault(value => !present.Contains(value)) is { } absent)
        {
            string problem = $"no row has {Quote(absent)} in the column {Quote(field.Name)}.";
            throw new InputException(selection.Name, $"{problem} {Suggest(absent, present)}");
        }
        return new CensoringColumn(field, values, ended: null, isInverted: role == DelayRoles.Event)
        {
            IsGiven = true,
            IsTicked = present.TrueForAll(value => value.Length == 0 || values.Contains(value)),
        };
    }

    private static CensoringColumn WithUsualValues(Selection selection, Role role, Field field)
    {
        List<string> values = [.. new RowSample(selection).Texts(field.Column).Select(Normalise)];
        if (AreOneAndTwo(values))
        {
            // R's survival has 1 for censored, and a questionnaire has 1 for yes. Censoring is usually the rarer.
            bool isOneRarer = 2 * values.Count(value => value == "1") <= values.Count;
            return new CensoringColumn(field, [isOneRarer ? "1" : "2"], [isOneRarer ? "2" : "1"]) { IsGuess = true };
        }

        bool isYesCensored = role == DelayRoles.Censored;
        string[] censored = [.. isYesCensored ? Yes : No, .. WaitingWords];
        string[] ended = [.. isYesCensored ? No : Yes, .. EndedWords];
        return new CensoringColumn(field, censored, ended) { IsGiven = selection.Given(role) is not null };
    }

    private Message Choices()
    {
        Remedy option = Remedies.Column("censored", $"{field.Name}:{takenAsCensored.Min}");
        Remedy opposite = Remedies.Column("event", $"{field.Name}:{takenAsCensored.Min}");
        return $"Give {option} to confirm that, {opposite} if it is the other way round, or "
            + $"{NoCensoring} if the column is "
            + $"about something else.";
    }

    private InputException NeitherValue(int row) =>
        field.Error(
            row,
            $"is neither yes nor no. If it marks patients who were still waiting, give "
                + $"{Remedies.Column("censored", $"{field.Name}:{field.Text(row)}")}; if the column is not about "
                + $"censoring, give {NoCensoring}."
        );
}
