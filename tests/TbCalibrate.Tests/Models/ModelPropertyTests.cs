using System.Globalization;
using System.Text;
using CsCheck;
using TbCalibrate.Models;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Models;

/// <summary>What must hold of the models, whatever their values.</summary>
public class ModelPropertyTests : Sandbox
{
    /// <summary>Two runs may take different steps, and so differ by the solver's error.</summary>
    private const double SolverError = 1e-6;

    public static TheoryData<string> BuiltInModels =>
        ["pathway", "providers", "delay", "delay-studies", "transmission", "dots", "detection", "stages", "country"];

    [Theory]
    [MemberData(nameof(BuiltInModels))]
    public void A_scenario_that_changes_nothing_averts_nothing(string name)
    {
        Model model = Catalogue.Find(name).Create(Settings.Defaults);
        IEnumerable<string> unchanged = model.Parameters.Select(each => Text($"{each.Name} = {each.Default}"));
        string timing = model.Start is null ? "" : "from = 2010.3, over = 2.5,";

        Simulation run = Simulate(
            $$"""
            model = "{{name}}"
            scenarios = [{ name = "same", {{timing}} set = { {{string.Join(", ", unchanged)}} } }]
            """
        );

        SameOutputs(run.Outputs, run.Scenarios["same"].Outputs);
        if (model.Start is not null)
            Assert.Equal(0, run.Derived["same.cases_averted"], SolverError * run.Outputs["incidence"].Sum());
    }

    [Theory]
    [MemberData(nameof(BuiltInModels))]
    public void Everything_that_a_model_declares_has_a_label_of_its_own(string name)
    {
        Model model = Catalogue.Find(name).Create(Settings.Defaults);

        Assert.All(model.Parameters, each => Assert.NotEqual(each.Name, each.Label));
        Assert.All(model.Outputs, each => Assert.NotEqual(each.Name, each.Label));
        Assert.All(model.Derived, each => Assert.NotEqual(each.Name, each.Label));
        Assert.Distinct(model.Parameters.Select(each => each.Label));
    }

    /// <summary>A model that lost or made people would drift from the state that it solves for.</summary>
    [Theory]
    [InlineData("transmission", "contact_rate = {0}, reinfection_susceptibility = {1}")]
    [InlineData("dots", "contact_rate = {0}, relapse_detection = {1}, detection = 0.2")]
    [InlineData("detection", "contact_rate = {0}, protection = {1}, detection = 0.4, hiv_incidence = 0.004")]
    [InlineData("stages", "steady_incidence = {0}, tb_death_rate = {1}, preventive_therapy_rate = 0.01")]
    public void A_steady_state_stays_as_it_is(string model, string parameters) =>
        ForAll(Gen.Select(Gen.Double[15, 40], Gen.Double[0, 1]), 4, sample =>
        {
            (double level, double share) = sample;
            string values = string.Format(CultureInfo.InvariantCulture, parameters, level, share);

            Simulation run = Simulate($"model = '{model}'\nparameters = {{ {values} }}");

            Close(run.Start["incidence"], run.Outputs["incidence"][^1], SolverError);
            Close(run.Start["prevalence"], run.Outputs["prevalence"][^1], SolverError);
        });

    [Fact]
    public void A_countrys_steady_state_stays_as_it_is_and_its_shares_are_shares() =>
        ForAll(Gen.Select(Gen.Double[0.0005, 0.2], Gen.Double[0.2, 12], Gen.Double[0, 0.8]), 6, sample =>
        {
            (double infection, double diagnosis, double hiv) = sample;
            Simulation run = Simulate(
                $$"""
                model = "country"
                settings = { first_year = 2012, last_year = 2019, hiv_share = {{hiv}}, surveillance = "weak" }
                [parameters]
                starting_infection_rate = {{infection}}
                diagnosis_rate = {{diagnosis}}
                diagnosis_trend = 0
                """
            );

            Close(run.Outputs["incidence"][0], run.Outputs["incidence"][^1], SolverError);
            Close(run.Outputs["prevalence"][0], run.Outputs["prevalence"][^1], SolverError);
            Assert.InRange(run.Outputs["found_share"][^1], 0, 0.9);
            Assert.InRange(
                run.Outputs["mortality"][^1],
                run.Outputs["mortality_without_hiv"][^1],
                run.Outputs["incidence"][^1]
            );
        });

