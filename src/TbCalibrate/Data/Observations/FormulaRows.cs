namespace TbCalibrate.Data;

/// <summary>An observation with the values of the columns that its formula uses.</summary>
internal sealed record FormulaRow(double? Time, double Value, double[] Columns, double? Trials, double? Error)
{
    public Bounds? Bounds { get; init; }
}

/// <summary>What a formula and its likelihood need from a table.</summary>
internal sealed record FormulaNeeds(IReadOnlyList<string> Columns, bool Time, bool Counts, bool Trials)
{
    /// <summary>The date of time 0, if the problem has one.</summary>
    public DateOnly? Origin { get; init; }
}

/// <summary>Reads the rows for a formula of the user's own.</summary>
internal sealed class FormulaRows
{
    public static readonly Role Value = new("value", "value y observed cases count counts response")
    {
        Aliases = ["cases"],
    };
    private static readonly Role Trials = new("trials", "trials n tested size population") { Aliases = ["population"] };
    private static readonly Role Error = new("se", "se standarderror stderr");

    private readonly Selection selection;
    private readonly FormulaNeeds needs;
    private readonly Field value;
    private readonly Field? trials;
    private readonly Field? error;
    private readonly Field[] inputs;
    private readonly (Field Low, Field High)? bounds;
    private readonly List<double> allTimes = [];

    /// <summary>Finds the columns.</summary>
    public FormulaRows(Selection selection, FormulaNeeds needs)
    {
        this.selection = selection;
        this.needs = needs;

        // A month that the formula uses is no part of the time.
        foreach (string name in needs.Columns)
            selection.Consult(selection.Table.Require(name, "for the formula"));
        Time = TimeColumn.Find(selection, needs.Time, needs.Origin);
        value = selection.Require(Value, "the observed values");
        trials = needs.Trials ? selection.Require(Trials, "the number of trials") : null;
        error = needs.Counts ? null : selection.Find(Error);
        inputs = [.. needs.Columns.Select(name => selection.Take(name == Value.Name ? "input" : name, name))];
        bounds = needs.Counts || error is not null ? null : FindBounds();
    }

    public static IReadOnlyList<Role> Roles { get; } =
    [TimeColumn.Role, Value, Trials, Error, SeriesColumns.LowBound, SeriesColumns.HighBound];

    public TimeColumn? Time { get; }

    public string ValueName => value.Name;

    /// <summary>Whether the formula uses the column of trials, and so gives a count and not a probability.</summary>
    public bool UsesTrials => inputs.Any(input => input.Column == trials?.Column);

    /// <summary>The usable rows, in an order that does not depend on the file's.</summary>
    public FormulaRow[] Read()
    {
        List<FormulaRow> rows = [];
        Field placing = Time?.Field ?? inputs.FirstOrDefault() ?? value;
        foreach (int row in selection.Rows)
        {
            if (selection.SkipsTotal(row, placing))
                continue;
            if (selection.TryRead(row, ReadRow, out FormulaRow? read) && read is not null)
                rows.Add(read);
        }
        if (rows.Count == 0)
            throw selection.NothingLeft();

        DoubtUnreadColumns();
        rows.Sort(Compare);
        return [.. rows];
    }

    /// <summary>The grid of every row that <see cref="Read"/> met, whether or not it was used.</summary>
    public TimeGrid Grid() => new(allTimes, Time!);

    /// <summary>"Low" and "high" can mean other things, so columns found by name must lie round the values.</summary>
    private (Field Low, Field High)? FindBounds()
    {
        Role[] roles = [SeriesColumns.LowBound, SeriesColumns.HighBound];
        bool areGiven = roles.Any(role => selection.Given(role) is not null);
        if (SeriesColumns.FindBound(selection, value, roles[0]) is not { } low)
            return null;

        Field? high = SeriesColumns.FindBound(selection, value, roles[1]);
        if (areGiven || (high is not null && MostlyEnclose(low, high)))
        {
            selection.Reading.Note(
                $"The bounds were read as a 95% interval, which gives each value its error. To leave them out, give "
                    + $"{Remedies.Column("low", "none")}."
            );
            return (low, high ?? throw selection.Missing(roles[1].Name, "the upper bound"));
        }

        foreach (Role role in roles)
            selection.Release(role, "is not one of two bounds round the values");
        return null;
    }

    private bool MostlyEnclose(Field low, Field high)
    {
        List<bool> enclosed = new RowSample(selection).ReadEach<bool>(row =>
            low.Number(row) is { } least && value.Number(row) is { } observed
                ? least <= observed && observed <= high.Number(row)
                : null
        );
        return 2 * enclosed.Count(each => each) > enclosed.Count;
    }

    /// <summary>Null where the row has none, or they have no width.</summary>
    private Bounds? ReadBounds(int row, double? observed)
    {
        if (bounds?.Low.Number(row) is not { } low || bounds.Value.High.Number(row) is not { } high)
            return null;
        if (observed < low || observed > high)
            throw value.Error(
                row,
                $"is not between its bounds, {Wording.Number(low)} and {Wording.Number(high)}. Correct the row."
            );
        return high > low ? new(low, high) : null;
    }

    private FormulaRow? ReadRow(int row)
    {
        double? time = Time?.Time(row);
        if (time is { } known)
        {
            allTimes.Add(known);
            if (!selection.Options.Keeps(Time!.YearOf(known)))
            {
                selection.PassOver(row, "of other years");
                return null;
            }
        }

        double? observed = needs.Counts ? value.Count(row) : value.Number(row);
        double? size = trials?.Count(row);
        double? spread = error?.Amount(row);
        double[] cells = [.. inputs.Select(input => input.Number(row)).OfType<double>()];
        if (observed > size)
            throw value.Error(row, "is more than its number of trials. Correct the row.");

        bool lacksTime = needs.Time && time is null;
        bool lacksTrials = trials is not null && !(size > 0);
        Bounds? ends = ReadBounds(row, observed);
        bool lacksError = (error is not null && !(spread > 0)) || (bounds is not null && ends is null);
        if (observed is null || cells.Length < inputs.Length || lacksTime || lacksTrials || lacksError)
        {
            selection.Skip(row, RowReason.MissingValue);
            return null;
        }
        selection.Use(row);
        return new(time, observed.Value, cells, size, spread) { Bounds = ends };
    }

    /// <summary>Counts that come with the number tested are seldom meant to be fitted without it.</summary>
    private void DoubtUnreadColumns()
    {
        if (!needs.Counts || needs.Trials)
            return;

        foreach (Column column in selection.Unexplained.Where(each => Trials.Rank(each) is not null).ToList())
        {
            if (selection.Rows.DistinctBy(row => selection.Text(row, column)).Skip(1).Any())
                selection.Doubt(column, "could be what each count is out of", UseTheDenominator(column));
        }
    }

    private static Message UseTheDenominator(Column column) =>
        $"If it is, multiply the formula by {Wording.Identifier(column.Name)}, or give "
        + $"{Option.Likelihood.With("binomial")}.";

    private static int Compare(FormulaRow first, FormulaRow second)
    {
        int order = Nullable.Compare(first.Time, second.Time);
        if (order == 0)
            order = first.Columns.AsSpan().SequenceCompareTo(second.Columns);
        if (order == 0)
            order = (first.Value, first.Trials, first.Error).CompareTo((second.Value, second.Trials, second.Error));
        if (order == 0)
            order = (first.Bounds?.Low, first.Bounds?.High).CompareTo((second.Bounds?.Low, second.Bounds?.High));
        return order;
    }
}
