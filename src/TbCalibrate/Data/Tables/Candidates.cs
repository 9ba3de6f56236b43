namespace TbCalibrate.Data;

/// <summary>What a role's cells hold.</summary>
internal enum Content
{
    /// <summary>Numbers or ranges, perhaps with their unit.</summary>
    Numbers,
    Dates,

    /// <summary>Years, their parts, dates or plain numbers.</summary>
    Times,
    Anything,
}

/// <summary>The columns that could have a role, judged by their cells and ordered by their headers.</summary>
internal static class Candidates
{
    private const int CellsLookedAt = 30;
    private const int RowsLookedAt = 2000;
    private const double LeastShare = 0.8;

    public static IEnumerable<Column> For(Role role, Table table) =>
        table
            .Columns.Where(column => Holds(table, column, role.Holds))
            .OrderByDescending(role.Likeness)
            .ThenBy(column => role.Rank(column) ?? int.MaxValue);

    public static bool Holds(Table table, Column column, Content content)
    {
        IEnumerable<string> all = table.Rows.Take(RowsLookedAt).Select(row => table.Text(row, column));
        string[] cells = [.. all.Where(cell => !Numbers.IsMissing(cell)).Take(CellsLookedAt)];
        return cells.Length > 0 && cells.Count(cell => Is(cell, content)) >= LeastShare * cells.Length;
    }

    /// <summary>Each role with the decisions about it, as far as the reading came.</summary>
    public static TableOutline Outline(Table table, IEnumerable<Role> roles, Reading reading)
    {
        RoleChoice Choice(Role role)
        {
            ReadingDecision? column = reading.DecisionOn(ReadingTopic.Column, role.Name);
            ReadingDecision? unit = reading.DecisionOn(ReadingTopic.Unit, role.Name);
            IEnumerable<string> chosen = table.Columns.Select(each => each.Name).Where(name => name == column?.Chosen);
            return new()
            {
                Role = role.Name,
                Column = column?.Chosen,
                Grade = column?.Grade,
                Unit = unit?.Chosen,
                UnitGrade = unit?.Grade,
                Units = unit?.Choices ?? [],
                Candidates = [.. chosen.Union(For(role, table).Select(each => each.Name))],
            };
        }

        return new()
        {
            Headers = Array.ConvertAll(table.Columns, column => column.Name),
            Roles = [.. roles.DistinctBy(role => role.Name).Select(Choice)],
            Sample = new SampledTable(table, reading.FirstRows),
        };
    }

    private static bool Is(string cell, Content content) =>
        content switch
        {
            Content.Numbers => (Numbers.LooksNumeric(cell) || Durations.Parse(cell) is not null) && !IsDate(cell),
            Content.Dates => IsDate(cell),
            Content.Times => IsTime(YearRemark.Bare(cell)),
            _ => true,
        };

    private static bool IsTime(string cell) =>
        Numbers.LooksNumeric(cell)
        || (Periods.Year(cell) ?? Periods.FiscalStart(cell) ?? Periods.Part(cell)?.Year) is not null
        || IsDate(cell);

    private static bool IsDate(string cell) =>
        (Dates.Parse(cell, dayFirst: true) ?? Dates.Parse(cell, dayFirst: false)) is not null;
}