    [Fact]
    public void Transmissions_compartments_stay_non_negative_and_sum_to_one() =>
        ForAll(
            Gen.Select(Gen.Double[15, 200], Gen.Double[-0.3, 0.05], Gen.Double[0, 1], Gen.Double[0.1, 30]),
            25,
            sample =>
            {
                (double contact, double trend, double susceptibility, double careSeeking) = sample;
                Simulation run = Simulate(
                    $$"""
                    model = "transmission"
                    scenarios = [{ name = "s", from = 2010.3, set = { care_seeking_rate = {{careSeeking}} } }]
                    [parameters]
                    contact_rate = {{contact}}
                    contact_trend = {{trend}}
                    reinfection_susceptibility = {{susceptibility}}
                    """
                );

                var outputs = run.Scenarios["s"].Outputs;
                for (int year = 0; year < run.Years.Count; year++)
                {
                    double infectious = outputs["infectious_prevalence"][year] / 1e5;
                    double noninfectious = outputs["prevalence"][year] / 1e5 - infectious;
                    double[] shares = [outputs["uninfected"][year], outputs["latent"][year], infectious, noninfectious];
                    Assert.All(shares, share => Assert.InRange(share, 0, 1));
                    Assert.Equal(1, shares.Sum(), 1e-10);
                }
            }
        );

    [Fact]
    public void Where_all_cases_die_alike_transmission_sees_only_contact_times_the_infectious_share() =>
        ForAll(Gen.Double[0.1, 1], 5, share =>
        {
            Simulation With(double infectiousShare) =>
                Simulate(
                    $$"""
                    model = "transmission"
                    [parameters]
                    contact_trend = -0.02
                    noninfectious_death_rate = 0.2
                    infectious_share = {{infectiousShare}}
                    contact_rate = {{7 / infectiousShare}}
                    """
                );

            SameOutputs(With(0.5).Outputs, With(share).Outputs, but: ["infectious_incidence", "infectious_prevalence"]);
        });

    /// <summary>Without reinfection, TB cannot hold on below the threshold.</summary>
    [Fact]
    public void Transmission_has_an_endemic_state_just_where_r0_is_above_one() =>
        ForAll(Gen.Select(Gen.Double[0.0005, 0.02], Gen.Double[0.3, 1]), 5, sample =>
        {
            (double reactivation, double cure) = sample;
            Simulation With(double contactRate) =>
                Simulate(
                    $"""
                    model = "transmission"
                    [parameters]
                    reinfection_susceptibility = 0
                    reactivation_rate = {reactivation}
                    cure = {cure}
                    contact_rate = {contactRate}
                    """
                );

            double threshold = 100 / With(100).Derived["r0"];
            double wellAbove = With(2 * threshold).Start["incidence"];
            Assert.InRange(With(1.001 * threshold).Start["incidence"], 0, 0.01 * wellAbove);
            Assert.True(double.IsNaN(With(0.999 * threshold).Outputs["incidence"][0]));
        });

    [Fact]
    public void In_detection_a_harmless_HIV_changes_nothing() => ForAll(Gen.Double[0.001, 0.1], 3, hivIncidence =>
        {
            Simulation With(double incidence) =>
                Simulate(
                    $$"""
                    model = "detection"
                    [parameters]
                    contact_trend = -0.02
                    detection = 0.3
                    hiv_incidence = {{incidence}}
                    hiv_smear_positive_share = "smear_positive_share"
                    hiv_fast_progression = "fast_progression"
                    hiv_protection = "protection"
                    hiv_reactivation_rate = "reactivation_rate"
                    hiv_life_expectancy = "life_expectancy"
                    hiv_fatality = "fatality"
                    hiv_duration = "duration"
                    hiv_negative_mortality = "negative_mortality"
                    """
                );

            SameOutputs(With(0).Outputs, With(hivIncidence).Outputs, but: ["hiv_tb_incidence"]);
        });

    [Fact]
    public void In_stages_poor_access_that_is_as_good_changes_nothing() => ForAll(Gen.Double[0.01, 0.9], 3, poorShare =>
        {
            Simulation With(double share) =>
                Simulate(
                    $$"""
                    model = "stages"
                    [parameters]
                    contact_trend = -0.02
                    tb_death_rate = 0.1
                    access = 1
                    poor_access_share = {{share}}
                    """
                );

            SameOutputs(With(0.5).Outputs, With(poorShare).Outputs);
        });

