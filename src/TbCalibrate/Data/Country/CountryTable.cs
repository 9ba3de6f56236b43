using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Reads whichever of a country's indicators one table has.</summary>
internal sealed class CountryTable(Selection selection, CountrySource source)
{
    private const double RateBase = 1e5;

    /// <summary>Parts of headers that suggest a figure which would change the fit.</summary>
    private static readonly string[] TellingWords =
    [
        "death",
        "mort",
        "prev",
        "hiv",
        "foreign",
        "succ",
        "cohort",
        "underrep",
    ];

    private readonly Field years = selection.Require(Role.Year, "the year");
    private readonly OrderedDictionary<Indicator, Field> fields = [];
    private readonly Dictionary<Indicator, double> factors = [];
    private readonly List<WhoLayout> layouts = [];

    /// <summary>Takes the columns of one of WHO's layouts, but for any that the user chose otherwise.</summary>
    public void TakeColumns(WhoLayout layout)
    {
        layouts.Add(layout);
        foreach ((Indicator indicator, string headers) in layout.Columns)
        {
            string[] present = [.. headers.Split('|').Where(sum => sum.Split('+').All(selection.Table.Has))];
            if (present.Length > 0 && !fields.ContainsKey(indicator) && selection.Given(indicator.Role) is null)
                fields[indicator] = selection.Take(indicator.Name, string.Join('|', present));
        }
        if (fields.ContainsKey(Indicator.HivShare) && layout.Columns.ContainsKey(Indicator.HivShare))
            factors[Indicator.HivShare] = 0.01;
    }

    /// <summary>Takes the columns that the user named, and then those that their headers tell.</summary>
    public void FindColumns()
    {
        foreach (Indicator indicator in Indicator.All.OrderBy(each => selection.Given(each.Role) is null))
        {
            bool lacksEstimate = indicator.EndOf is { } estimate && !fields.ContainsKey(estimate);
            if (fields.ContainsKey(indicator) || (lacksEstimate && selection.Given(indicator.Role) is null))
                continue;
            if (Find(indicator) is { } field)
                fields[indicator] = field;
        }
    }

    /// <summary>
    /// Warns of a column of numbers that was not read, if its header suggests that it should have been.
    /// </summary>
    public void DoubtUnusedColumns()
    {
        string roles = List(Indicator.All.Where(each => each.EndOf is null).Select(each => each.Name), "or");
        foreach (Column column in selection.Unexplained.Where(Tells).ToList())
        {
            selection.Doubt(
                column,
                "could be a figure that the model uses",
                $"If it is, give {Option.Column.Like($"ROLE={column.Name}")}, where the role is {roles}."
            );
        }
    }

    /// <summary>Adds the figures of the rows that are still open, from a year on.</summary>
    public void ReadInto(CountryFigures figures, int earliest = int.MinValue)
    {
        var calendar = new Calendar(selection, years);
        if (fields.ContainsKey(Indicator.Cases))
            calendar.FindParts();

        foreach ((int when, List<int> rows) in calendar.RowsByYear(selection.Rows.Where(selection.IsOpen)))
        {
            if (when < earliest)
                rows.ForEach(row => selection.PassOver(row, "from before the first population"));
            else
                ReadYear(when, calendar.Split([.. rows]), figures);
        }
        foreach (WhoLayout layout in layouts)
            layout.Amend?.Invoke(figures, Code());
        foreach (string comment in selection.Table.Margins.Comments)
            selection.Reading.Note(comment);
        figures.Sources.Add(source);
    }

    private string Code() => selection.OnlyValue(selection.Table.Named(WhoDictionary.Code)!) ?? "";

    private bool Tells(Column column)
    {
        string key = Headers.Key(column.Name);
        return TellingWords.Any(word => key.Contains(word, StringComparison.Ordinal)) && HasNumbers(column);
    }

    private bool HasNumbers(Column column) =>
        selection.Rows.Any(row => Numbers.LooksNumeric(selection.Text(row, column)));

    /// <summary>A header such as "Cases per 100,000" has the name of a count, and holds its rate.</summary>
    private Field? Find(Indicator indicator)
    {
        Field? field = selection.Find(indicator.Role, column => !(indicator.AddsUp && Measure.StatesBase(column)));
        if (field is not null || selection.Given(indicator.Role) is not null)
            return field;
        if (indicator == Indicator.Cases)
            return selection.FindBySex(indicator.Name);

        Indicator? count = CountBehind(indicator);
        Column? column = count is null ? null : selection.Suits(count.Role, Measure.StatesBase);
        return column is null ? null : selection.Take(indicator.Name, column);
    }

    private static Indicator? CountBehind(Indicator indicator)
    {
        (Indicator Rate, Indicator Count)[] pairs =
        [
            (Indicator.CaseRate, Indicator.Cases),
            (Indicator.Mortality, Indicator.Deaths),
            (Indicator.HivShare, Indicator.HivPositive),
            (Indicator.ForeignShare, Indicator.ForeignBorn),
            (Indicator.SuccessShare, Indicator.Successes),
        ];
        return Array.Find(pairs, pair => pair.Rate == indicator).Count;
    }

