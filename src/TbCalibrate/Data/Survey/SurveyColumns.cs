using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>One of the delays of a survey.</summary>
/// <param name="Name">"patient", "system", "total" or "treatment".</param>
/// <param name="Definition">From what to what it runs, in words.</param>
/// <param name="Source">The columns that give it, in words.</param>
/// <param name="Options">How the delay model is to read it from the table.</param>
internal sealed record SurveyDelay(string Name, string Definition, string Source, ReadOptions Options);

/// <summary>Finds the delays that a survey's table gives, from whichever dates and durations it has.</summary>
internal sealed class SurveyColumns
{
    private const string None = "none";
    private const int MostHeadersListed = 12;

    private static readonly Dictionary<SurveyRole, string> Events = new()
    {
        [SurveyRoles.Onset] = "the onset of symptoms",
        [SurveyRoles.FirstVisit] = "the first visit to a provider",
        [SurveyRoles.Diagnosis] = "diagnosis",
        [SurveyRoles.Treatment] = "the start of treatment",
    };

    private readonly Selection selection;
    private readonly RowSample sample;
    private readonly Dictionary<SurveyRole, Field?> found = [];

    public SurveyColumns(Selection selection)
    {
        this.selection = selection;
        sample = new RowSample(selection);
    }

    /// <summary>
    /// What ends the system and the total delay: the diagnosis or, with no date for it, the treatment.
    /// </summary>
    private SurveyRole End =>
        Find(SurveyRoles.Diagnosis) is null && Find(SurveyRoles.Treatment) is not null
            ? SurveyRoles.Treatment
            : SurveyRoles.Diagnosis;

    public List<SurveyDelay> Delays()
    {
        if (selection.Given(DelayRoles.Delay) is { } header)
            throw WhichDelay(selection, header);

        SurveyDelay?[] all =
        [
            Delay("patient", SurveyRoles.PatientDelay, SurveyRoles.Onset, SurveyRoles.FirstVisit),
            Delay("system", SurveyRoles.SystemDelay, SurveyRoles.FirstVisit, End),
            Delay("total", SurveyRoles.TotalDelay, SurveyRoles.Onset, End) ?? SumOfParts(),
            Delay("treatment", SurveyRoles.TreatmentDelay, SurveyRoles.Diagnosis, SurveyRoles.Treatment),
        ];
        List<SurveyDelay> delays = [.. all.OfType<SurveyDelay>()];
        if (delays.Count == 0)
            throw NoDelay(selection);

        string[] headers = [.. delays.SelectMany(delay => delay.Options.Columns.Values).Distinct()];
        return delays.ConvertAll(delay => delay with { Options = delay.Options with { SharedHeaders = headers } });
    }

    /// <summary>How the model of providers is to read the table; null if it has no visits.</summary>
    public ReadOptions? OfVisits()
    {
        if (selection.Options.Visits is null ? !VisitColumns.AreIn(selection.Table) : selection.Options.Visits == None)
            return null;

        Dictionary<string, string> columns = [];
        if (Find(SurveyRoles.Diagnosis) is { } diagnosis)
            columns[VisitRoles.Diagnosis.Name] = diagnosis.Name;
        foreach (Role role in (Role[])[Role.Weight, Role.Patients])
        {
            if (selection.Given(role) is { } header)
                columns[role.Name] = header;
        }

        return selection.Options with
        {
            Columns = columns,
            Units = new Dictionary<string, string>(),
            Covariates = [],
            Reference = new Dictionary<string, string>(),
            LongDelay = null,
            StudyEnd = null,
        };
    }

    private static InputException WhichDelay(Selection selection, string header) =>
        new(
            selection.Name,
            $"a survey has several delays. Say which {Quote(header)} is, as in "
                + $"{Remedies.Column(SurveyRoles.PatientDelay.Name, header)}; the others are system_delay, total_delay "
                + $"and treatment_delay."
        );

