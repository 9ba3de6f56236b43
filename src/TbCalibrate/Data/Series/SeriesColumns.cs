using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A column of figures. It has a <paramref name="Band"/> where each age band has its own column.</summary>
internal sealed record ValueColumn(Field Field, Interval? Band = null);

/// <summary>The columns of a yearly series: its figures, whether they are counts or rates, and their bounds.</summary>
internal sealed class SeriesColumns
{
    private const int MostHeadersListed = 8;

    private readonly Selection selection;
    private readonly Measure measure;
    private readonly string output;
    private readonly Role rate;

    public SeriesColumns(Selection selection, Measure measure, string output, bool hasOutsidePopulation)
    {
        this.selection = selection;
        this.measure = measure;
        this.output = output;
        rate = measure.Rate(output);
        Units = new(selection);
        Ages = new(selection);

        if (!hasOutsidePopulation)
            Population = WhoFiles.Cohort(selection) ?? selection.Find(Role.Population);
        bool hasPopulation = hasOutsidePopulation || Population is not null;
        Values = FindValues(hasPopulation);
        if (AreCounts && !hasPopulation)
            throw NoPopulation();

        ApplyUnits();
        if (hasOutsidePopulation && !AreCounts)
            selection.Reading.Note("The figures are rates, so the population that was given was not used.");
        if (Values.Count == 1)
            FindBounds();
    }

    public static Role Value { get; } = new("value", "value values estimate val obsvalue factvaluenumeric numeric");

    public static Role LowBound { get; } =
        new(
            "low",
            "low lo lower lowerbound lowerci cilow cilower lcl lci lower95 lowerlimit lower95ci 95cilower 95cilow "
                + "lower95ui 95uilower lowbound"
        )
        {
            Aliases = ["lower"],
        };

    public static Role HighBound { get; } =
        new(
            "high",
            "high hi upper upperbound upperci cihigh ciupper ucl uci upper95 upperlimit upper95ci 95ciupper 95cihigh "
                + "upper95ui 95uiupper highbound"
        )
        {
            Aliases = ["upper"],
        };

    public List<ValueColumn> Values { get; private set; }

    /// <summary>The first column of figures, which messages name.</summary>
    public Field First => Values[0].Field;

    public bool AreCounts { get; private set; }

    /// <summary>The people that each figure is for: 1 for counts.</summary>
    public double Per { get; private set; } = 1;

    public Field? Population { get; private set; }

    public Field? Low { get; private set; }

    public Field? High { get; private set; }

    public StatedUnits Units { get; }

    public AgeColumns Ages { get; }

    public static bool MentionsTb(Column column) =>
        Headers
            .WordsOf(column.Name)
            .Any(word => word is "tb" or "tbc" || word.StartsWith("tuber", StringComparison.Ordinal));

    public double PerPerson(YearRow row) => row.Value / (row.Population ?? Per);

    /// <summary>A figure, in people if it is a count. Counts with bounds are estimates, so may be fractions.</summary>
    public double? Read(Field field, int row)
    {
        if (!AreCounts)
            return field.Amount(row);
        return Low is null ? field.Count(row) : field.Amount(row) * First.Multiplier;
    }

    private List<ValueColumn> FindValues(bool hasPopulation)
    {
        if (Ages.Exist && WantsAgeColumns())
        {
            AreCounts = true;
            return Ages.Take(selection.Options.Ages.Count > 0 ? selection.Options.Ages : [Interval.AllAges]);
        }
        if (selection.Given(Value) is not null && selection.Find(Value) is { } given)
            return [new(Judge(given))];

        Field? counts = PrefersCounts(hasPopulation) ? FindCounts() : null;
        AreCounts = counts is not null;
        return [new(counts ?? FindRates() ?? Judge(FindUnnamed() ?? throw NoValues()))];
    }

    /// <summary>Bands are read when they are asked for, or when the table has no other counts.</summary>
    private bool WantsAgeColumns()
    {
        if (selection.Options.Ages.Count > 0)
            return true;

        bool namesFigures = selection.Options.Columns.Keys.Any(role =>
            !Role.Year.IsCalled(role) && !Role.Population.IsCalled(role)
        );
        return !namesFigures && selection.Suits(measure.Count) is null;
    }

    private bool PrefersCounts(bool hasPopulation)
    {
        if (selection.Given(rate) is not null)
            return false;
        if (selection.Given(measure.Count) is not null)
            return true;
        if (selection.Options.Units.Keys.Any(rate.IsCalled))
            return false;
        return hasPopulation || measure.RateColumn(selection, output) is null;
    }

    private Field? FindCounts() =>
        WhoFiles.RegisteredDeaths(selection, measure)
        ?? selection.Find(measure.Count, column => !Measure.StatesBase(column))
        ?? selection.FindBySex(measure.Count.Name);

    private Field? FindRates()
    {
        if (selection.Given(rate) is not null)
            return selection.Find(rate);
        return measure.RateColumn(selection, output) is { } column ? selection.Take(rate.Name, column) : null;
    }