    /// <summary><paramref name="parts"/> are the rows of each quarter or month, or of the whole year.</summary>
    private void ReadYear(int year, int[][] parts, CountryFigures figures)
    {
        Field? counts = fields.FirstOrDefault(each => each.Key.Kind == IndicatorKind.Count).Value;
        var repeats = new Repeats(selection, counts);
        int[][] settled = [.. parts.Select(rows => repeats.Settle(rows, Exact(year)).ToArray())];
        int[] rows = [.. settled.SelectMany(part => part)];
        bool areSound = rows.Length > 0;
        foreach (int row in rows)
            areSound &= selection.TryRead(row, CheckRow, out _);

        bool hasFigure = false;
        foreach (Indicator indicator in fields.Keys.Where(_ => areSound))
        {
            if (Combine(indicator, settled, year) is not { } value)
                continue;
            figures.Set(indicator, year, value, source);
            hasFigure = true;
        }

        foreach (int row in rows)
        {
            if (hasFigure)
                selection.Use(row);
            else
                selection.Skip(
                    row,
                    areSound ? RowReason.Empty("with no figures") : RowReason.Unusable("of a year with a bad row")
                );
        }
    }

    private bool CheckRow(int row)
    {
        foreach ((Indicator indicator, Field field) in fields)
        {
            double? value = Read(indicator, row);
            if (indicator.Kind == IndicatorKind.Share && value > 1)
                throw field.Error(row, "is more than 100%. Correct it, or give a column of counts another role.");
            if (indicator.Kind == IndicatorKind.Population && value == 0)
                throw field.Error(row, "is no population. Give the number of people, or leave the cell empty.");
        }
        return true;
    }

    private double? Combine(Indicator indicator, int[][] parts, int year)
    {
        if (indicator.Kind == IndicatorKind.Population)
            return CombinePopulation(parts[0], year);

        double?[] values = [.. parts.SelectMany(rows => rows).Select(row => Read(indicator, row))];
        if (indicator.AddsUp)
            return values.Contains(null) ? null : values.Sum();

        double[] given = [.. values.OfType<double>().Distinct()];
        if (given.Length > 1)
            throw CannotAdd(indicator, year);
        return given.Length == 1 ? given[0] : null;
    }

    /// <summary>
    /// Rows that all have the same population may each repeat the whole, which only the user can say.
    /// </summary>
    private double? CombinePopulation(int[] strata, int year)
    {
        double?[] people = [.. strata.Select(row => Read(Indicator.Population, row))];
        if (people.Length == 1 || selection.Options.Sum == Summing.Counts)
            return people.Max();
        if (people.Contains(null))
            return null;
        if (selection.Options.Sum is null && people.Distinct().Count() == 1)
            throw PopulationInDoubt(year);
        return people.Sum();
    }

    private double? Read(Indicator indicator, int row)
    {
        Field field = fields[indicator];
        return indicator.Kind switch
        {
            IndicatorKind.Count => field.Count(row),
            IndicatorKind.Population or IndicatorKind.People => field.People(row),
            _ => field.Amount(row) * Factor(indicator),
        };
    }

    /// <summary>What turns a column's numbers into rates per 100,000, or into shares.</summary>
    private double Factor(Indicator indicator)
    {
        if (factors.TryGetValue(indicator, out double known))
            return known;

        Field field = fields[indicator];
        if (indicator.EndOf is { } estimate && field.Per is null && fields.ContainsKey(estimate))
            return Factor(estimate);
        if (indicator.Kind == IndicatorKind.Rate)
            return factors[indicator] = RateBase / (field.Per ?? RateBase);
        return factors[indicator] = 1 / BaseOfShare(indicator, field);
    }

    /// <summary>A column whose header says per cent may hold shares all the same, as Excel stores them so.</summary>
    private double BaseOfShare(Indicator indicator, Field share)
    {
        bool ExceedsOne(int row) => selection.TryRead(row, share.Amount, out double? value) && value > 1;

        bool isPercent = selection.Rows.Where(selection.IsOpen).Any(ExceedsOne);
        if (share.Per is not { } stated)
        {
            string unit = isPercent ? "per cent" : "shares from 0 to 1";
            selection.Reading.Note($"{Quote(share.Name)} was read as {unit}. If it is not, say so with {Option.Unit}.");
            return isPercent ? 100 : 1;
        }

        bool isSettled = selection.GivenUnit(indicator.Role) is not null || share.ShowsPercentSigns;
        bool isZero = !selection.Rows.Any(row => share.Guess(row) > 0);
        if (stated != 100 || isPercent || isSettled || isZero)
            return stated;
        if (indicator.EndOf is { } estimate && fields.ContainsKey(estimate))
            return 1 / Factor(estimate);

        // Under 1% can have HIV or be born abroad, but no programme cures so few.
        bool areShares = indicator == Indicator.SuccessShare;
        (string read, string other) = areShares ? ("shares from 0 to 1", "percent") : ("per cent", "proportion");
        selection.WarnImplausible(
            $"{Quote(share.Name)} says per cent, but has no value above 1. It was read as {read}. If that is wrong, "
                + $"give {Option.Unit.With($"{indicator.Name}={other}")}; giving the right unit ends this warning."
        );
        return areShares ? 1 : stated;
    }

    private InputException PopulationInDoubt(int year) =>
        new(
            selection.Name,
            $"the rows for {Exact(year)} all have the same population. Give {Option.Sum.With("counts")} if each "
                + $"repeats the whole population, or {Option.Sum.With("all")} if each has its own."
        );

    private InputException CannotAdd(Indicator indicator, int year) =>
        new(
            selection.Name,
            $"the rows for {Exact(year)} differ in {Quote(fields[indicator].Name)}, which cannot be added up. "
                + $"Choose rows with {Option.Where}, or leave the column out with "
                + $"{Option.Column.With($"{indicator.Name}=none")}."
        );
}
