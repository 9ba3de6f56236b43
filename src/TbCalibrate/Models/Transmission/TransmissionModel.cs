using TbCalibrate.Data;
using TbCalibrate.Formulas;
using static TbCalibrate.Models.ParameterDefinition;

namespace TbCalibrate.Models.Transmission;

/// <summary>Uninfected, latent, non-infectious and infectious people (Dye 2012).</summary>
internal sealed class TransmissionModel : YearlyModel
{
    public static readonly string Caution =
        $"The transmission model's defaults are the paper's, for India. Its intervals take the fixed values, "
        + $"and a steady state at the start, as exact; test a value with "
        + $"{Option.Range.Flag} NAME=LOW,HIGH.";

    private const string India = "India";
    private const string SuccessName = "treatment_success";

    // docs/reference/models/transmission.md says how each range follows from its source.
    private const string Dowdy = "Dowdy and Chaisson 2009";
    private const string Who = "WHO's dynamic model of 2024";

    public TransmissionModel(Settings settings)
        : base(settings)
    {
        DeclareContact();
        DeclareNaturalHistory();
        DeclareCare();

        Uninfected = AddState();
        Latent = AddState();
        Noninfectious = AddState();
        Infectious = AddState();
        ContactFactor = AddState();

        DeclareOutputs();
        DeclareDerived();
    }

    public ParameterHandle ContactRate { get; private set; }
    public ParameterHandle ContactTrend { get; private set; }
    public ParameterHandle ReactivationRate { get; private set; }
    public ParameterHandle FastProgression { get; private set; }
    public ParameterHandle InfectiousShare { get; private set; }
    public ParameterHandle ReinfectionSusceptibility { get; private set; }
    public ParameterHandle DeathRate { get; private set; }
    public ParameterHandle InfectiousDeathRate { get; private set; }
    public ParameterHandle NoninfectiousDeathRate { get; private set; }
    public ParameterHandle CareSeekingRate { get; private set; }
    public ParameterHandle Sensitivity { get; private set; }
    public ParameterHandle Cure { get; private set; }

    public StateHandle Uninfected { get; }
    public StateHandle Latent { get; }
    public StateHandle Noninfectious { get; }
    public StateHandle Infectious { get; }

    /// <summary>The contact rate relative to the start. As a state, it does not jump when its trend changes.</summary>
    public StateHandle ContactFactor { get; }

    public FlowHandle Incidence { get; private set; }
    public FlowHandle Mortality { get; private set; }
    public FlowHandle Notifications { get; private set; }
    public FlowHandle InfectiousIncidence { get; private set; }
    public FlowHandle InfectionRisk { get; private set; }

    public QuantityHandle Prevalence { get; private set; }
    public QuantityHandle InfectiousPrevalence { get; private set; }
    public QuantityHandle UninfectedShare { get; private set; }
    public QuantityHandle LatentShare { get; private set; }
    public QuantityHandle TreatmentSuccess { get; private set; }
    public QuantityHandle R0 { get; private set; }
    public QuantityHandle PaperR0 { get; private set; }
    public QuantityHandle InfectiousPeriod { get; private set; }
    public QuantityHandle RecentShare { get; private set; }
    public QuantityHandle ThresholdPeriod { get; private set; }

    public override IReadOnlyList<ExampleScenario> Examples { get; } =
    [
        new("better cure", ("cure", 0.9)),
        new("new test", ("sensitivity", 0.75)),
        new("earlier care", ("care_seeking_rate", 4)),
        new("all three", ("cure", 0.9), ("sensitivity", 0.75), ("care_seeking_rate", 4)),
    ];

    public override IRoutine<T> Create<T>(RunPlan plan) => new TransmissionRun<T>(this, plan);

    private static bool IsEpidemic(string output) => output != SuccessName;

    private void DeclareContact()
    {
        ContactRate = AddParameter(
            new(
                "contact_rate",
                "β",
                PerYear,
                14,
                Source.Printed,
                "Infectious contacts of one infectious case, at the start"
            )
            {
                Label = "Contact rate",
                Limits = TbLimits.ContactRate,
                Better = Better.Lower,
                Spread = (10.5, 30),
                FreedBy = IsEpidemic,
            }
        );
        ContactTrend = AddParameter(ParameterDefinition.ContactTrend(IsEpidemic));
    }

