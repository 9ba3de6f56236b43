using TbCalibrate.Formulas;
using static TbCalibrate.Models.ParameterDefinition;

namespace TbCalibrate.Models.Detection;

/// <summary>
/// Cases found through repeated diagnostic attempts, with and without HIV.
/// A reconstruction of Dowdy and Chaisson (2009), with the values and ranges of its Table 1.
/// </summary>
internal sealed class DetectionModel : YearlyModel
{
    public DetectionModel(Settings settings)
        : base(settings)
    {
        string diagnosis = settings.Choice(
            "diagnosis",
            "What sets the rate of diagnosis: detection, or sensitivity and attempts",
            fallback: "detection",
            "detection",
            "attempts"
        );
        string rates = settings.Choice(
            "rates",
            "Whether outputs are over the year, or at its first instant as in the paper",
            fallback: "year",
            "year",
            "instant"
        );
        DiagnosesFromAttempts = diagnosis == "attempts";
        ReportsInstants = rates == "instant";

        DeclareControls();
        DeclareDiagnosisAndTreatment();
        DeclareNaturalHistory();

        WithoutHiv = AddStratum();
        WithHiv = AddStratum();
        ContactFactor = AddState();

        DeclareOutputs();
    }

    public bool DiagnosesFromAttempts { get; }

    public override bool ReportsInstants { get; }

    public ParameterHandle ContactRate { get; private set; }
    public ParameterHandle ContactTrend { get; private set; }
    public ParameterHandle Detection { get; private set; }
    public ParameterHandle Sensitivity { get; private set; }
    public ParameterHandle Attempts { get; private set; }
    public ParameterHandle CaseFinding { get; private set; }
    public ParameterHandle HivIncidence { get; private set; }
    public ParameterHandle NegativeInfectiousness { get; private set; }
    public ParameterHandle ExtrapulmonaryShare { get; private set; }
    public ParameterHandle ConversionRate { get; private set; }
    public ParameterHandle DiagnosisWeeks { get; private set; }
    public ParameterHandle NegativeSensitivity { get; private set; }
    public ParameterHandle Cure { get; private set; }
    public ParameterHandle RegisteredDeaths { get; private set; }
    public ParameterHandle RelapseRate { get; private set; }

    public ParameterByHiv SmearPositiveShare { get; private set; }
    public ParameterByHiv FastProgression { get; private set; }
    public ParameterByHiv Protection { get; private set; }
    public ParameterByHiv ReactivationRate { get; private set; }
    public ParameterByHiv LifeExpectancy { get; private set; }
    public ParameterByHiv Fatality { get; private set; }
    public ParameterByHiv Duration { get; private set; }
    public ParameterByHiv NegativeMortality { get; private set; }

    public Stratum WithoutHiv { get; }
    public Stratum WithHiv { get; }

    public StateHandle ContactFactor { get; }

    public FlowHandle Incidence { get; private set; }
    public FlowHandle Mortality { get; private set; }
    public FlowHandle Notifications { get; private set; }
    public FlowHandle InfectiousIncidence { get; private set; }
    public FlowHandle InfectionRisk { get; private set; }
    public FlowHandle HivTbIncidence { get; private set; }

    public QuantityHandle Prevalence { get; private set; }
    public QuantityHandle InfectiousPrevalence { get; private set; }
    public QuantityHandle R0 { get; private set; }
    public QuantityHandle DiagnosedShare { get; private set; }
    public QuantityHandle EliminationDetection { get; private set; }

    public override IReadOnlyList<ExampleScenario> Examples { get; } = [new("detection of 70%", ("detection", 0.7))];

    public override IRoutine<T> Create<T>(RunPlan plan) => new DetectionRun<T>(this, plan);

