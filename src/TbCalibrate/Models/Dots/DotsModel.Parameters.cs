using static TbCalibrate.Models.ParameterDefinition;

namespace TbCalibrate.Models.Dots;

// Time goes in steps of a year, so each "rate" is the share of a class that leaves it in one step.
internal sealed partial class DotsModel
{
    public ParameterHandle ContactRate { get; private set; }
    public ParameterHandle ContactTrend { get; private set; }
    public ParameterHandle Detection { get; private set; }
    public ParameterHandle Cure { get; private set; }
    public ParameterHandle OldDetection { get; private set; }
    public ParameterHandle OldCure { get; private set; }
    public ParameterHandle NoninfectiousDetection { get; private set; }
    public ParameterHandle RelapseDetection { get; private set; }
    public ParameterHandle FailureRelapseDetection { get; private set; }

    public Progression Children { get; private set; }
    public Progression Adults { get; private set; }
    public Progression LateHiv { get; private set; }

    public ParameterHandle ConversionRate { get; private set; }
    public ParameterHandle SelfCureRate { get; private set; }
    public ParameterHandle NoninfectiousSelfCure { get; private set; }
    public ParameterHandle InfectiousDeathRate { get; private set; }
    public ParameterHandle NoninfectiousDeathRate { get; private set; }
    public ParameterHandle FailureRelapseRate { get; private set; }
    public ParameterHandle SelfCureRelapseRate { get; private set; }
    public ParameterHandle SettlingRate { get; private set; }
    public ParameterHandle FailureInfectiousness { get; private set; }
    public ParameterHandle HivIncidence { get; private set; }
    public ParameterHandle HivTbDeathRate { get; private set; }
    public ParameterHandle AidsDeathRate { get; private set; }
    public ParameterHandle PopulationGrowth { get; private set; }

    /// <summary>Null where there is a life table.</summary>
    public ParameterHandle? DeathRate { get; private set; }

    private void DeclareContact()
    {
        ContactRate = AddParameter(
            new(
                "contact_rate",
                "β",
                PerYear,
                10,
                Source.Assumed,
                "Infectious contacts of one infectious case, at the start"
            )
            {
                Label = "Contact rate",
                Limits = TbLimits.ContactRate,
                Better = Better.Lower,
                Start = 14,
                Spread = (9, 30),
                FreedBy = _ => true,
            }
        );
        ContactTrend = AddParameter(ParameterDefinition.ContactTrend(_ => true));
    }

    private void DeclareProgrammes()
    {
        Detection = AddParameter(
            new("detection", "d", Proportion, 0, Source.Neutral, "New infectious cases that the new programme finds")
            {
                Label = "Case detection rate",
                Better = Better.Higher,
            }
        );
        Cure = AddParameter(
            new("cure", "k", Proportion, 0.85, Source.Printed, "Patients whom the new programme cures")
            {
                Label = "Cure rate",
                Better = Better.Higher,
            }
        );
        OldDetection = AddParameter(
            new(
                "old_detection",
                "",
                Proportion,
                0,
                Source.Neutral,
                "New infectious cases that the old programme would find alone"
            )
            {
                Label = "Detection by the old programme",
            }
        );
        OldCure = AddParameter(
            new("old_cure", "", Proportion, 0.5, Source.Assumed, "Patients whom the old programme cures")
            {
                Label = "Cure rate of the old programme",
                Better = Better.Higher,
            }
        );
        NoninfectiousDetection = AddParameter(
            new(
                "noninfectious_detection",
                "e",
                Proportion,
                0.6,
                Source.Assumed,
                "Detection of non-infectious cases, relative to infectious ones"
            )
            {
                Label = "Detection of non-infectious cases",
                Better = Better.Higher,
                Range = (0.5, 0.8),
            }
        );
        RelapseDetection = AddParameter(
            new(
                "relapse_detection",
                "",
                Proportion,
                0,
                Source.Neutral,
                "Detection of relapses after self-cure, relative to new cases"
            )
            {
                Label = "Detection of relapses",
            }
        );
        FailureRelapseDetection = AddParameter(
            new(
                "failure_relapse_detection",
                "",
                Proportion,
                1,
                Source.Neutral,
                "Detection of relapses after failed treatment, relative to those after self-cure"
            )
            {
                Label = "Detection of relapses after failure",
            }
        );
    }

