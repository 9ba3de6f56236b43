namespace TbCalibrate.Data;

/// <summary>The columns that a table of patients' visits to providers can have.</summary>
internal static class VisitRoles
{
    public static Role Patient { get; } =
        new(
            "patient",
            "patient patientid id pid recordid studyid participant participantid subject subjectid respondent "
                + "respondentid caseid"
        )
        {
            Holds = Content.Anything,
        };

    public static Role Visit { get; } = new("visit", "visit visitorder order sequence contact redcaprepeatinstance");

    public static Role Provider { get; } =
        new(
            "provider",
            "provider providertype typeprovider visitprovider facilitytype typefacility facility sector place location"
        )
        {
            Holds = Content.Anything,
        };

    public static Role Date { get; } = new("date", "visitdate datevisit date contactdate") { Holds = Content.Dates };

    public static Role Diagnosis { get; } = new("diagnosis", "diagnosisdate datediagnosis") { Holds = Content.Dates };

    /// <summary>Fewer headers suggest a count here than elsewhere, as "n" or "total" may count the visits.</summary>
    public static Role Patients { get; } = new("patients", "patients frequency freq") { Aliases = ["count"] };

    public static IReadOnlyList<Role> All { get; } = [Patient, Visit, Provider, Date, Diagnosis, Patients, Role.Weight];
}