    private static InputException NoDelay(Selection selection)
    {
        string headers = List(selection.Table.Columns.Select(column => Quote(column.Name)), most: MostHeadersListed);
        return new(
            selection.Name,
            $"no delay was found among {headers}. Name two dates, as in {Option.Column.Like("onset=HEADER")}, from "
                + $"onset, first_visit, diagnosis and treatment. Or name a duration, as in "
                + $"{Option.Column.Like("patient_delay=HEADER")}, from patient_delay, system_delay, total_delay and "
                + $"treatment_delay."
        );
    }

    /// <summary>
    /// A duration that the user named comes first, then two dates, then a duration found by its header.
    /// </summary>
    private SurveyDelay? Delay(string name, SurveyRole duration, SurveyRole from, SurveyRole to)
    {
        string? given = selection.Given(duration.Role);
        if (given == None && !selection.Table.Has(None))
            return null;

        string definition = $"the time from {Events[from]} to {Events[to]}";
        if (given is null && Find(from) is { } start && Find(to) is { } end)
        {
            Dictionary<string, string> dates = new()
            {
                [DelayRoles.StartDate.Name] = start.Name,
                [DelayRoles.EndDate.Name] = end.Name,
            };
            ReadOptions options = OptionsFor(dates, to) with { DayFirst = DayFirst() };
            return new(name, definition, $"{Quote(start.Name)} to {Quote(end.Name)}", options);
        }

        if (Find(duration) is not { } field)
            return null;
        return new(
            name,
            $"taken as the table records it, which by convention is {definition}",
            Quote(field.Name),
            OptionsFor(field.Name, duration, to)
        );
    }

    private SurveyDelay? SumOfParts()
    {
        if (selection.Given(SurveyRoles.TotalDelay.Role) is not null)
            return null;
        if (Find(SurveyRoles.PatientDelay) is not { } patient || Find(SurveyRoles.SystemDelay) is not { } system)
            return null;

        // Only plain numbers in one unit can be added.
        bool CanAdd(Field part) => sample.NumbersOf(part.Column).Count > 0 && !part.Name.AsSpan().ContainsAny('+', '|');
        double? UnitOf(Field part) => DurationColumn.StatedUnit(part.In(selection.GivenUnit(DelayRoles.Delay)));
        if (!CanAdd(patient) || !CanAdd(system) || (UnitOf(patient) ?? 1) != (UnitOf(system) ?? 1))
            return null;

        ReadOptions options = OptionsFor($"{patient.Name}+{system.Name}", SurveyRoles.PatientDelay, End);
        string source = $"{Quote(patient.Name)} + {Quote(system.Name)}";
        return new("total", "the sum of the patient and the health system delay", source, options);
    }

    private ReadOptions OptionsFor(string header, SurveyRole duration, SurveyRole to)
    {
        ReadOptions options = OptionsFor(new Dictionary<string, string> { [DelayRoles.Delay.Name] = header }, to);
        options = options with { DelayCalled = duration.Name };
        string? unit = selection.GivenUnit(duration.Role) ?? selection.GivenUnit(DelayRoles.Delay);
        return unit is null ? options : options with { Units = new Dictionary<string, string> { ["delay"] = unit } };
    }

    private ReadOptions OptionsFor(Dictionary<string, string> columns, SurveyRole to)
    {
        foreach (Role role in SurveyRoles.Shared)
        {
            if (selection.Given(role) is { } header)
                columns[role.Name] = header;
        }

        // Who was still waiting is said of the diagnosis, and not of the steps before and after it.
        bool hasEnd =
            Find(End) is not null
            || Find(SurveyRoles.SystemDelay) is not null
            || Find(SurveyRoles.TotalDelay) is not null;
        if (to != End && hasEnd)
        {
            columns[DelayRoles.Censored.Name] = None;
            columns[DelayRoles.Event.Name] = None;
        }

        // So is the study's end, which cuts off a long first step too, and no step that follows the diagnosis.
        DateOnly? studyEnd = to == SurveyRoles.Treatment && End != to ? null : selection.Options.StudyEnd;
        bool isFromDates = columns.ContainsKey(DelayRoles.EndDate.Name);
        if (studyEnd is not null && (to != End || !isFromDates) && Find(End) is { } recorded)
            columns[DelayRoles.RecordedDate.Name] = recorded.Name;

        return selection.Options with
        {
            Columns = columns,
            Units = new Dictionary<string, string>(),
            StudyEnd = studyEnd,
            CountsFaultyDates = true,
            Visits = null,
        };
    }