    private void DeclareProgression()
    {
        Adults = new Progression
        {
            Primary = AddParameter(
                new(
                    "primary_progression",
                    "p",
                    Proportion,
                    0.14,
                    Source.Assumed,
                    "New infections of adults that progress at once"
                )
                {
                    Label = "Primary progression",
                    Limits = TbLimits.FastProgression,
                    Better = Better.Lower,
                    Range = (0.08, 0.25),
                }
            ),
            Reactivation = AddParameter(
                new(
                    "reactivation_rate",
                    "v",
                    Proportion,
                    0.000113,
                    Source.Assumed,
                    "Latent adults who progress each year"
                )
                {
                    Label = "Reactivation rate",
                    Limits = TbLimits.Reactivation,
                    Better = Better.Lower,
                    Range = (0.0001, 0.0003),
                }
            ),
            ReinfectionSusceptibility = AddParameter(
                new(
                    "reinfection_susceptibility",
                    "x",
                    Proportion,
                    0.35,
                    Source.Assumed,
                    "Risk of progression on reinfection, relative to a first infection"
                )
                {
                    Label = "Susceptibility to reinfection",
                    Range = (0.25, 0.45),
                }
            ),
            InfectiousShare = AddParameter(
                new("infectious_share", "f", Proportion, 0.65, Source.Assumed, "Adult cases that are infectious")
                {
                    Label = "Infectious share of cases",
                    Limits = TbLimits.InfectiousShare,
                    Range = (0.5, 0.65),
                }
            ),
        };
        Children = new Progression
        {
            Primary = AddParameter(
                new(
                    "child_primary_progression",
                    "p",
                    Proportion,
                    0.04,
                    Source.Assumed,
                    "New infections at ages 0-15 that progress at once"
                )
                {
                    Label = "Primary progression in children",
                    Limits = TbLimits.UpTo(0.6),
                }
            ),
            Reactivation = AddParameter(
                new(
                    "child_reactivation_rate",
                    "v",
                    Proportion,
                    0,
                    Source.Assumed,
                    "Latent children who progress each year"
                )
                {
                    Label = "Reactivation rate in children",
                    Limits = TbLimits.Reactivation,
                    Typical = 1e-4,
                }
            ),
            ReinfectionSusceptibility = Adults.ReinfectionSusceptibility,
            InfectiousShare = AddParameter(
                new(
                    "child_infectious_share",
                    "f",
                    Proportion,
                    0.08,
                    Source.Assumed,
                    "Cases at ages 0-15 that are infectious"
                )
                {
                    Label = "Infectious share in children",
                    Limits = TbLimits.UpTo(0.6),
                }
            ),
        };
    }

    private void DeclareCourseOfIllness()
    {
        ConversionRate = AddParameter(
            new(
                "conversion_rate",
                "w",
                Proportion,
                0.015,
                Source.Assumed,
                "Non-infectious cases that become infectious each year"
            )
            {
                Label = "Smear conversion rate",
                Limits = TbLimits.UpTo(0.5),
                Range = (0.007, 0.02),
            }
        );
        SelfCureRate = AddParameter(
            new(
                "self_cure_rate",
                "n",
                Proportion,
                0.2,
                Source.Assumed,
                "Untreated cases without HIV that heal each year"
            )
            {
                Label = "Self-cure rate",
                Limits = TbLimits.UpTo(0.8),
                Range = (0.15, 0.25),
            }
        );
        NoninfectiousSelfCure = AddParameter(
            new(
                "noninfectious_self_cure",
                "m",
                "",
                1,
                Source.Neutral,
                "Self-cure of non-infectious cases, relative to infectious ones"
            )
            {
                Label = "Self-cure of non-infectious cases",
                Limits = TbLimits.UpTo(20),
            }
        );
        InfectiousDeathRate = AddParameter(
            new(
                "infectious_death_rate",
                "μᵢ",
                Proportion,
                0.3,
                Source.Assumed,
                "Untreated infectious cases that die each year"
            )
            {
                Label = "Death rate of infectious TB",
                Limits = new(0.01, 0.85),
                Range = (0.2, 0.4),
            }
        );
        NoninfectiousDeathRate = AddParameter(
            new(
                "noninfectious_death_rate",
                "μₙ",
                Proportion,
                0.21,
                Source.Assumed,
                "Untreated non-infectious cases that die each year"
            )
            {
                Label = "Death rate of non-infectious TB",
                Limits = TbLimits.UpTo(0.85),
                Range = (0.15, 0.25),
            }
        );
        FailureRelapseRate = AddParameter(
            new(
                "failure_relapse_rate",
                "r",
                Proportion,
                0.3,
                Source.Assumed,
                "Treatment failures that relapse each year"
            )
            {
                Label = "Relapse after failed treatment",
                Range = (0, 0.5),
            }
        );
        SelfCureRelapseRate = AddParameter(
            new(
                "self_cure_relapse_rate",
                "rₙ",
                Proportion,
                0.03,
                Source.Assumed,
                "Self-cured cases that relapse each year"
            )
            {
                Label = "Relapse after self-cure",
                Limits = TbLimits.UpTo(0.5),
                Range = (0.02, 0.04),
            }
        );
        SettlingRate = AddParameter(
            new(
                "settling_rate",
                "s",
                Proportion,
                0,
                Source.Neutral,
                "Self-cured cases that do not relapse in a year, and are only latent from then on"
            )
            {
                Label = "Settling of self-cured cases",
                Typical = 0.04,
            }
        );
        FailureInfectiousness = AddParameter(
            new(
                "failure_infectiousness",
                "φ",
                Proportion,
                0.5,
                Source.Assumed,
                "Infectious cases that stay infectious when treatment fails"
            )
            {
                Label = "Infectious share of treatment failures",
                Range = (0.25, 1),
            }
        );
    }

