namespace TbCalibrate.Data;

/// <summary>A column of a patient survey, which is known by the words of its header.</summary>
/// <param name="Role">Its name in options, with the headers that leave no doubt.</param>
/// <param name="Words">A header that suits has one word from each of these lists.</param>
/// <param name="Unless">Words that make it another column.</param>
internal sealed record SurveyRole(Role Role, string[] Words, string Unless)
{
    public string Name => Role.Name;

    /// <summary>
    /// Lower is better, and null is not at all. Of two headers, the one that says less else suits better.
    /// </summary>
    public int? Rank(Column column)
    {
        const int AfterSynonyms = 1000;

        if (Role.Synonyms.Intersect(column.Keys).Any())
            return 0;

        string[][] names = [.. column.Names.Append(column.Label ?? "").Select(name => Headers.WordsOf(name).ToArray())];
        bool Suits(string[] words) =>
            Words.All(choices => choices.Split(' ').Intersect(words).Any())
            && !Unless.Split(' ').Intersect(words).Any();
        return names.Any(Suits) ? AfterSynonyms : null;
    }
}

/// <summary>The dates and the durations that a patient survey can have.</summary>
internal static class SurveyRoles
{
    private const string Delay = "delay delays";
    private const string NoDate = "end ended stop stopped last previous prior completed completion outcome hiv art";

    public static SurveyRole Onset { get; } =
        new(
            new("onset", "onset onsetdate dateonset dateofonset symptomonset symptomonsetdate"),
            ["onset symptom symptoms sx cough illness"],
            NoDate
        );

    public static SurveyRole FirstVisit { get; } =
        new(
            new(
                "first_visit",
                "firstvisit firstvisitdate datefirstvisit dateoffirstvisit presentation presentationdate"
            ),
            ["first 1 initial", "visit visited contact consult consultation care provider seen sought presentation"],
            NoDate
        );

    public static SurveyRole Diagnosis { get; } =
        new(
            new("diagnosis", "diagnosis diagnosisdate datediagnosis dateofdiagnosis"),
            ["diagnosis diagnosed dx diag"],
            NoDate
        );

    public static SurveyRole Treatment { get; } =
        new(
            new("treatment", "treatmentdate treatmentstart treatmentstartdate"),
            ["treatment treated tx rx att therapy"],
            NoDate + " sought seeking"
        );

    public static SurveyRole PatientDelay { get; } =
        new(new("patient_delay", "patientdelay patientdelaydays"), [Delay, "patient patients pt seeking"], "total");

    public static SurveyRole SystemDelay { get; } =
        new(
            new("system_delay", "systemdelay systemdelaydays healthsystemdelay"),
            [Delay, "system systems sys hs provider providers doctor doctors"],
            "patient"
        );

    public static SurveyRole TotalDelay { get; } =
        new(new("total_delay", "totaldelay totaldelaydays"), [Delay, "total overall"], "system sys patient");

    public static SurveyRole TreatmentDelay { get; } =
        new(new("treatment_delay", "treatmentdelay treatmentdelaydays"), [Delay, "treatment tx rx"], "total seeking");

    public static IReadOnlyList<SurveyRole> Dates { get; } = [Onset, FirstVisit, Diagnosis, Treatment];

    public static IReadOnlyList<SurveyRole> Durations { get; } =
    [PatientDelay, SystemDelay, TotalDelay, TreatmentDelay];

    /// <summary>The roles that each delay's own fit takes as they are.</summary>
    public static IReadOnlyList<Role> Shared { get; } =
    [DelayRoles.Unit, DelayRoles.Censored, DelayRoles.Event, .. PatientRows.Roles];

    /// <summary>With the role <c>delay</c>, for a unit that holds for every duration.</summary>
    public static IReadOnlyList<Role> All { get; } =
    [.. Dates.Concat(Durations).Select(each => each.Role), .. Shared, DelayRoles.Delay];
}
