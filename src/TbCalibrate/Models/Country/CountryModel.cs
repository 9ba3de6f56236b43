using TbCalibrate.Data;
using TbCalibrate.Formulas;
using static TbCalibrate.Models.OutputDefinition;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Country;

/// <summary>
/// A country's epidemic, with disease, diagnosis and reporting kept apart. This part declares its states and what it
/// gives; CountryModel.Parameters.cs and CountryModel.Knots.cs have the parameters, with their priors.
/// </summary>
internal sealed partial class CountryModel : YearlyModel
{
    public const string Name = "country";

    /// <summary>The last year of the End TB Strategy.</summary>
    public const int EndTbYear = 2035;

    /// <summary>The run starts so long before the data, so that by then it has left its steady state behind.</summary>
    private const int YearsBeforeData = 10;

    private const int LeastYearsProjected = 5;

    private readonly Dictionary<QuantityHandle, QuantityHandle> latest = [];

    public CountryModel(Settings settings)
        : this(settings, new CountrySettings(settings)) { }

    private CountryModel(Settings settings, CountrySettings data)
        : base(settings, DefaultSpan(data), "by default ten years before the first data")
    {
        Data = data;
        DeclareStates();
        DeclareOutputs();
        DeclareDerived();
        DeclareNaturalHistory();
        DeclareTransmission(settings.Hint(Hint.LocalCaseRate), settings.Hint(Hint.RecentTrendKnown) is not null);
        DeclareTrendChanges();
        DeclareProgramme();
        DeclareReportedShare();
        DeclareInterventions();

        // These move no state, and so come last, where they fill passes that need no new run of the epidemic.
        DeclareFatality();
        DeclareShortfalls();
        DeclareRelativeReporting();
        if (Span.Last < data.LastYear || Span.First > data.LastYear)
            throw RunMissesData();
    }

    public CountrySettings Data { get; }

    public StateHandle Uninfected { get; private set; }

    public StateHandle RecentlyInfected { get; private set; }

    public StateHandle RemotelyInfected { get; private set; }

    public StateHandle Asymptomatic { get; private set; }

    public StateHandle Symptomatic { get; private set; }

    /// <summary>Still ill after a treatment. They are treated again, but not notified again.</summary>
    public StateHandle Uncured { get; private set; }

    public StateHandle IllWithHiv { get; private set; }

    public StateHandle Recovered { get; private set; }

    public FlowHandle NewCases { get; private set; }

    /// <summary>First treatments. They become notifications when the year's reporting is applied.</summary>
    public FlowHandle FirstTreatments { get; private set; }

    public FlowHandle Deaths { get; private set; }

    public FlowHandle DeathsWithoutHiv { get; private set; }

    public FlowHandle RecentCases { get; private set; }

    public FlowHandle ImportedCases { get; private set; }

    public FlowHandle Infections { get; private set; }

    public QuantityHandle Prevalent { get; private set; }

    public QuantityHandle FoundShare { get; private set; }

    public QuantityHandle AsymptomaticShare { get; private set; }

    public QuantityHandle IncidentPeople { get; private set; }

    public QuantityHandle DeadPeople { get; private set; }

    public QuantityHandle Treatments { get; private set; }

    public QuantityHandle TreatmentsReported { get; private set; }

    public override bool SeparatesReporting => true;

    /// <summary>Its streaks are the paths of its reporting and of its fatality.</summary>
    public override bool ModelsSerialErrors => true;

    public override bool HasCostlyRefits => true;

    public override CourseWanted Course => new(Data.FirstYear, Data.HasPopulation ? Data.Population : null);

    public override IReadOnlyList<ExampleScenario> Examples => CountryProgramme.UsualScenarios;

    public override Programme Programme => field ??= CountryProgramme.For(this);

    /// <summary>The unit of a number of people.</summary>
    public string People => Data.HasPopulation ? "people" : Per100k;

    public override IRoutine<T> Create<T>(RunPlan plan) => new CountryRun<T>(this, plan);

    public override IEnumerable<ScenarioSummary> Summaries(string scenario, double from)
    {
        string first = Exact(Math.Clamp(Math.Floor(from), Span.First, Span.Last));
        string last = Exact(Span.Last);

        ScenarioSummary Averted(string name, string label, string output, bool isBenefit)
        {
            var definition = new DerivedDefinition(name, People, $"{label} in {first}-{last}")
            {
                Label = label,
                Lower = double.NegativeInfinity,
                IsBenefit = isBenefit,
            };
            return new(definition, $"{output}({first}, {last}) - {scenario}.{output}({first}, {last})");
        }

        var incidence = new DerivedDefinition($"incidence_{last}", Per100k, $"Incidence in {last}")
        {
            Label = $"Incidence in {last}",
        };
        return
        [
            new(incidence, $"{scenario}.incidence({last})"),
            // People whose lives are saved can fall ill again, so a good programme can add a few cases.
            Averted("cases_averted", "Cases averted", "incident_cases", isBenefit: false),
            Averted("deaths_averted", "Deaths averted", "deaths", isBenefit: true),
        ];
    }