    /// <summary>Figures whose header does not say what they are.</summary>
    private Field? FindUnnamed()
    {
        if (selection.Find(Value) is { } value)
            return value;

        if (!measure.AreSurveys && PartColumns.Find(selection) is { Length: > 0 } parts)
        {
            selection.Reading.Note("Each year's months or quarters were added. A year that lacks one was left out.");
            return selection.Take(Value.Name, parts);
        }

        // Beside a column of cases, a plain "rate" is theirs.
        bool hasCases = selection.Suits(Measure.Cases.Count, column => !Subject.IsNeutral(column)) is not null;
        Column[] neutral = [.. selection.Unused.Where(Subject.IsNeutral)];
        return neutral.Length == 1 && !hasCases ? selection.Take(Value.Name, neutral[0]) : null;
    }

    private Field Judge(Field field)
    {
        (bool areRates, ReadingGrade grade) = new FigureKind(selection, measure.Count, rate, Units).Of(field);
        AreCounts = !areRates;
        string kind = AreCounts ? "a count" : "a rate";
        selection.Reading.Decide(
            new(ReadingTopic.Meaning, Value.Name, $"{Quote(field.Name)} is {kind}", grade)
            {
                ConfirmedBy = Remedies.Sum(AreCounts ? measure.Count.Name : rate.Name, [.. field.Terms]),
            }
        );
        if (field.Terms.Count > 1)
        {
            selection.Reading.Note($"The sum was read as {kind}.");
            return field;
        }

        Remedy otherwise = Remedies.Column(AreCounts ? rate.Name : measure.Count.Name, field.Column);
        selection.Reading.Note($"{Quote(field.Name)} was read as {kind}. To say otherwise, give {otherwise}.");
        return field;
    }

    private void ApplyUnits()
    {
        if (AreCounts)
        {
            string? unit = selection.GivenUnit(measure.Count);
            Values = Values.ConvertAll(value => value with { Field = Units.ApplyToCounts(value.Field.In(unit)) });
            Population = Population is null ? null : Units.ApplyToPopulation(Population);
            return;
        }

        Values = [new(Units.ApplyToRates(First.In(selection.GivenUnit(rate)), measure))];
        Per = First.Per ?? (First.ShowsPercentSigns ? 1 : measure.Per);
        Population = null;
        selection.Release(Role.Population, "is not needed for rates");
    }

    private void FindBounds()
    {
        string? unit = Per == 100 ? "percent" : null;
        Low = FindBound(selection, First, LowBound)?.In(unit);
        if (Low is not null)
            High = FindBound(selection, First, HighBound)?.In(unit)
                ?? throw selection.Missing(HighBound.Name, "the upper bound");
    }

    /// <summary>A bound is given, or named after its value as in e_inc_100k_lo, or plainly named.</summary>
    public static Field? FindBound(Selection selection, Field figures, Role bound)
    {
        string value = Headers.Key(figures.Name);
        IEnumerable<string> headers = bound.Synonyms.SelectMany(word => new[] { value + word, word + value });
        var namedAfterValue = new Role(bound.Name, string.Join(' ', headers));
        return selection.Given(bound) is null
            ? selection.Find(namedAfterValue) ?? selection.Find(bound)
            : selection.Find(bound);
    }

    private InputException NoPopulation()
    {
        Message asRates = "";
        if (selection.Rows.Any(row => First.Guess(row) > Measure.HundredThousand))
            asRates =
                $" If another column holds the figures, give {Option.Column.Like("rate=HEADER")} or "
                + $"{Option.Column.Like("cases=HEADER")}.";
        else if (First.Terms.Count == 1 && Values.Count == 1)
            asRates = $" If they are rates per 100,000, give {Remedies.Column("rate", First.Column)}.";
        return new(
            selection.Name,
            $"the counts in {Quote(First.Name)} need a population. Add a column \"population\", or give "
                + $"{Option.Population.Like("FILE")} or {Option.Population} NUMBER.{asRates}"
        );
    }

    private InputException NoValues()
    {
        Column? deaths = selection.Suits(Measure.Deaths.Count) ?? selection.Suits(Measure.Deaths.Rate("mortality"));
        if (measure == Measure.Cases && deaths is not null)
        {
            return new(
                selection.Name,
                $"no column of cases was found. Name one with {Option.Column.Like("cases=HEADER")} or "
                    + $"{Option.Column.Like("rate=HEADER")}; to fit {Quote(deaths.Name)}, give "
                    + $"{Option.Observes.With("mortality")}."
            );
        }

        string[] headers = [.. selection.Unused.OrderByDescending(MentionsTb).Select(column => Quote(column.Name))];
        string others = headers.Length > 0 ? $"; there are {List(headers, most: MostHeadersListed)}" : "";
        return new(
            selection.Name,
            $"no column is known to hold {(output == "incidence" ? "cases" : output)}{others}. Name it with "
                + $"{Option.Column.Like("cases=HEADER")} for counts (A+B adds columns) or "
                + $"{Option.Column.Like("rate=HEADER")} for rates; if they are deaths, add "
                + $"{Option.Observes.With("mortality")}."
        );
    }
}
