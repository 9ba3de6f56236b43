using static TbCalibrate.Models.ParameterDefinition;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Country;

// Each uncertain parameter is estimated, under a prior that says what is known of it.
internal sealed partial class CountryModel
{
    /// <summary>recent_trend_change acts from so long before the end of the data.</summary>
    public const int RecentYears = 10;

    private const string Who = "WHO's dynamic model of 2024";
    private const string Tbvax = "the tbvax model";
    private const string Ku = "Ku et al. 2021";

    /// <summary>
    /// The year whose rate of diagnosis has the prior, unless the data begin after it, or long before.
    /// </summary>
    private const int DiagnosisYear = 2015;
    private const int MostYearsToDiagnosisYear = 15;

    /// <summary>
    /// About one infection in twenty leads to a notified case, which is enough to start a search from.
    /// </summary>
    private const double InfectionsPerCase = 20;

    private const double UsualInfectionRate = 0.02;
    private const double LeastStartingInfectionRate = 1e-6;
    private const double HighestInfectionRate = 2;

    /// <summary>Beyond these a value is absurd for TB. They lie far outside the priors.</summary>
    private static readonly Dictionary<string, TbLimits> LimitsOfTb = new()
    {
        ["fast_progression_rate"] = TbLimits.UpTo(1),
        ["stabilisation_rate"] = TbLimits.UpTo(12),
        ["reactivation_rate"] = TbLimits.Reactivation,
        ["clearance_rate"] = TbLimits.UpTo(1),
        ["symptom_onset_rate"] = TbLimits.UpTo(26),
        ["self_cure_rate"] = TbLimits.UpTo(2),
        ["tb_death_rate"] = TbLimits.UpTo(2),
        ["relapse_rate"] = TbLimits.UpTo(0.1),
        ["hiv_tb_death_rate"] = TbLimits.UpTo(12),
        ["mild_infectiousness"] = TbLimits.UpTo(3),
        ["diagnosis_rate"] = TbLimits.UpTo(52),
        ["hiv_diagnosis_ratio"] = TbLimits.UpTo(12),
    };

    private readonly List<KnownValue> knowledge = [];

    public override IReadOnlyList<KnownValue> Knowledge => knowledge;

    public ParameterHandle FastProgression { get; private set; }

    public ParameterHandle Stabilisation { get; private set; }

    public ParameterHandle Reactivation { get; private set; }

    public ParameterHandle Clearance { get; private set; }

    public ParameterHandle Susceptibility { get; private set; }

    public ParameterHandle SymptomOnset { get; private set; }

    public ParameterHandle SelfCure { get; private set; }

    public ParameterHandle TbDeath { get; private set; }

    public ParameterHandle Relapse { get; private set; }

    public ParameterHandle HivTbDeath { get; private set; }

    public ParameterHandle TreatmentDeathsOfTb { get; private set; }

    public ParameterHandle HivDiagnosis { get; private set; }

    public ParameterHandle StartingInfection { get; private set; }

    public ParameterHandle ContactTrend { get; private set; }

    public ParameterHandle RecentTrendChange { get; private set; }

    public ParameterHandle FutureTrendChange { get; private set; }

    public ParameterHandle Elasticity { get; private set; }

    public ParameterHandle MildInfectiousness { get; private set; }

    public ParameterHandle TrendFading { get; private set; }

    public ParameterHandle Diagnosis { get; private set; }

    public ParameterHandle DiagnosisTrend { get; private set; }

    /// <summary>
    /// Null unless the data cover the year, so that an earlier forecast knows nothing of the pandemic.
    /// </summary>
    public ParameterHandle? Diagnosis2020 { get; private set; }

    /// <inheritdoc cref="Diagnosis2020"/>
    public ParameterHandle? Diagnosis2021 { get; private set; }

    public ParameterHandle ReportedShare { get; private set; }

    public ParameterHandle CaseFinding { get; private set; }

    public ParameterHandle Screening { get; private set; }

    public ParameterHandle TreatmentImprovement { get; private set; }

    public ParameterHandle PreventiveTreatment { get; private set; }

    public ParameterHandle ContactFactor { get; private set; }

    private static ParameterDefinition Rate(string name, string symbol, double value, string label, string meaning) =>
        new(name, symbol, PerYear, value, Source.Assumed, meaning) { Label = label };

    private static ParameterDefinition Factor(string name, string symbol, double value, string label, string meaning) =>
        new(name, symbol, "", value, Source.Assumed, meaning) { Label = label };

    private static ParameterDefinition Share(string name, string symbol, double value, string label, string meaning) =>
        new(name, symbol, Proportion, value, Source.Assumed, meaning) { Label = label };

