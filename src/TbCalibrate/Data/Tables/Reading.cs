using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Rows left out for one reason.</summary>
internal sealed record Skipped(RowReason Reason)
{
    private const int MostLinesKept = 20;
    private const int MostLinesShown = 5;

    /// <inheritdoc cref="RowReason.IsLoss"/>
    public bool Loss => Reason.IsLoss;

    public int Count { get; private set; }

    /// <summary>The first few of their lines.</summary>
    public List<int> Lines { get; } = [];

    public void Add(int line)
    {
        if (Count < MostLinesKept && !Lines.Contains(line))
            Lines.Add(line);
        Count++;
    }

    /// <summary>Counts rows without listing their lines.</summary>
    public void AddUnlisted(int rows) => Count += rows;

    public string Describe() => Describe(Reason.Words, Count, Lines);

    public static string Describe(string reason, int count, IReadOnlyList<int> lines)
    {
        string rows = $"{Wording.Count(count, "row")} {reason}";
        if (lines.Count == 0)
            return rows;

        string noun = lines.Count > 1 ? "lines" : "line";
        string shown = string.Join(", ", lines.Take(MostLinesShown).Select(line => Exact(line)));
        string more = lines.Count > MostLinesShown ? ", ..." : "";
        return $"{rows} ({noun} {shown}{more})";
    }
}

/// <summary>A column that was not read, and why.</summary>
internal sealed record UnusedColumn(string Header, string Reason);

/// <summary>
/// The ledger of a table, which every fit passes on. Each row is used, skipped or not chosen,
/// and each column is read or unused. A reader writes in it through its <see cref="Selection"/>.
/// </summary>
internal sealed class Reading
{
    private readonly List<string> notesOfRows = [];

    /// <summary>The table, and the roles that its columns could have.</summary>
    public (Table Table, IReadOnlyList<Role> Roles)? Source { get; set; }

    /// <summary>Each role's column and unit, graded by what they rest on.</summary>
    public List<ReadingDecision> Decisions { get; } = [];

    /// <summary>The headers that were read, by role.</summary>
    public OrderedDictionary<string, string> Columns { get; } = [];

    /// <summary>The headers that were read without a role, such as those by which rows were chosen or added.</summary>
    public List<string> AlsoRead { get; } = [];

    public List<UnusedColumn> UnusedColumns { get; } = [];

    /// <summary>The place that all the chosen rows are about, if the table names one.</summary>
    public string? Place { get; set; }

    /// <summary>The line above the table's header, if there is just one.</summary>
    public string? Title { get; set; }

    /// <summary>The number of rows used.</summary>
    public int Rows { get; set; }

    /// <summary>Rows that hold no usable observation, such as titles, totals and rows with a missing value.</summary>
    public List<Skipped> Skipped { get; } = [];

    /// <summary>Rows that are sound, and are not among those asked for: other countries, years or strata.</summary>
    public List<Skipped> NotChosen { get; } = [];

    /// <summary>Remarks on choices that the reader made.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Doubts about the reading that could change the answer.</summary>
    public List<FitWarning> Warnings { get; } = [];

    /// <summary>The first rows that were used or, if the reading failed, chosen; null until it ends.</summary>
    public int[]? FirstRows { get; private set; }

    public void KeepFirst(IEnumerable<int> rows) => FirstRows = [.. rows.Take(SampledTable.MostFirstRows)];

    public void Skip(int line, RowReason reason) => EntryFor(Skipped, reason).Add(line);

    public Skipped NotChosenBecause(string reason) => EntryFor(NotChosen, new(LeftOut.NotChosen, reason));

    /// <summary>Records a decision, in place of any earlier one on the same matter.</summary>
    public void Decide(ReadingDecision decision)
    {
        int earlier = Decisions.FindIndex(each => each.About == decision.About && each.Role == decision.Role);
        if (earlier < 0)
            Decisions.Add(decision);
        else
            Decisions[earlier] = decision;
    }

    public ReadingDecision? DecisionOn(ReadingTopic topic, string role) =>
        Decisions.Find(each => each.About == topic && each.Role == role);

    /// <summary>Null for a ledger that no table stands behind.</summary>
    public TableOutline? Outline() => Source is var (table, roles) ? Candidates.Outline(table, roles, this) : null;

    /// <summary>Takes over what another ledger decided about its columns.</summary>
    public void TakeColumnsOf(Reading other)
    {
        foreach ((string role, string header) in other.Columns)
            Columns[role] = header;
        other.Decisions.ForEach(Decide);
        if (Source is null)
            (Source, FirstRows) = (other.Source, other.FirstRows);
    }

    /// <summary>Takes over the notes that are about a whole table, and not about one of its rows.</summary>
    public void TakeNotesOf(Reading whole)
    {
        foreach (string note in whole.Notes.Except(whole.notesOfRows))
            Note(note);
    }

    public void NoteOfRow(Message note)
    {
        notesOfRows.Add(note.ToString());
        Note(note);
    }

    public void Note(Message note)
    {
        string text = note.ToString();
        if (!Notes.Contains(text))
            Notes.Add(text);
    }

    public void Warn(string code, Message message) => Warn(new(code, message));

    public void Warn(FitWarning warning)
    {
        if (!Warnings.Contains(warning))
            Warnings.Add(warning);
    }

    private static Skipped EntryFor(List<Skipped> entries, RowReason reason)
    {
        foreach (Skipped entry in entries)
        {
            if (entry.Reason == reason)
                return entry;
        }
        entries.Add(new(reason));
        return entries[^1];
    }
}