    private void DeclareNaturalHistory()
    {
        ReactivationRate = AddParameter(
            new("reactivation_rate", "ν", PerYear, 0.001, Source.Printed, "Progression from latent infection to TB")
            {
                Label = "Reactivation rate",
                Limits = TbLimits.Reactivation,
                Better = Better.Lower,
                Range = (0.0005, 0.0025),
                RangeSource = Dowdy,
                Upper = 1,
                Spread = (1e-4, 3e-3),
            }
        );
        FastProgression = AddParameter(
            new("fast_progression", "q", Proportion, 0.15, Source.Printed, "New infections that progress at once")
            {
                Label = "Fast progression",
                Limits = TbLimits.FastProgression,
                Better = Better.Lower,
                Range = (0.05, 0.25),
                RangeSource = Dowdy,
            }
        );
        InfectiousShare = AddParameter(
            new("infectious_share", "s", Proportion, 0.45, Source.Printed, "New cases that are infectious")
            {
                Label = "Infectious share of cases",
                Limits = TbLimits.InfectiousShare,
                Range = (0.3, 0.6),
                RangeSource = Dowdy,
            }
        );
        ReinfectionSusceptibility = AddParameter(
            new(
                "reinfection_susceptibility",
                "x",
                Proportion,
                0.5,
                Source.Printed,
                "Risk of fast progression on reinfection, relative to a first infection"
            )
            {
                Label = "Susceptibility to reinfection",
                Range = (0.1, 0.5),
                RangeSource = Who,
            }
        );
        DeathRate = AddParameter(
            new("death_rate", "μ", PerYear, 0.015, Source.Printed, "Deaths from other causes")
            {
                Label = "Background death rate",
                Place = India,
                Limits = new(0.002, 0.1),
            }
        );
        InfectiousDeathRate = AddParameter(
            new("infectious_death_rate", "μᵢ", PerYear, 0.2, Source.Printed, "TB deaths of infectious cases")
            {
                Label = "Death rate of infectious TB",
                Limits = new(0.01, 2),
                Range = (0.17, 0.5),
                RangeSource = Dowdy,
            }
        );
        NoninfectiousDeathRate = AddParameter(
            new("noninfectious_death_rate", "μₙ", PerYear, 0.15, Source.Printed, "TB deaths of non-infectious cases")
            {
                Label = "Death rate of non-infectious TB",
                Limits = TbLimits.UpTo(2),
                Range = (0.05, 0.25),
                RangeSource = $"{Dowdy}; {Who}",
            }
        );
    }

    private void DeclareCare()
    {
        CareSeekingRate = AddParameter(
            new("care_seeking_rate", "δ", PerYear, 2, Source.Printed, "Contacts of a case with health services")
            {
                Label = "Care-seeking rate",
                Place = India,
                Limits = TbLimits.UpTo(52),
                Better = Better.Higher,
            }
        );
        Sensitivity = AddParameter(
            new(
                "sensitivity",
                "τ",
                Proportion,
                0.5,
                Source.Printed,
                "Contacts with health services that end in a diagnosis"
            )
            {
                Label = "Diagnostic sensitivity",
                Place = India,
                Better = Better.Higher,
            }
        );
        Cure = AddParameter(
            new("cure", "κ", Proportion, 0.7, Source.Printed, "Treated patients who are cured")
            {
                Label = "Cure rate",
                Place = India,
                Better = Better.Higher,
                FreedBy = output => output == SuccessName,
            }
        );
    }

    private void DeclareOutputs()
    {
        Incidence = AddFlow(OutputDefinition.Incidence);
        Mortality = AddFlow(OutputDefinition.Mortality);
        Notifications = AddFlow(OutputDefinition.Notifications);
        InfectiousIncidence = AddFlow(OutputDefinition.InfectiousIncidence);
        InfectionRisk = AddFlow(OutputDefinition.InfectionRisk);

        Prevalence = AddOutput(OutputDefinition.Prevalence);
        InfectiousPrevalence = AddOutput(OutputDefinition.InfectiousPrevalence);
        UninfectedShare = AddOutput(
            OutputDefinition.Share("uninfected", "Share never infected", "People never infected")
        );
        LatentShare = AddOutput(
            OutputDefinition.Share("latent", "Share latently infected", "People with latent infection")
        );
        TreatmentSuccess = AddOutput(
            new(SuccessName, Proportion, "Treated patients who are cured")
            {
                Label = "Treatment success",
                Measure = Measure.Success,
                Aliases = ["cure"],
            }
        );
    }

    private void DeclareDerived()
    {
        R0 = AddDerived(
            new("r0", "", "Basic reproduction number, at the start")
            {
                Label = "Basic reproduction number",
                ReportedWith = IsEpidemic,
            }
        );
        PaperR0 = AddDerived(
            new("paper_r0", "", "The paper's R0, which leaves out that cured people can fall ill again")
            {
                Label = "Reproduction number as in the paper",
                ReportedWith = IsEpidemic,
            }
        );
        InfectiousPeriod = AddDerived(
            new("infectious_period", "years", "Mean time for which a case is infectious")
            {
                Label = "Infectious period",
                ReportedWith = IsEpidemic,
            }
        );
        RecentShare = AddDerived(
            new("recent_share", Proportion, "Cases from recent infection, at the start")
            {
                Label = "Share of cases from recent infection",
                ReportedWith = IsEpidemic,
            }
        );
        ThresholdPeriod = AddDerived(
            new("threshold_period", "years", "The infectious period at which the paper's R0 is 1")
            {
                Label = "Threshold infectious period",
                ReportedWith = _ => false,
            }
        );
    }
}
