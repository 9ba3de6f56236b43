namespace TbCalibrate.Data;

/// <summary>How an indicator's cells are read, and whether rows for parts of a year or of the people add up.</summary>
internal enum IndicatorKind
{
    /// <summary>The people alive, who add up over strata but not over the quarters of a year.</summary>
    Population,

    /// <summary>A whole number of events in the year.</summary>
    Count,

    /// <summary>A number of events that may be an estimate, and so need not be whole.</summary>
    People,

    /// <summary>Kept per 100,000, whatever base the table has.</summary>
    Rate,

    /// <summary>Kept from 0 to 1, though the table may have per cent.</summary>
    Share,
}

/// <summary>A yearly figure that a country's table may hold, with the headers that it usually has.</summary>
internal sealed class Indicator
{
    private static readonly List<Indicator> Declared = [];

    private Indicator(string name, IndicatorKind kind, string synonyms)
    {
        Kind = kind;
        Role = new(name, $"{Headers.Key(name)} {synonyms}");
        Declared.Add(this);
    }

    /// <summary>A figure that only WHO's downloads have, which no table is searched for.</summary>
    private Indicator(string name)
    {
        Kind = IndicatorKind.People;
        Role = new(name, "");
    }

    public static Indicator Population { get; } = new("population", IndicatorKind.Population, Role.HeadersOfResidents);

    public static Indicator Cases { get; } =
        new(
            "cases",
            IndicatorKind.Count,
            $"{Measure.HeadersOfNotified} newrelapse newandrelapse newrelapsecases newandrelapsecases reportedcases"
        );

    public static Indicator CaseRate { get; } =
        new("rate", IndicatorKind.Rate, "notificationrate casenotificationrate cnr caserate cnewinc100k");

    public static Indicator Prevalence { get; } =
        new("prevalence", IndicatorKind.Rate, "prev prevalencerate surveyprevalence prevalencesurvey survey");

    public static Indicator PrevalenceLow { get; } = LowOf(Prevalence);

    public static Indicator PrevalenceHigh { get; } = HighOf(Prevalence);

    public static Indicator Deaths { get; } =
        new("deaths", IndicatorKind.People, "deathcount registereddeaths totaldeaths muertes óbitos décès");

    public static Indicator DeathsLow { get; } = LowOf(Deaths);

    public static Indicator DeathsHigh { get; } = HighOf(Deaths);

    public static Indicator Mortality { get; } = new("mortality", IndicatorKind.Rate, "mortalityrate deathrate");

    public static Indicator MortalityLow { get; } = LowOf(Mortality);

    public static Indicator MortalityHigh { get; } = HighOf(Mortality);

    public static Indicator DeathsWithoutHiv { get; } =
        new("deaths_without_hiv", IndicatorKind.People, "hivnegativedeaths deathshivnegative deathsexcludinghiv");

    public static Indicator Cohort { get; } =
        new("cohort", IndicatorKind.Count, "cohortsize treatmentcohort treated evaluated");

    public static Indicator Successes { get; } =
        new("successes", IndicatorKind.Count, "treatmentsuccesses successfullytreated cured");

    public static Indicator DiedInTreatment { get; } =
        new("died_in_treatment", IndicatorKind.Count, "diedontreatment diedduringtreatment treatmentdeaths died");

    public static Indicator Failed { get; } = new("failed", IndicatorKind.Count, "failures treatmentfailed");

    public static Indicator Lost { get; } = new("lost", IndicatorKind.Count, "losttofollowup ltfu defaulted");

    public static Indicator SuccessShare { get; } =
        new("success_percent", IndicatorKind.Share, "treatmentsuccess treatmentsuccessrate successrate tsr success");

    public static Indicator HivShare { get; } =
        new("hiv_percent", IndicatorKind.Share, "hivshare hivprct hivpct hivpositivepercent hivproportion hiv");

    public static Indicator HivPositive { get; } = new("hiv_positive", IndicatorKind.Count, "hivpos hivcases");

    public static Indicator HivTested { get; } = new("hiv_tested", IndicatorKind.Count, "hivtest testedforhiv");

    public static Indicator ForeignBorn { get; } =
        new("foreign_born", IndicatorKind.Count, "foreign foreignborncases bornabroad imported importedcases");

    public static Indicator ForeignShare { get; } =
        new("foreign_percent", IndicatorKind.Share, "foreignshare foreignbornpercent foreignbornshare");

    /// <summary>Diagnosed cases that were not notified, as an inventory study finds.</summary>
    public static Indicator Unreported { get; } =
        new("unreported_percent", IndicatorKind.Share, "unreported underreporting underreportingpercent");

    public static Indicator UnreportedLow { get; } = LowOf(Unreported);

    public static Indicator UnreportedHigh { get; } = HighOf(Unreported);

    /// <summary>All cases that were not notified, diagnosed or not, as capture-recapture estimates.</summary>
    public static Indicator Missed { get; } = new("missed_percent", IndicatorKind.Share, "missedshare");

    public static Indicator MissedLow { get; } = LowOf(Missed);

    public static Indicator MissedHigh { get; } = HighOf(Missed);

    /// <summary>Someone else's estimate, which is set beside the fit, and fitted only as an anchor.</summary>
    public static Indicator Incidence { get; } =
        new("incidence", IndicatorKind.Rate, "incidencerate estimatedincidence whoincidence");

    public static Indicator IncidenceLow { get; } = LowOf(Incidence);

    public static Indicator IncidenceHigh { get; } = HighOf(Incidence);

    /// <summary>Cases that are treated again, and are not relapses.</summary>
    public static Indicator Retreated { get; } = new("retreated");

    /// <summary>Deaths that are coded as active TB, before any adjustment.</summary>
    public static Indicator CodedDeaths { get; } = new("coded_deaths");

    /// <summary>Deaths that are coded as late effects of TB.</summary>
    public static Indicator LateEffects { get; } = new("late_effects");

    /// <summary>The SD of <see cref="DeathsWithoutHiv"/>.</summary>
    public static Indicator DeathsError { get; } = new("deaths_error");

    /// <summary>The share of all deaths that are registered.</summary>
    public static Indicator Coverage { get; } = new("register_coverage");

    /// <summary>Every indicator of a user's table. The ends of an interval follow their estimate.</summary>
    public static IReadOnlyList<Indicator> All => Declared;

    public static IReadOnlyList<Role> Roles { get; } = [Role.Year, .. Declared.Select(each => each.Role)];

    public Role Role { get; }

    public string Name => Role.Name;

    public IndicatorKind Kind { get; }

    /// <summary>For an end of an interval, the estimate that it belongs to.</summary>
    public Indicator? EndOf { get; private init; }

    /// <summary>The low and the high end of its interval, if it can have one.</summary>
    public IEnumerable<Indicator> Ends => Declared.Where(each => each.EndOf == this);

    public bool AddsUp => Kind is not (IndicatorKind.Rate or IndicatorKind.Share);

    private static Indicator LowOf(Indicator estimate) => End(estimate, ["low", "lo", "lower", "lowerbound", "lcl"]);

    private static Indicator HighOf(Indicator estimate) => End(estimate, ["high", "hi", "upper", "upperbound", "ucl"]);

    /// <summary>An end is called after its estimate, as in prev_lo, or else by a word alone.</summary>
    private static Indicator End(Indicator estimate, string[] words)
    {
        IEnumerable<string> named = estimate.Role.Synonyms.SelectMany(name => words.Select(word => name + word));
        return new($"{estimate.Name}_{words[0]}", estimate.Kind, string.Join(' ', named.Concat(words)))
        {
            EndOf = estimate,
        };
    }
}