    private static ParameterDefinition Trend(string name, string symbol, double value, string label, string meaning) =>
        Rate(name, symbol, value, label, meaning) with
        {
            Lower = -1,
            Upper = 1,
            Limits = new(-0.3, 0.3),
            Typical = 0.02,
        };

    private void DeclareNaturalHistory()
    {
        FastProgression = AddKnown(
            Rate("fast_progression_rate", "ε", 0.0826, "Fast progression", "Progression from recent infection to TB"),
            error: 0.2,
            Who
        );
        Stabilisation = AddKnown(
            Rate("stabilisation_rate", "κ", 0.872, "Stabilisation", "Passage from recent to remote infection"),
            error: 0.2,
            Who
        );
        Reactivation = AddKnown(
            Rate("reactivation_rate", "ν", 0.0006, "Reactivation", "Progression from remote infection to TB"),
            error: 0.3,
            Who
        );
        Clearance = AddKnown(
            Rate("clearance_rate", "c", 0.036, "Clearance of infection", "Loss of remote infection"),
            error: 0.15,
            Tbvax
        );
        Susceptibility = AddKnown(
            Share("reinfection_susceptibility", "x", 0.3, "Susceptibility to reinfection", "Relative risk if infected"),
            error: 0.41,
            Who
        );
        SymptomOnset = AddKnown(
            Rate("symptom_onset_rate", "σ", 1.5, "Onset of symptoms", "Passage from asymptomatic to symptomatic TB"),
            error: 0.5,
            Ku
        );
        SelfCure = AddKnown(
            Rate("self_cure_rate", "γ", 1.0 / 6, "Self-cure", "Recovery of symptomatic cases, untreated"),
            error: 0.2,
            Who
        );
        TbDeath = AddKnown(
            Rate("tb_death_rate", "μ", 1.0 / 6, "Death from untreated TB", "Deaths of symptomatic cases without HIV"),
            error: 0.28,
            Who
        );
        Relapse = AddKnown(Rate("relapse_rate", "r", 0.0015, "Relapse", "Return of TB after recovery"), error: 0.5);
        HivTbDeath = AddKnown(
            Rate("hiv_tb_death_rate", "μₕ", 1, "Death from untreated TB with HIV", "Deaths of cases with HIV"),
            error: 0.4
        );
    }

    private void DeclareTransmission(double? localCaseRate, bool recentTrendIsKnown)
    {
        double start = Math.Max(LeastStartingInfectionRate, InfectionsPerCase * localCaseRate ?? UsualInfectionRate);
        ParameterDefinition starting = Rate(
            "starting_infection_rate",
            "λ₀",
            UsualInfectionRate,
            "Rate of infection at the start",
            "The force of infection in the starting steady state"
        );
        StartingInfection = AddParameter(
            starting with
            {
                Start = start,
                Limits = TbLimits.UpTo(Math.Max(HighestInfectionRate, 2 * start)),
                Spread = (start / 2, start * 2),
                FreedBy = _ => true,
            }
        );
        ContactTrend = AddKnown(
            Trend("contact_trend", "g", 0, "Trend in transmission", "Exponential trend of the contact rate"),
            error: 0.015
        );
        RecentTrendChange = AddParameter(
            Trend(
                "recent_trend_change",
                "g₁",
                0,
                "Recent change of that trend",
                "Added in the last ten years of data"
            ) with
            {
                Source = Source.Neutral,
                FreedBy = _ => recentTrendIsKnown,
            }
        );
        FutureTrendChange = AddKnown(
            Trend("future_trend_change", "g₂", 0, "Future change of that trend", "Added after the data"),
            error: 0.02
        );
        Elasticity = AddKnown(
            Factor("transmission_elasticity", "α", 0.75, "Elasticity of transmission", "Power of prevalence in λ") with
            {
                Upper = 1,
            },
            error: 0.1
        );
        MildInfectiousness = AddKnown(
            Factor("mild_infectiousness", "k", 0.5, "Relative infectiousness", "Of cases with HIV or no symptoms"),
            error: 0.3
        );
        TrendFading = AddParameter(
            Rate("trend_fading_rate", "φ", 0.1, "Fading of trends", "How fast trends die away after the data")
        );
    }

    private void DeclareProgramme()
    {
        DeclareDiagnosis();
        DiagnosisTrend = AddKnown(
            Trend("diagnosis_trend", "δ", 0.03, "Trend in diagnosis", "Exponential trend of the rate of diagnosis"),
            error: 0.02
        );
        HivDiagnosis = AddKnown(
            Factor("hiv_diagnosis_ratio", "a", 1.5, "Diagnosis with HIV", "Rate of diagnosis with HIV, over d"),
            error: 0.4
        );
        TreatmentDeathsOfTb = AddKnown(
            Share("treatment_deaths_of_tb", "q", 0.5, "Deaths in treatment due to TB", "Cohorts count every cause"),
            error: 0.3
        );
        Diagnosis2020 = AddDisruption(2020, 0.75, "April to December 2020");
        Diagnosis2021 = AddDisruption(2021, 0.85, "2021");
    }