    private void DeclareHiv()
    {
        HivIncidence = AddParameter(
            new(
                "hiv_incidence",
                "",
                Proportion,
                0,
                Source.Neutral,
                "Share of the whole population that gets HIV each year, all of them aged 16-49"
            )
            {
                Label = "HIV incidence",
                Limits = TbLimits.UpTo(0.1),
                Better = Better.Lower,
                Upper = 0.2,
                Typical = 0.003,
            }
        );
        LateHiv = new Progression
        {
            Primary = AddParameter(
                new(
                    "hiv_primary_progression",
                    "p",
                    Proportion,
                    0.67,
                    Source.Assumed,
                    "New infections that progress at once, after six years with HIV"
                )
                {
                    Label = "Primary progression with HIV",
                    Limits = TbLimits.AtLeast(0.01),
                    Range = (0.36, 0.8),
                }
            ),
            Reactivation = AddParameter(
                new(
                    "hiv_reactivation_rate",
                    "v",
                    Proportion,
                    0.17,
                    Source.Assumed,
                    "Latent people who progress each year, after six years with HIV"
                )
                {
                    Label = "Reactivation rate with HIV",
                    Limits = TbLimits.UpTo(0.5),
                    Better = Better.Lower,
                    Range = (0.04, 0.2),
                }
            ),
            ReinfectionSusceptibility = AddParameter(
                new(
                    "hiv_reinfection_susceptibility",
                    "x",
                    Proportion,
                    0.75,
                    Source.Assumed,
                    "Risk of progression on reinfection, relative to a first infection, after six years with HIV"
                )
                {
                    Label = "Susceptibility to reinfection with HIV",
                    Range = (0.5, 1),
                }
            ),
            InfectiousShare = AddParameter(
                new(
                    "hiv_infectious_share",
                    "f",
                    Proportion,
                    0.3,
                    Source.Assumed,
                    "New cases that are infectious, after six years with HIV"
                )
                {
                    Label = "Infectious share with HIV",
                    Limits = TbLimits.InfectiousShare,
                    Range = (0.19, 0.4),
                }
            ),
        };
        HivTbDeathRate = AddParameter(
            new(
                "hiv_tb_death_rate",
                "μ",
                Proportion,
                1,
                Source.Assumed,
                "Untreated cases that die each year, after six years with HIV"
            )
            {
                Label = "Death rate of TB with HIV",
            }
        );
        AidsDeathRate = AddParameter(
            new(
                "aids_death_rate",
                "",
                Proportion,
                0.25,
                Source.Assumed,
                "People who die of AIDS each year, after six years with HIV"
            )
            {
                Label = "AIDS death rate",
            }
        );
    }

    private void DeclareDemography()
    {
        PopulationGrowth = AddParameter(
            new("population_growth", "", PerYear, 0.02, Source.Assumed, "Yearly growth of births")
            {
                Label = "Population growth",
                Lower = -0.02,
                Upper = 0.1,
            }
        );
        if (DeathRatesByAge is not null)
            return;

        DeathRate = AddParameter(
            new("death_rate", "", PerYear, 0.02, Source.Assumed, "Deaths from other causes, at every age")
            {
                Label = "Background death rate",
                Limits = new(0.002, 0.1),
                Lower = 1e-4,
                Upper = 1,
            }
        );
    }
}

/// <summary>The parameters of falling ill, which differ with age and HIV.</summary>
internal readonly struct Progression
{
    public required ParameterHandle Primary { get; init; }
    public required ParameterHandle Reactivation { get; init; }
    public required ParameterHandle ReinfectionSusceptibility { get; init; }
    public required ParameterHandle InfectiousShare { get; init; }
}
