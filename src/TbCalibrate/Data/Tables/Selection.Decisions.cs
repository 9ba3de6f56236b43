namespace TbCalibrate.Data;

// What a reader decided, and what it leaves for the checks.
internal sealed partial class Selection
{
    private const int MostCandidatesOffered = 4;

    /// <summary>What the checks have yet to look at.</summary>
    public List<Finding> Findings { get; } = [];

    public void Found(Finding finding) => Findings.Add(finding);

    /// <summary>Reads the table. If that fails, the error carries the columns and the roles to choose among.</summary>
    public T Offering<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (error.Outliner is null)
        {
            Reading.KeepFirst(Rows);
            error.Outliner = Reading.Outline;
            throw;
        }
    }

    /// <summary>Gives one group's rows what was found about the columns of the whole table.</summary>
    public void ReadAs(Selection whole)
    {
        Reading.TakeColumnsOf(whole.Reading);
        Reading.TakeNotesOf(whole.Reading);
        whole.Reading.Warnings.ForEach(Reading.Warn);
        consulted.UnionWith(whole.taken);
        TakeUnitsAs(whole);
    }

    /// <summary>
    /// Records a role's unit. It is stated if the user gave one, and otherwise plain if the file does.
    /// </summary>
    public void DecideUnit(Role role, string unit, string[] choices, bool isInFile, string? asOption = null)
    {
        bool isStated = Options.Units.Keys.Any(role.IsCalled);
        ReadingGrade unstated = isInFile ? ReadingGrade.Plain : ReadingGrade.Guessed;
        string called = Options.DelayCalled ?? role.Name;
        Reading.Decide(
            new(ReadingTopic.Unit, role.Name, unit, isStated ? ReadingGrade.Stated : unstated)
            {
                Choices = [.. choices.Prepend(asOption ?? unit).Distinct()],
                ConfirmedBy = isStated || isInFile ? null : Option.Unit.With($"{called}={asOption ?? unit}"),
            }
        );
    }

    /// <summary>Grades a role's column as a guess, if it has rivals.</summary>
    public void GuessColumn(Role role, IReadOnlyList<Column> columns, ReadingRival? other = null)
    {
        List<ReadingRival> rivals =
        [
            .. columns.Select(column => new ReadingRival(column.Name, Remedies.Column(role.Name, column))),
        ];
        if (other is not null)
            rivals.Add(other);
        if (rivals.Count == 0 || Reading.DecisionOn(ReadingTopic.Column, role.Name) is not { } decision)
            return;

        foreach (Column column in columns)
            LeaveOut(column, $"could be the {role.Name}");
        Guess(decision with { Rivals = rivals }, decision.Chosen);
    }

    /// <summary>Records a guess that could change the answer, and warns of it.</summary>
    public void Guess(ReadingDecision decision, string header)
    {
        decision = decision with { Grade = ReadingGrade.Guessed };
        Reading.Decide(decision);

        IEnumerable<Message> others = decision
            .Rivals.Take(MostCandidatesOffered - 1)
            .Select(rival => Message.Of($"{rival.Remedy}"));
        Message doubt =
            $"In {ShortName}, {decision.Doubt}. Give {Message.Join(" or ", others)} if so, or "
            + $"{decision.ConfirmedBy!} to confirm the guess.";
        Reading.Warn(new(FitWarning.AmbiguousColumn, doubt) { File = ShortName, Column = header });
    }

    private void DecideColumn(Role role, Column[][] choices)
    {
        bool isStated = Given(role) is not null;
        string headers = string.Join('|', choices.Select(sum => string.Join('+', sum.Select(column => column.Name))));
        Reading.Decide(
            new(ReadingTopic.Column, role.Name, headers, isStated ? ReadingGrade.Stated : ReadingGrade.Plain)
            {
                ConfirmedBy = isStated ? null : Remedies.Column(role.Name, headers),
            }
        );
    }

    /// <summary>
    /// For a role that has no column, a sentence that offers those whose headers hint at it, if any do.
    /// </summary>
    private Message LikelyColumns(string name)
    {
        if (roles.FirstOrDefault(role => role.Name == name) is not { } role)
            return "";

        IEnumerable<Column> likely = Candidates
            .For(role, Table)
            .Intersect(Unused)
            .Where(column => role.Likeness(column) > Likeness.None);
        Message[] offers =
        [
            .. likely.Take(MostCandidatesOffered).Select(column => Message.Of($"{Remedies.Column(name, column)}")),
        ];
        return offers.Length == 0 ? "" : Message.Of($" It could be {Message.Join(" or ", offers)}.");
    }
}