    /// <summary>The parameter is the last year's rate, and the priors are on that of a calendar year.</summary>
    private void DeclareDiagnosis()
    {
        int year = Math.Clamp(DiagnosisYear, Data.FirstYear, Data.FirstYear + MostYearsToDiagnosisYear);
        string rate = $"diagnosis_rate * exp(diagnosis_trend * ({Exact(year)} - {Exact(Data.LastYear)}))";
        var known = new KnownValue(rate, 1.5, 1)
        {
            Label = $"diagnosis_rate in {Exact(year)}",
            About = "diagnosis_rate",
        };
        string label = $"Rate of diagnosis in {Exact(Data.LastYear)}";
        ParameterDefinition parameter = Rate(
            "diagnosis_rate",
            "d",
            2.7,
            label,
            "Treatments begun per symptomatic case"
        );
        Diagnosis = AddKnown(parameter, known, spread: (known.At(-0.5), known.At(1)));

        // The share of an episode that is spent without symptoms, which a steady state has too.
        string leaving = $"{rate} + self_cure_rate + tb_death_rate";
        knowledge.Add(
            new($"({leaving}) / ({leaving} + symptom_onset_rate)", 0.5, 0.2)
            {
                Label = $"asymptomatic_share in {Exact(year)}",
                About = "asymptomatic_share",
                Source = Tbvax,
            }
        );
    }

    private ParameterHandle? AddDisruption(int year, double usual, string period)
    {
        if (year < Data.FirstYear || year > Data.LastYear)
            return null;

        string name = $"diagnosis_{Exact(year)}";
        string meaning = $"Factor on the rate of diagnosis in {period}";
        return AddKnown(Factor(name, "", usual, $"Diagnosis in {Exact(year)}, relative to usual", meaning), error: 0.4);
    }

    private void DeclareInterventions()
    {
        ParameterHandle Add(ParameterDefinition lever, Func<double, string> words, Better better = Better.Higher) =>
            AddParameter(lever with { Source = Source.Neutral, Better = better, InWords = words });

        CaseFinding = Add(Factor("case_finding", "", 1, "Case finding", "Factor on the rate of diagnosis"), factor =>
            $"people with symptoms are diagnosed {Number(factor)} times as fast"
        );
        Screening = Add(
            Rate("screening_rate", "s", 0, "Screening", "Diagnosis of any case, with symptoms or not"),
            rate =>
                $"screening at a rate of {Number(rate)} a year reaches {Percent(1 - Math.Exp(-rate), 2)} of cases "
                + "in a year"
        );
        TreatmentImprovement = Add(
            Share("treatment_improvement", "", 0, "Better treatment", "Deaths and failures in treatment averted"),
            share => $"{Percent(share)} of the deaths and failures in treatment are averted"
        );
        PreventiveTreatment = Add(
            Share("preventive_treatment", "p", 0, "Preventive treatment", "New infections kept from fast progression"),
            share => $"{Percent(share)} of newly infected people are protected"
        );
        ContactFactor = Add(
            Factor("contact_factor", "", 1, "Transmission", "Factor on the force of infection"),
            factor => $"transmission is {Number(factor)} times as great",
            Better.Lower
        );
    }

    /// <summary>
    /// Declares a parameter whose default is also what is known of it. The error is of its logarithm, unless it can be
    /// negative. With no source it is assumed.
    /// </summary>
    private ParameterHandle AddKnown(ParameterDefinition parameter, double error, string? source = null)
    {
        var known = new KnownValue(parameter.Name, parameter.Default, error)
        {
            OnLogScale = parameter.Lower >= 0,
            About = parameter.Name,
            Source = source,
        };
        return AddKnown(parameter, known, spread: (known.At(-1), known.At(1)));
    }

    private ParameterHandle AddKnown(ParameterDefinition parameter, KnownValue known, (double, double) spread)
    {
        knowledge.Add(known);
        return AddParameter(
            parameter with
            {
                Source = known.Source is null ? Source.Assumed : Source.Sourced,
                Meaning = $"{parameter.Meaning} ({known.Basis})",
                Spread = spread,
                Limits = LimitsOfTb.GetValueOrDefault(parameter.Name, parameter.Limits),
                FreedBy = _ => true,
            }
        );
    }
}