    private void DeclareControls()
    {
        ContactRate = AddParameter(
            new("contact_rate", "", PerYear, 11.9, Source.Printed, "Infections caused by one smear-positive case")
            {
                Label = "Contact rate",
                Limits = TbLimits.ContactRate,
                Better = Better.Lower,
                Range = (6, 15),
                Spread = (4, 15),
                FreedBy = _ => true,
            }
        );
        ContactTrend = AddParameter(ParameterDefinition.ContactTrend(_ => true));
        Detection = AddParameter(
            new("detection", "CDR", Proportion, 0, Source.Neutral, "Smear-positive cases that are registered")
            {
                Label = "Case detection rate",
                Better = Better.Higher,
                Typical = 0.5,
            }
        );
        Sensitivity = AddParameter(
            new(
                "sensitivity",
                "",
                Proportion,
                0.5,
                Source.Printed,
                "Diagnostic attempts that succeed in smear-positive cases"
            )
            {
                Label = "Diagnostic sensitivity",
                Better = Better.Higher,
            }
        );
        Attempts = AddParameter(
            new("attempts", "r", "per TB death", 4, Source.Printed, "Diagnostic attempts for each death from TB")
            {
                Label = "Diagnostic attempts",
                Limits = TbLimits.UpTo(200),
                Better = Better.Higher,
            }
        );
        CaseFinding = AddParameter(
            new(
                "case_finding",
                "",
                PerYear,
                0,
                Source.Neutral,
                "Diagnostic attempts that active case finding adds for each case; the paper's is 0.5"
            )
            {
                Label = "Active case finding",
                Limits = TbLimits.UpTo(12),
                Better = Better.Higher,
                Typical = 0.5,
            }
        );
        HivIncidence = AddParameter(
            new("hiv_incidence", "", PerYear, 0, Source.Neutral, "New HIV infections among people without HIV")
            {
                Label = "HIV incidence",
                Limits = TbLimits.UpTo(0.1),
                Better = Better.Lower,
                Typical = 0.003,
            }
        );
    }

    private void DeclareDiagnosisAndTreatment()
    {
        NegativeInfectiousness = AddParameter(
            new(
                "negative_infectiousness",
                "",
                Proportion,
                0.22,
                Source.Printed,
                "Infectiousness of smear-negative pulmonary cases, relative to smear-positive"
            )
            {
                Label = "Smear-negative infectiousness",
                Range = (0.1, 0.3),
            }
        );
        ExtrapulmonaryShare = AddParameter(
            new(
                "extrapulmonary_share",
                "",
                Proportion,
                0.33,
                Source.Printed,
                "Smear-negative cases that are not infectious"
            )
            {
                Label = "Extrapulmonary share",
                Range = (0.2, 0.5),
            }
        );
        ConversionRate = AddParameter(
            new(
                "conversion_rate",
                "",
                PerYear,
                0.02,
                Source.Printed,
                "Conversion from smear-negative to smear-positive"
            )
            {
                Label = "Smear conversion rate",
                Limits = TbLimits.UpTo(1),
                Range = (0.01, 0.03),
            }
        );
        DiagnosisWeeks = AddParameter(
            new("diagnosis_weeks", "", "weeks", 5, Source.Printed, "Length of a successful diagnostic attempt")
            {
                Label = "Time taken by a diagnosis",
                Limits = TbLimits.UpTo(104),
                Better = Better.Lower,
                Range = (2, 10),
            }
        );
        NegativeSensitivity = AddParameter(
            new(
                "negative_sensitivity",
                "",
                Proportion,
                0.67,
                Source.Printed,
                "Diagnostic sensitivity in smear-negative cases, relative to smear-positive"
            )
            {
                Label = "Smear-negative sensitivity",
                Better = Better.Higher,
                Range = (0.5, 1),
            }
        );
        Cure = AddParameter(
            new("cure", "", Proportion, 0.85, Source.Printed, "Patients whose treatment succeeds")
            {
                Label = "Treatment success",
                Better = Better.Higher,
                Range = (0.7, 0.9),
            }
        );
        RegisteredDeaths = AddParameter(
            new("registered_deaths", "", Proportion, 0.07, Source.Printed, "Registered cases that are deaths")
            {
                Label = "Share registered at death",
                Range = (0.02, 0.1),
            }
        );
        RelapseRate = AddParameter(
            new("relapse_rate", "", PerYear, 0.065, Source.Printed, "Relapse after unsuccessful treatment")
            {
                Label = "Relapse rate",
                Limits = TbLimits.UpTo(2),
                Range = (0.05, 0.15),
            }
        );
    }