    /// <summary>
    /// The output and the year that a request stands for. A derived quantity is an output's latest value.
    /// </summary>
    public (QuantityHandle Output, int Year) Resolve(OutputRequest request)
    {
        QuantityHandle quantity = QuantityOf(request);
        if (quantity.IsDerived)
            return (latest[quantity], Data.LastYear);
        return (quantity, (int)(request.At ?? Span.First));
    }

    /// <summary>Whether a name would be missing, or mean another year, if the data ended before an origin.</summary>
    public bool DependsOnLastYear(string name, int origin)
    {
        bool Is(ParameterHandle? parameter) => parameter is { } handle && Parameters[handle.Index].Name == name;

        bool isLaterDisruption = (Is(Diagnosis2020) && origin <= 2020) || (Is(Diagnosis2021) && origin <= 2021);
        bool isKnot =
            RelativeKnots.Any(knot => Is(knot.Parameter))
            || ShortfallKnots.Any(knot => knot.Year >= origin - 1 && Is(knot.Parameter))
            || TrendKnots.Any(knot => knot.Year >= origin && Is(knot.Parameter))
            || FatalityKnots.Any(knot => knot.Year >= origin - 1 + YearsBetweenKnots && Is(knot.Parameter));
        return isLaterDisruption || isKnot || Derived.Any(quantity => quantity.Name == name);
    }

    private static (double Start, double Horizon) DefaultSpan(CountrySettings data) =>
        (Math.Max(0, data.FirstYear - YearsBeforeData), Math.Max(EndTbYear, data.LastYear + LeastYearsProjected));

    private static OutputDefinition Unobserved(string name, string unit, string label, string meaning) =>
        new(name, unit, meaning, DataKind.None) { Label = label };

    private static OutputDefinition UnobservedShare(string name, string label, string meaning) =>
        Unobserved(name, ParameterDefinition.Proportion, label, meaning);

    private void DeclareStates()
    {
        Uninfected = AddState();
        RecentlyInfected = AddState();
        RemotelyInfected = AddState();
        Asymptomatic = AddState();
        Symptomatic = AddState();
        Uncured = AddState();
        IllWithHiv = AddState();
        Recovered = AddState();
    }

    private void DeclareOutputs()
    {
        NewCases = AddFlow(Incidence with { Meaning = "New and relapse cases, found or not", Kind = DataKind.None });
        FirstTreatments = AddFlow(Notifications with { Meaning = "New and relapse cases that are reported" });
        Deaths = AddFlow(Mortality with { Meaning = "Deaths from TB in the year, with HIV or not", Aliases = [] });
        DeathsWithoutHiv = AddFlow(
            new("mortality_without_hiv", Per100k, "Deaths from TB of people without HIV")
            {
                Label = "TB mortality without HIV",
                Measure = Measure.Deaths,
            }
        );
        Prevalent = AddOutput(Prevalence with { Meaning = "People with active TB who are not in treatment" });
        FoundShare = AddOutput(UnobservedShare("found_share", "Share of cases found", "Notifications over incidence"));
        RecentCases = AddFlow(
            UnobservedShare("recent_share", "Share from recent infection", "Cases from recent infection in the country")
        );
        ImportedCases = AddFlow(UnobservedShare("imported_share", "Share imported", "Cases infected abroad"));
        Infections = AddFlow(InfectionRisk with { Kind = DataKind.None });
        AsymptomaticShare = AddOutput(
            UnobservedShare("asymptomatic_share", "Share without symptoms", "Prevalent cases without HIV or symptoms")
        );
        IncidentPeople = AddOutput(Unobserved("incident_cases", People, "People falling ill", "Incidence, as people"));
        DeadPeople = AddOutput(Unobserved("deaths", People, "Deaths", "Mortality, as people"));
        Treatments = AddOutput(Unobserved("treatments", Per100k, "Treatments", "First treatments, reported or not"));
        TreatmentsReported = AddOutput(
            UnobservedShare("treatments_reported", "Share of treatments reported", "Notifications over treatments")
        );
    }

    private void DeclareDerived()
    {
        foreach (string name in (string[])["incidence", "prevalence", "mortality", "found_share", "recent_share"])
        {
            OutputDefinition output = Outputs.First(each => each.Name == name);
            string year = Exact(Data.LastYear);
            var definition = new DerivedDefinition($"latest_{name}", output.Unit, $"{output.Meaning}, in {year}")
            {
                At = Data.LastYear,
                Label = $"{output.Label} in {year}",
            };

            // While a backlog of cases is cleared, more can be found in a year than fall ill.
            if (name == "found_share")
                definition = definition with { Upper = double.PositiveInfinity };
            latest[AddDerived(definition)] = QuantityOf(new(name));
        }
    }

    private InputException RunMissesData() =>
        new(
            $"The run is from {Exact(Span.First)} to {Exact(Span.Last)}, and must hold the last year of data, "
                + $"{Exact(Data.LastYear)}. Change the setting start or horizon."
        );
}
