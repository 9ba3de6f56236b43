using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// One data set's view of a table: the rows that it chose, its columns by role, and the ledger of both.
/// This part finds the columns; Selection.Rows.cs accounts for the rows.
/// </summary>
internal sealed partial class Selection
{
    /// <summary>Given for a role, this word says that no column has it.</summary>
    private const string NoColumn = "none";

    private const int MostHeadersListed = 12;

    private readonly IReadOnlyList<Role> roles;
    private readonly HashSet<Column> taken = [];
    private readonly Dictionary<string, Field> fields = [];
    private readonly HashSet<Role> unitsAskedFor = [];
    private readonly HashSet<Column> consulted = [];
    private readonly Dictionary<Column, string> reasonsUnused = [];

    public Selection(Table table, ReadOptions options, IReadOnlyList<Role> roles)
    {
        this.roles = roles;
        Table = table;
        Options = options;
        Reading.Source = (table, roles);
        Rows = table.Rows;
        Totals = table.Totals;
        Codes = new(options);
        fates = new Fate[table.Grid.RowCount];

        RefuseUnknownRoles();
        table.Grid.Notes.ForEach(Reading.Note);
        table.Grid.Doubts.ForEach(WarnImplausible);
        foreach ((int line, InputException fault) in table.Margins.Faults)
            RejectLine(line, fault);
        foreach (Filter filter in options.Where)
            Keep(filter);
        RecordMargins();
    }

    public Table Table { get; }

    public ReadOptions Options { get; }

    public Reading Reading { get; } = new();

    public IReadOnlyList<Role> Roles => roles;

    /// <summary>The cells that stand for no value or for 0.</summary>
    public CellCodes Codes { get; }

    public string Name => Table.Grid.Name;

    /// <summary>The name without its folder, as a warning gives it.</summary>
    public string ShortName => Path.GetFileName(Name);

    /// <summary>The columns that no role has taken.</summary>
    public IEnumerable<Column> Unused => Table.Columns.Where(column => !taken.Contains(column));

    /// <summary>The columns that nothing has read or accounted for.</summary>
    public IEnumerable<Column> Unexplained =>
        Unused.Where(column => !consulted.Contains(column) && !reasonsUnused.ContainsKey(column));

    public string Text(int row, Column column) => Table.Text(row, column);

    /// <summary>Whether this kind of table has a role of this name.</summary>
    public bool Knows(string role) => roles.Any(each => each.IsCalled(role));

    /// <summary>The header that the user gave for a role.</summary>
    public string? Given(Role role) => Options.Columns.FirstOrDefault(each => role.IsCalled(each.Key)).Value;

    /// <summary>The unit that the user gave for a role.</summary>
    public string? GivenUnit(Role role)
    {
        unitsAskedFor.Add(role);
        return Options.Units.FirstOrDefault(each => role.IsCalled(each.Key)).Value;
    }

    /// <summary>Records that the user's units were applied as in another view of the table.</summary>
    public void TakeUnitsAs(Selection other) => unitsAskedFor.UnionWith(other.unitsAskedFor);

    /// <summary>The columns that were taken for a role.</summary>
    public Field? TakenFor(Role role) => fields.GetValueOrDefault(role.Name);

    /// <summary>The text that a column has in every chosen row, or null if it varies.</summary>
    public string? OnlyValue(Column column)
    {
        ReadOnlySpan<byte> first = Table.Grid.Bytes(Rows[0], column.Index);
        foreach (int row in Rows)
        {
            if (!Table.Grid.Bytes(row, column.Index).SequenceEqual(first))
                return null;
        }
        return Text(Rows[0], column);
    }

    /// <summary>The values that a column has in the chosen rows, in the order in which they first appear.</summary>
    public IEnumerable<string> Values(Column column) =>
        Rows.Select(row => Text(row, column)).Distinct(StringComparer.OrdinalIgnoreCase);

    /// <summary>The column that the user gave for the role, or else the one whose header suits it best.</summary>
    public Field? Find(Role role, Func<Column, bool>? allowed = null)
    {
        if (Given(role) is not { } given)
            return Suits(role, allowed) is { } column ? Take(role.Name, column) : null;
        return given == NoColumn && !Table.Has(given) ? null : Take(role.Name, given);
    }

    public Field Require(Role role, string meaning) => Find(role) ?? throw Missing(role.Name, meaning);

    /// <summary>The unused column whose header suits the role best. It is not taken.</summary>
    public Column? Suits(Role role, Func<Column, bool>? allowed = null)
    {
        List<(Column Column, int Rank)> suitable = [];
        foreach (Column column in Unused)
        {
            if (role.Rank(column) is { } rank && (allowed is null || allowed(column)))
                suitable.Add((column, rank));
        }
        if (suitable.Count == 0)
            return null;

        int bestRank = suitable.Min(each => each.Rank);
        List<Column> best = [.. suitable.Where(each => each.Rank == bestRank).Select(each => each.Column)];
        return best.Count == 1 ? best[0] : throw Rivals(role, best[0], best[1]);
    }

    /// <summary>Takes columns by header, where "a+b" is a sum and "a|b" is the first that a row has.</summary>
    public Field Take(string role, string headers)
    {
        static bool HasOperator(string text) => text.AsSpan().ContainsAny('+', '|');

        if (Table.Named(headers) is { } whole && whole.Names.Any(name => HasOperator(name) == HasOperator(headers)))
            return Take(role, whole);

        Column[] Terms(string sum) => [.. sum.Split('+').Select(header => Table.Require(header, $"for the {role}"))];
        return Take(role, [.. headers.Split('|').Select(Terms)]);
    }

    public Field Take(string role, Column column) => TakeSum(role, [column]);

