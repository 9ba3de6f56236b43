using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Pathway;

/// <summary>Patients who go from doctor to doctor until the national programme diagnoses them (Dye 2012).</summary>
internal sealed class PathwayModel : Model
{
    /// <summary>The most doctors that the paper counts.</summary>
    public const int PapersDoctors = 7;

    private const int MostFreeChances = 40;
    private const double UsualPatients = 1000;
    private const double BangaloreFirstChance = 0.0085;
    private const double BangaloreSlope = 0.16;
    private const string VisitsName = "patients";
    private const string DaysName = "days";

    private static readonly OrderedDictionary<string, PathwayForm> Forms = new()
    {
        ["linear"] = PathwayForm.Linear,
        ["constant"] = PathwayForm.Constant,
        ["logistic"] = PathwayForm.Logistic,
        ["free"] = PathwayForm.Free,
    };

    private readonly double mostDoctors;
    private readonly double surveyedPatients;

    public PathwayModel(Settings settings)
    {
        Form = ReadForm(settings);
        mostDoctors = ReadMostDoctors(settings, Form);
        surveyedPatients = settings.Hint(Hint.Patients) ?? UsualPatients;

        CohortSize = AddParameter(PathwayDefinitions.CohortSize(surveyedPatients));
        Failure = AddParameter(PathwayDefinitions.Failure);
        DaysPerDoctor = AddParameter(PathwayDefinitions.DaysPerDoctor);
        DaysOffset = AddParameter(PathwayDefinitions.DaysOffset);
        Chances = AddChances();
        if (Form == PathwayForm.Linear)
            Slope = AddParameter(PathwayDefinitions.LinearSlope(BangaloreSlope, mostDoctors));
        if (Form == PathwayForm.Logistic)
            Slope = AddParameter(PathwayDefinitions.LogisticSlope);

        Patients = AddOutput(
            new(VisitsName, "patients", "Patients whom the programme diagnoses at each doctor", DataKind.Visits)
            {
                Label = "Patients by doctors seen",
                Aliases = ["visits", "counts", "doctors"],
            }
        );
        Days = AddOutput(
            new(DaysName, "days", "Mean days to diagnosis by doctors seen", DataKind.DaysByDoctors)
            {
                Label = "Days to diagnosis",
                Aliases = ["days_by_doctors", "delay"],
            }
        );

        ProgrammeShare = AddDerived(PathwayDefinitions.ProgrammeShare);
        MeanDoctors = AddDerived(PathwayDefinitions.MeanDoctors);
        CohortMeanDoctors = AddDerived(PathwayDefinitions.CohortMeanDoctors);
        MeanDelayDays = AddDerived(PathwayDefinitions.MeanDelayDays);
        PersonDays = AddDerived(PathwayDefinitions.PersonDays);
        PaperMeanDoctors = AddDerived(PathwayDefinitions.PaperMeanDoctors);
        PaperPersonDays = AddDerived(PathwayDefinitions.PaperPersonDays);
    }

    public static IReadOnlyList<Reduction> Reductions { get; } =
    [new("form", "constant", "linear", "p_slope", 0), new("form", "constant", "logistic", "p_slope", 0)];

    public PathwayForm Form { get; }

    public ParameterHandle CohortSize { get; }
    public ParameterHandle Failure { get; }
    public ParameterHandle DaysPerDoctor { get; }
    public ParameterHandle DaysOffset { get; }

    /// <summary>The chance at the first doctor and, in the free form, at each later one.</summary>
    public ParameterHandle[] Chances { get; }

    /// <summary>Null in the forms that have no slope.</summary>
    public ParameterHandle? Slope { get; }

    public QuantityHandle Patients { get; }
    public QuantityHandle Days { get; }
    public QuantityHandle ProgrammeShare { get; }
    public QuantityHandle MeanDoctors { get; }
    public QuantityHandle CohortMeanDoctors { get; }
    public QuantityHandle MeanDelayDays { get; }
    public QuantityHandle PersonDays { get; }
    public QuantityHandle PaperMeanDoctors { get; }
    public QuantityHandle PaperPersonDays { get; }

    public override string Axis => "doctors";

    public override (double First, double Last) Span => (1, mostDoctors);

    public override IReadOnlyList<ExampleScenario> Examples { get; } = [new("better test", ("failure", 0.35))];

    /// <summary>
    /// Counts that fall off can mean that the programme soon finds nearly everyone, or that it finds ever fewer of a
    /// vast cohort. The second reading lies far from any usual start.
    /// </summary>
    public override IEnumerable<Dictionary<ParameterHandle, double>> OfferedStarts =>
        [VastCohort(multiple: 5), VastCohort(multiple: 300)];

    public override IEnumerable<ScenarioSummary> Summaries(string scenario, double from) =>
        [
            new(PathwayDefinitions.ProgrammeShare, $"{scenario}.programme_share"),
            new(PathwayDefinitions.PersonDaysCut, $"1 - {scenario}.person_days / person_days"),
            new(PathwayDefinitions.PaperPersonDaysCut, $"1 - {scenario}.paper_person_days / paper_person_days"),
        ];

    public override IRoutine<T> Create<T>(RunPlan plan) => new PathwayRun<T>(this, plan);

    public static bool IsVisits(string output) => output == VisitsName;

    public static bool IsDays(string output) => output == DaysName;

    private static PathwayForm ReadForm(Settings settings)
    {
        const string Meaning = "How the chance of going to the programme changes from one doctor to the next";
        return Forms[settings.Choice("form", Meaning, "linear", [.. Forms.Keys])];
    }

    private static double ReadMostDoctors(Settings settings, PathwayForm form)
    {
        double most = settings.Whole(
            "doctors",
            "The most doctors that have a cell, and in the free form a chance, of their own",
            settings.Hint(Hint.MostDoctors) ?? PapersDoctors,
            1,
            Data.Limits.Doctors
        );
        if (form == PathwayForm.Free && most > MostFreeChances)
            throw TooManyChances(most);
        return most;
    }

    private static InputException TooManyChances(double needed) =>
        new(
            "form = free",
            $"it would need {Wording.Exact(needed)} parameters, and allows {Wording.Exact(MostFreeChances)}. Give "
                + $"{Option.Set.With($"doctors={Wording.Exact(MostFreeChances)}")} or fewer, or another form."
        );

    private ParameterHandle[] AddChances()
    {
        List<ParameterHandle> chances = [AddParameter(PathwayDefinitions.FirstChance(BangaloreFirstChance))];
        for (int doctor = 2; Form == PathwayForm.Free && doctor <= mostDoctors; doctor++)
        {
            double inBangalore = Math.Min(1, BangaloreFirstChance + BangaloreSlope * (doctor - 1));
            chances.Add(AddParameter(PathwayDefinitions.LaterChance(doctor, inBangalore)));
        }
        return [.. chances];
    }

    /// <summary>A cohort of this many times the surveyed patients, with a small chance that falls gently.</summary>
    private Dictionary<ParameterHandle, double> VastCohort(double multiple)
    {
        const double ShareAtFirstDoctor = 0.4;
        double chance = ShareAtFirstDoctor / multiple;
        var start = new Dictionary<ParameterHandle, double> { [CohortSize] = multiple * surveyedPatients };
        foreach (ParameterHandle each in Chances)
            start[each] = chance;

        // A straight line must stay above 0 at every doctor who was reported.
        double relativeSlope = -1 / (mostDoctors + 1);
        if (Slope is { } slope)
            start[slope] = Form == PathwayForm.Linear ? relativeSlope * chance : relativeSlope;
        return start;
    }
}