    [Fact]
    public void In_stages_every_case_ends_and_the_loads_sum_to_one() =>
        ForAll(Gen.Select(Gen.Double[0.05, 1], Gen.Double[0, 0.5]), 5, sample =>
        {
            (double access, double selfCure) = sample;
            Simulation run = Simulate(
                $$"""
                model = "stages"
                parameters = { access = {{access}}, self_cure_rate = {{selfCure}}, tb_death_rate = 0.2 }
                """
            );

            double ends = run.Start["notifications"] + run.Start["mortality"] + selfCure * run.Start["prevalence"];
            var loads = run.Derived.Where(each => each.Key.StartsWith("load_", StringComparison.Ordinal));
            Close(200, run.Start["incidence"], 1e-9);
            Close(200, ends, 1e-9);
            Close(1, loads.Sum(each => each.Value), 1e-9);
        });

    [Fact]
    public void In_pathway_the_patients_at_each_doctor_make_up_the_programmes_share() =>
        ForAll(Gen.Select(Gen.Double[0.01, 0.5], Gen.Double[0, 0.2], Gen.Double[0, 0.8]), 5, sample =>
        {
            (double first, double slope, double failure) = sample;
            Simulation run = Simulate(
                $$"""
                model = "pathway"
                settings = { doctors = 150 }
                parameters = { cohort_size = 1000, p_first = {{first}}, p_slope = {{slope}}, failure = {{failure}} }
                """
            );

            Close(1000 * run.Derived["programme_share"], run.Outputs["patients"].Sum(), 1e-9);
            Assert.InRange(run.Derived["programme_share"], 0, 1);
        });

    [Theory]
    [InlineData("lognormal")]
    [InlineData("gamma")]
    [InlineData("weibull")]
    public void In_delay_everyone_waits_at_first_and_nobody_comes_back(string distribution)
    {
        Simulation run = Simulate($"model = 'delay'\nsettings = {{ distribution = '{distribution}' }}");

        IReadOnlyList<double> waiting = run.Outputs["waiting"];
        Assert.Equal(1, waiting[0], 1e-12);
        Assert.Equal(waiting.OrderDescending(), waiting);
    }

    [Theory]
    [InlineData("transmission", "contact_rate", 17)]
    [InlineData("dots", "contact_rate", 13)]
    [InlineData("detection", "contact_rate", 9)]
    [InlineData("stages", "steady_incidence", 320)]
    public void A_fit_recovers_the_values_that_made_its_data(string model, string name, double truth)
    {
        const double Trend = -0.015;
        const double Population = 1e7;
        Simulation run = Simulate($"model = '{model}'\nparameters = {{ {name} = {truth}, contact_trend = {Trend} }}");
        Random random = Draws.Stream(1, model);
        var table = new StringBuilder("year,cases,population\n");
        for (int i = 1; i <= 25; i++)
        {
            double cases = Draws.PoissonCount(random, Population / 1e5 * run.Outputs["incidence"][i]);
            table.Append(Text($"{run.Years[i]},{cases},{Population}\n"));
        }

        string file = Write("cases.csv", table.ToString());
        FitResult fit = Fit([model, file, .. Words("--likelihood poisson --level 0.999 --starts 2")]);

        Estimate level = fit.Parameters[name];
        Estimate trend = fit.Parameters["contact_trend"];
        Assert.InRange(truth, level.Lower.Value, level.Upper.Value);
        Assert.InRange(Trend, trend.Lower.Value, trend.Upper.Value);
        Close(truth, level.Value, 0.02);
    }

    private static void SameOutputs(
        IReadOnlyDictionary<string, IReadOnlyList<double>> expected,
        IReadOnlyDictionary<string, IReadOnlyList<double>> actual,
        params string[] but
    )
    {
        Assert.NotEmpty(expected);
        foreach (string name in expected.Keys.Except(but))
        {
            foreach ((double wanted, double found) in expected[name].Zip(actual[name]))
                Assert.Equal(wanted, found, SolverError * Math.Abs(wanted));
        }
    }

    private Simulation Simulate(FormattableString problem) => Calibration.Simulate(Write("p.toml", Text(problem)));
}