    public Field TakeSum(string role, Column[] terms) => Take(role, [terms]);

    /// <summary>Takes several sums of columns, of which a row's value is the first that it has.</summary>
    public Field Take(string role, Column[][] choices)
    {
        taken.UnionWith(choices.SelectMany(sum => sum));
        Role? known = roles.FirstOrDefault(each => each.Name == role);
        var field = new Field(this, choices, known is null ? null : GivenUnit(known));
        fields[role] = field;
        Reading.Columns[role] = field.Name;
        if (known is not null)
            DecideColumn(known, choices);
        return field;
    }

    /// <summary>Gives back the columns that were taken for a role which turns out not to be needed.</summary>
    public void Release(Role role, string reason)
    {
        Reading.Columns.Remove(role.Name);
        Reading.Decisions.RemoveAll(decision => decision.Role == role.Name);
        if (!fields.Remove(role.Name, out Field? field))
            return;

        foreach (Column column in field.Terms)
        {
            taken.Remove(column);
            LeaveOut(column, reason);
        }
    }

    /// <summary>The sum of the columns for each sex, where the counts are split that way.</summary>
    public Field? FindBySex(string role)
    {
        Column? CountsOf(Role sex) => Suits(sex, column => !Table.IsShare(column));

        if (CountsOf(Role.Male) is not { } male || CountsOf(Role.Female) is not { } female)
            return null;
        Reading.Note($"The counts of the sexes were added. For one sex, give {Remedies.Column(role, female)}.");
        return TakeSum(role, CountsOf(Role.OtherSex) is { } other ? [male, female, other] : [male, female]);
    }

    /// <summary>Records that a column was read though it has no role, as when it chose the rows.</summary>
    public void Consult(Column column) => consulted.UnionWith(column.Parts ?? [column]);

    /// <summary>Records why a column is not read, in words that follow its header: "numbers the patients".</summary>
    public void LeaveOut(Column column, string reason) => reasonsUnused.TryAdd(column, reason);

    /// <summary>Leaves out a column that could change the answer, and warns of it.</summary>
    /// <param name="column">The column.</param>
    /// <param name="reason">Words that follow its header: "could be survey weights".</param>
    /// <param name="remedy">Whole sentences that name the option by which it is read.</param>
    public void Doubt(Column column, string reason, Message remedy)
    {
        LeaveOut(column, reason);
        Message doubt = $"In {ShortName}, the column {Quote(column.Name)} was not read, and {reason}. {remedy}";
        Reading.Warn(new(FitWarning.UnusedColumn, doubt) { File = ShortName, Column = column.Name });
    }

    /// <summary>Warns that what was read is unlikely. The message follows "In FILE, ".</summary>
    public void WarnImplausible(Message message) =>
        Reading.Warn(new(FitWarning.ImplausibleData, $"In {ShortName}, {message}") { File = ShortName });

    /// <summary>Checks what was read and completes the ledger, once the reader is done.</summary>
    public void Close()
    {
        Reading.KeepFirst(Rows.Where(IsUsed));
        DataChecks.Run(this);
        RefuseIdleUnits();
        if (Table.Weight is { } weight && Unused.Contains(weight))
            Doubt(weight, "weights the cases in SPSS", $"To use it, give {Remedies.Column(Role.Weight.Name, weight)}.");
        foreach (Column column in Unused)
        {
            if (!consulted.Contains(column))
                Reading.UnusedColumns.Add(new(column.Name, ReasonUnused(column)));
            else if (!Reading.Columns.ContainsValue(column.Name))
                Reading.AlsoRead.Add(column.Name);
        }
        Reading.UnusedColumns.AddRange(Table.Margins.Columns);
        Reading.Place = Places.NameOf(this);
        Reading.Title = Table.Margins.Titles is [string title] ? title : null;
    }

    public InputException Missing(string role, string meaning)
    {
        string headers = List(Table.Columns.Select(column => Quote(column.Name)), most: MostHeadersListed);
        return new(
            Name,
            $"no column for {meaning} was found among {headers}. Call it \"{role}\", or name it with "
                + $"{Option.Column.Like($"{role}=HEADER")}.{LikelyColumns(role)}"
        );
    }

    private string ReasonUnused(Column column)
    {
        if (reasonsUnused.TryGetValue(column, out string? reason))
            return reason;
        if (OnlyValue(column) is not { } only)
            return "has no known role";
        return Codes.IsMissing(only) ? "is empty" : "is the same in every row";
    }

    /// <summary>A unit that applies to nothing means that the table was not read as the user thinks.</summary>
    private void RefuseIdleUnits()
    {
        foreach (string name in Options.Units.Keys)
        {
            if (unitsAskedFor.Any(role => role.IsCalled(name)))
                continue;
            throw new InputException(
                Name,
                $"{Option.Unit} gives a unit to the {name}, and no column was read as that. The roles read are "
                    + $"{List(Reading.Columns.Keys)}: give the unit to one of them, or leave it out."
            );
        }
    }

    private void RefuseUnknownRoles()
    {
        foreach (string name in Options.Columns.Keys.Concat(Options.Units.Keys))
        {
            if (Knows(name))
                continue;
            string remedy = Suggest(name, roles.Select(role => role.Name));
            throw new InputException(Name, $"these data have no column role {Quote(name)}. {remedy}");
        }
    }

    private InputException Rivals(Role role, Column first, Column second) =>
        new(
            Name,
            $"the columns {Quote(first.Name)} and {Quote(second.Name)} could both be the {role.Name}. Give each a "
                + $"name of its own, or choose with {Option.Column.Like($"{role.Name}=HEADER")}."
        );
}