    /// <summary>One date above the 12th settles the order for all the columns.</summary>
    private bool DayFirst() => DayColumn.FindOrder(selection, [.. SurveyRoles.Dates.Select(Find).OfType<Field>()]);

    private Field? Find(SurveyRole role)
    {
        if (!found.TryGetValue(role, out Field? field))
            found[role] = field = selection.Given(role.Role) is null ? ByHeader(role) : selection.Find(role.Role);
        return field;
    }

    private Field? ByHeader(SurveyRole role)
    {
        Func<Column, bool> holds = SurveyRoles.Dates.Contains(role) ? HoldsDates : HoldsDurations;
        List<Column> best =
        [
            .. selection
                .Unused.Where(column => role.Rank(column) is not null && !IsGivenForAnother(column) && holds(column))
                .GroupBy(role.Rank)
                .MinBy(same => same.Key)
                ?? Enumerable.Empty<Column>(),
        ];
        return best switch
        {
            [] => role == SurveyRoles.FirstVisit ? FirstOfVisits() : null,
            [Column only] => selection.Take(role.Name, only),
            _ => throw Rivals(role, best),
        };
    }

    /// <summary>The date of the first visit, among the columns that the user gave for each visit.</summary>
    private Field? FirstOfVisits()
    {
        IEnumerable<string> headers = (selection.Options.Visits ?? "")
            .Split(',')
            .Select(pattern => pattern.Replace("{n}", "1", StringComparison.Ordinal));
        Column? first = headers.Select(selection.Table.Named).OfType<Column>().FirstOrDefault(HoldsDates);
        return first is null ? null : selection.Take(SurveyRoles.FirstVisit.Name, first);
    }

    private bool IsGivenForAnother(Column column) => selection.Options.Columns.Values.Any(column.Names.Contains);

    /// <summary>A spreadsheet's dates may have lost their format, and an onset may have only its month.</summary>
    private bool HoldsDates(Column column)
    {
        const int CellsLookedAt = 50;

        bool IsDate(string text) =>
            (Dates.Parse(text, dayFirst: true) ?? Dates.Parse(text, dayFirst: false)) is not null
            || OnsetMonths.Parse(text, dayFirst: true) is not null
            || (RowSample.HasWord(column, "date") && Dates.FromSerial(text, DateOnly.MinValue) is not null);

        List<string> texts = [.. sample.Texts(column).Take(CellsLookedAt)];
        return 2 * texts.Count(IsDate) > texts.Count;
    }

    /// <summary>A column that only says whether a delay was long has two values.</summary>
    private bool HoldsDurations(Column column)
    {
        List<string> texts = sample.Texts(column);
        return texts.Distinct().Count() > 2 && 2 * texts.Count(text => text.Any(char.IsAsciiDigit)) > texts.Count;
    }

    private InputException Rivals(SurveyRole role, List<Column> columns)
    {
        IEnumerable<Message> choices = columns.Select(column => Message.Of($"{Remedies.Column(role.Name, column)}"));
        return new(
            selection.Name,
            $"{List(columns.Select(column => Quote(column.Name)))} could each be the {role.Name}. Choose with "
                + $"{Message.Join(" or ", choices)}, or give {Remedies.Column(role.Name, None)}."
        );
    }
}