    private void DeclareNaturalHistory()
    {
        SmearPositiveShare = AddPair(
            new("smear_positive_share", "", Proportion, 0.45, Source.Printed, "New cases that are smear-positive")
            {
                Label = "Smear-positive share",
                Limits = TbLimits.InfectiousShare,
                Range = (0.3, 0.6),
            },
            withHiv: 0.35,
            rangeWithHiv: (0.2, 0.5)
        );
        FastProgression = AddPair(
            new("fast_progression", "", Proportion, 0.14, Source.Printed, "New infections that progress at once")
            {
                Label = "Fast progression",
                Limits = TbLimits.FastProgression,
                Better = Better.Lower,
                Range = (0.05, 0.25),
            },
            withHiv: 0.25,
            rangeWithHiv: (0.1, 0.4),
            limitsWithHiv: TbLimits.AtLeast(0.01)
        );
        Protection = AddPair(
            new("protection", "", Proportion, 0.72, Source.Printed, "Reinfections that an earlier infection prevents")
            {
                Label = "Protection against reinfection",
                Range = (0.6, 1),
            },
            withHiv: 0.25,
            rangeWithHiv: (0, 0.5)
        );
        ReactivationRate = AddPair(
            new("reactivation_rate", "", PerYear, 0.0011, Source.Printed, "Progression from latent infection to TB")
            {
                Label = "Reactivation rate",
                Limits = TbLimits.Reactivation,
                Better = Better.Lower,
                Range = (0.0005, 0.0025),
            },
            withHiv: 0.0486,
            rangeWithHiv: (0.02, 0.1),
            limitsWithHiv: TbLimits.UpTo(0.7)
        );
        LifeExpectancy = AddPair(
            new("life_expectancy", "", "years", 55, Source.Printed, "Life expectancy without TB")
            {
                Label = "Life expectancy",
                Limits = new(10, 120),
                Range = (45, 70),
            },
            withHiv: 11,
            rangeWithHiv: (8, 14),
            limitsWithHiv: new(1, 120)
        );
        Fatality = AddPair(
            new("fatality", "", Proportion, 0.5, Source.Printed, "Untreated smear-positive cases that die")
            {
                Label = "Untreated case fatality",
                Limits = TbLimits.AtLeast(0.05),
                Range = (0.4, 0.7),
            },
            withHiv: 1,
            rangeWithHiv: (0.8, 1)
        );
        Duration = AddPair(
            new("duration", "", "years", 2, Source.Printed, "Length of untreated smear-positive TB")
            {
                Label = "Duration of untreated TB",
                Limits = new(0.1, 20),
                Range = (1, 3),
            },
            withHiv: 1,
            rangeWithHiv: (0.5, 2)
        );
        NegativeMortality = AddPair(
            new(
                "negative_mortality",
                "",
                "",
                0.33,
                Source.Printed,
                "Death rate of smear-negative cases, relative to smear-positive"
            )
            {
                Label = "Smear-negative mortality",
                Limits = TbLimits.UpTo(3),
                Range = (0.2, 0.4),
            },
            withHiv: 1,
            rangeWithHiv: (0.75, 1.25)
        );
    }

    private void DeclareOutputs()
    {
        Incidence = AddFlow(OutputDefinition.Incidence);
        Mortality = AddFlow(OutputDefinition.Mortality);
        Notifications = AddFlow(OutputDefinition.Notifications);
        InfectiousIncidence = AddFlow(OutputDefinition.InfectiousIncidence);
        InfectionRisk = AddFlow(OutputDefinition.InfectionRisk);
        HivTbIncidence = AddFlow(
            new("hiv_tb_incidence", OutputDefinition.Per100k, "New cases that have HIV")
            {
                Label = "Incidence with HIV",
            }
        );
        Prevalence = AddOutput(OutputDefinition.Prevalence);
        InfectiousPrevalence = AddOutput(OutputDefinition.InfectiousPrevalence);

        R0 = AddDerived(
            new("r0", "", "Infections that one infection leads to where TB is rare")
            {
                Label = "Basic reproduction number",
            }
        );
        DiagnosedShare = AddDerived(
            new(
                "diagnosed_share",
                Proportion,
                "Smear-positive cases without HIV that are diagnosed before they die or heal"
            )
            {
                Label = "Share of cases diagnosed",
            }
        );
        EliminationDetection = AddDerived(
            new("elimination_detection", Proportion, "The detection at which steady incidence falls to 10 per 100,000")
            {
                Label = "Detection needed for elimination",
                ReportedWith = _ => false,
            }
        );
    }

    /// <summary>Declares a parameter for people without HIV, and its counterpart for those with it.</summary>
    private ParameterByHiv AddPair(
        ParameterDefinition parameter,
        double withHiv,
        (double, double) rangeWithHiv,
        TbLimits? limitsWithHiv = null
    )
    {
        ParameterDefinition counterpart = parameter with
        {
            Name = "hiv_" + parameter.Name,
            Label = parameter.Label + " with HIV",
            Meaning = parameter.Meaning + ", with HIV",
            Default = withHiv,
            Range = rangeWithHiv,
            Limits = limitsWithHiv ?? parameter.Limits,
        };
        return new ParameterByHiv(AddParameter(parameter), AddParameter(counterpart));
    }

    private Stratum AddStratum() =>
        new()
        {
            Susceptible = AddState(),
            Latent = AddState(),
            Positive = new Illness(Undiagnosed: AddState(), InDiagnosis: AddState()),
            Negative = new Illness(Undiagnosed: AddState(), InDiagnosis: AddState()),
            Cured = AddState(),
            Failed = AddState(),
        };
}
