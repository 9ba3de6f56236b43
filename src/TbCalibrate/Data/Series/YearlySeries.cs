namespace TbCalibrate.Data;

/// <summary>A year's figure, for an age band or for all ages.</summary>
internal sealed record YearRow(int Year, Interval? Band, double Value)
{
    /// <summary>The rows of the table that it was made from.</summary>
    public required IReadOnlyList<int> Sources { get; init; }

    /// <summary>The people behind a count.</summary>
    public double? Population { get; init; }

    /// <summary>Whether the population is the band's own, and not that of all ages.</summary>
    public bool OfBand { get; init; }

    public double? Low { get; init; }

    public double? High { get; init; }
}

/// <summary>Counts with populations, or rates per <paramref name="Per"/> people, in order of year and band.</summary>
internal sealed record YearlySeries(YearRow[] Rows, bool AreCounts, double Per, bool HasBounds)
{
    private static readonly string[] OpeningsOfEstimates = ["estimated", "einc", "emort"];

    /// <summary>Whether the header says that the figures were estimated, and not counted.</summary>
    public bool AreEstimates { get; private init; }

    /// <summary>Whether the figures are the cases notified to WHO.</summary>
    public bool AreWhoNotifications { get; private init; }

    public static IReadOnlyList<Role> Roles(Measure measure, string output) =>
        [
            Role.Year,
            SeriesColumns.Value,
            measure.Count,
            measure.Rate(output),
            Role.Population,
            SeriesColumns.LowBound,
            SeriesColumns.HighBound,
            Role.Age,
            Role.Male,
            Role.Female,
            Calendar.Quarter,
            Calendar.Month,
            Calendar.Week,
        ];

    /// <summary>With <paramref name="byAge"/> false, age bands are added up.</summary>
    public static YearlySeries Read(
        Selection selection,
        Measure measure,
        string output,
        Populations? outside,
        bool byAge
    )
    {
        WhoSurveys.KeepWidestStrata(selection, output);
        Subject.RefuseMixture(selection);
        var calendar = new Calendar(selection, FindYear(selection)) { NeedsWholeYears = !measure.AreSurveys };
        var columns = new SeriesColumns(selection, measure, output, hasOutsidePopulation: outside is not null);

        var gatherer = new YearRows(selection, calendar, columns, outside);
        var checks = new ImpossibleRows(selection, measure, columns);
        YearRow[] rows = checks.WithoutImpossible(gatherer.Gather(buildsUp: !measure.AreSurveys, byAge));
        gatherer.Account(rows);
        if (rows.Length == 0)
            throw WhoFiles.NoRecentCohorts(selection) ?? selection.NothingLeft();

        selection.Found(new SeriesRead(measure, columns, calendar.Field, rows, byAge));
        if (columns.AreCounts && columns.Values.Count == 1)
            selection.Found(new CountsRead(columns.First, calendar.Field));

        string key = Headers.Key(columns.First.Name);
        return new(rows, columns.AreCounts, columns.Per, HasBounds: columns.Low is not null)
        {
            AreEstimates = OpeningsOfEstimates.Any(opening => key.StartsWith(opening, StringComparison.Ordinal)),
            AreWhoNotifications = WhoFiles.HoldsNotifications(selection.Table, columns.First.Name),
        };
    }

    /// <summary>The series as a table that would be read as the same series.</summary>
    public TidyTable ToTidy(Measure measure)
    {
        List<(string Header, Func<YearRow, object?> Cell)> columns = [("year", row => row.Year)];
        if (Rows.Any(row => row.Band is not null))
            columns.Add(("age", row => row.Band?.Label));
        columns.Add((HeaderOfFigures(measure), row => row.Value));
        if (HasBounds)
            columns.AddRange([("low", row => row.Low), ("high", row => row.High)]);
        if (AreCounts)
            columns.Add(("population", row => row.Population));

        object?[] Cells(YearRow row) => [.. columns.Select(column => column.Cell(row))];
        return new(columns.ConvertAll(column => column.Header), Rows.Select(Cells));
    }

    /// <summary>The output that a table says its figures are, where it is firm that they are not cases.</summary>
    public static string? StatedOutput(Selection selection)
    {
        if (WhoFiles.Is(selection.Table))
            return WhoFiles.Output(selection);
        if (selection.Options.Columns.ContainsKey("deaths"))
            return "mortality";

        Subject? subject = Subject.Of(selection, LikelyHeader(selection));
        return subject is { IsFirm: true } && subject.Measure != Measure.Cases ? subject.Output : null;
    }

    /// <summary>The header of the figures that would be read as cases, or "" if none says anything.</summary>
    public static string LikelyHeader(Selection selection)
    {
        Role[] roles = [SeriesColumns.Value, Measure.Cases.Count, Measure.Cases.Rate("incidence")];
        if (roles.Select(selection.Given).FirstOrDefault(header => header is not null) is { } given)
            return given;

        IEnumerable<Column> telling = selection.Table.Columns.Where(column => !Subject.IsNeutral(column));
        Column? Best(Role role) => telling.Where(column => role.Rank(column) is not null).MinBy(role.Rank);
        return (Best(Measure.Cases.Count) ?? Best(Measure.Cases.Rate("incidence")))?.Name ?? "";
    }

    private string HeaderOfFigures(Measure measure)
    {
        if (AreCounts)
            return measure.Count.Synonyms[0];
        return Per == 1 ? "rate" : $"rate_per_{Wording.Exact(Per)}";
    }

    private static Field FindYear(Selection selection) =>
        selection.Find(Role.Year, column => Candidates.Holds(selection.Table, column, Content.Times))
        ?? selection.Find(Role.Year)
        ?? selection.Find(Calendar.Quarter)
        ?? selection.Find(Calendar.Month)
        ?? selection.Find(Calendar.Week)
        ?? FindByValues(selection)
        ?? throw selection.Missing(Role.Year.Name, "the year");

    /// <summary>A first column of years that follow each other is the year, under any header or none.</summary>
    private static Field? FindByValues(Selection selection)
    {
        Column first = selection.Table.Columns[0];
        int?[] years =
        [
            .. selection
                .Values(first)
                .Where(label => !Headers.IsTotal(label) && !Numbers.IsMissing(label))
                .Select(Periods.Year)
                .Order(),
        ];
        bool followOn = years is [>= Limits.FirstYear, _, _, ..] && years[^1] - years[0] < 2 * years.Length;
        return followOn && selection.Given(Role.Year) is null ? selection.Take(Role.Year.Name, first) : null;
    }
}
