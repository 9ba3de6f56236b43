using static TbCalibrate.Models.ParameterDefinition;
using static TbCalibrate.Models.Pathway.PathwayModel;

namespace TbCalibrate.Models.Pathway;

/// <summary>The names, units, defaults and meanings of the pathway model's parameters and derived quantities.</summary>
internal static class PathwayDefinitions
{
    private const string Bangalore = "Bangalore";

    public static ParameterDefinition Failure =>
        new(
            "failure",
            "f",
            Proportion,
            0.7,
            Source.Assumed,
            "Chance of going on to another doctor after one outside the programme"
        )
        {
            Label = "Chance of going on to another doctor",
            Better = Better.Lower,
            Range = (0.5, 0.9),
        };

    public static ParameterDefinition DaysPerDoctor =>
        new(
            "days_per_doctor",
            "",
            "days",
            11.5,
            Source.Printed,
            "Days that each doctor adds; the default is Bangalore's"
        )
        {
            Label = "Days for each doctor",
            Place = Bangalore,
            Limits = TbLimits.UpTo(365),
            Better = Better.Lower,
            FreedBy = IsDays,
        };

    public static ParameterDefinition DaysOffset =>
        new("days_offset", "", "days", 0, Source.Neutral, "Days to diagnosis, less those that the doctors add")
        {
            Label = "Days apart from the doctors'",
            Limits = new(-3650, 3650),
            Lower = double.NegativeInfinity,
            Typical = 10,
            Spread = (-10, 10),
            FreedBy = IsDays,
        };

    public static ParameterDefinition LogisticSlope =>
        new("p_slope", "", "per doctor", 1, Source.Assumed, "Rise in the log odds of that chance with each doctor")
        {
            Label = "Rise in log odds with each doctor",
            Lower = double.NegativeInfinity,
            Start = 0.2,
            Typical = 0.5,
            Spread = (-0.2, 1.5),
            FreedBy = IsVisits,
        };

    public static DerivedDefinition ProgrammeShare =>
        new("programme_share", Proportion, "Share of all patients whom the programme diagnoses")
        {
            Label = "Share diagnosed by the programme",
            WhyLower = "more patients are diagnosed elsewhere first, before they would have reached it",
            ReportedWith = IsVisits,
        };

    public static DerivedDefinition MeanDoctors =>
        new("mean_doctors", "doctors", "Mean doctors seen by those whom the programme diagnoses")
        {
            Label = "Mean doctors seen by the programme's patients",
            ReportedWith = IsVisits,
        };

    public static DerivedDefinition CohortMeanDoctors =>
        new("cohort_mean_doctors", "doctors", "Mean doctors seen by all patients")
        {
            Label = "Mean doctors seen by all patients",
            ReportedWith = IsVisits,
        };

    public static DerivedDefinition MeanDelayDays =>
        new("mean_delay_days", "days", "Mean delay of all patients, at days_per_doctor each")
        {
            Label = "Mean delay",
            ReportedWith = IsVisits,
        };

    public static DerivedDefinition PersonDays =>
        new("person_days", "days", "Days of delay summed over all patients")
        {
            Label = "Total days of delay",
            ReportedWith = IsVisits,
        };

    public static DerivedDefinition PaperMeanDoctors =>
        new(
            "paper_mean_doctors",
            "doctors",
            "The paper's cohort mean: a geometric chain cut at 7 doctors, which ignores the programme"
        )
        {
            Label = "Mean doctors seen, as in the paper",
            ReportedWith = Never,
        };

    public static DerivedDefinition PaperPersonDays =>
        new("paper_person_days", "days", "Person-days from the paper's cohort mean")
        {
            Label = "Total days of delay, as in the paper",
            ReportedWith = Never,
        };

    public static DerivedDefinition PersonDaysCut =>
        new("person_days_cut", Proportion, "Cut in the days of delay")
        {
            Label = "Cut in the days of delay",
            IsBenefit = true,
            Lower = double.NegativeInfinity,
            ReportedWith = IsVisits,
        };

    public static DerivedDefinition PaperPersonDaysCut =>
        new("paper_person_days_cut", Proportion, "That cut, from the paper's cohort mean")
        {
            Label = "Cut in the days of delay, as in the paper",
            ReportedWith = Never,
        };

    public static ParameterDefinition CohortSize(double surveyedPatients) =>
        new(
            "cohort_size",
            "I",
            "patients",
            2556,
            Source.Printed,
            "All patients, whether or not the programme diagnoses them"
        )
        {
            Label = "Cohort size",
            Place = Bangalore,
            Start = 3 * surveyedPatients,
            Spread = (surveyedPatients, 20 * surveyedPatients),
            FreedBy = IsVisits,
            IsExtensive = true,
        };

    public static ParameterDefinition FirstChance(double value) => Chance("p_first", "p₁", "the first doctor", value);

    public static ParameterDefinition LaterChance(int doctor, double value) =>
        Chance($"p_{Wording.Exact(doctor)}", "", $"doctor {Wording.Exact(doctor)}", value);

    /// <summary>The starts keep the chance between 0 and 1 at every doctor who was reported.</summary>
    public static ParameterDefinition LinearSlope(double value, double mostDoctors) =>
        new("p_slope", "", "per doctor", value, Source.Printed, "Rise in that chance with each doctor")
        {
            Label = "Rise in the chance with each doctor",
            Place = Bangalore,
            Better = Better.Higher,
            Lower = -1,
            Upper = 1,
            Start = Math.Min(0.05, 0.8 / mostDoctors),
            Typical = 0.02,
            Spread = (-0.25 / mostDoctors, 1 / mostDoctors),
            FreedBy = IsVisits,
        };

    private static ParameterDefinition Chance(string name, string symbol, string doctor, double value) =>
        new(name, symbol, Proportion, value, Source.Calibrated, $"Chance of going to the programme at {doctor}")
        {
            Label = $"Chance of reaching the programme at {doctor}",
            Place = Bangalore,
            Better = Better.Higher,
            Start = 0.1,
            Spread = (0.003, 0.6),
            FreedBy = IsVisits,
        };

    private static bool Never(string output) => false;
}
