namespace TbCalibrate.Data;

/// <summary>The columns that a table of patients' delays can have.</summary>
internal static class DelayRoles
{
    public static Role Delay { get; } =
        new(
            "delay",
            "delay delaydays patientdelay patientdelaydays daysdelay duration durationdays symptomduration "
                + "durationsymptoms durationsymptomsdays delayweeks delaymonths days weeks months time "
                + "diagnosticdelay totaldelay daysdiagnosis daystodiagnosis"
        )
        {
            Aliases = ["value"],
            Vague = "duration days weeks months time",
            Hints = new(
                Strong: "delay delays",
                Faint: "duration dur days weeks wks months time wait waiting",
                Beside: "cough symptom symptoms illness onset diagnosis dx"
            ),
        };

    public static Role Unit { get; } =
        new("unit", "unit units delayunit timeunit durationunit") { Holds = Content.Anything };

    public static Role Low { get; } =
        new("low", "low lower from min left delaylow delayfrom fromdays mindays lowerdays lowerbound");

    public static Role High { get; } =
        new("high", "high upper to max right delayhigh todays maxdays upperdays upperbound");

    public static Role Censored { get; } =
        new("censored", "censored rightcensored iscensored censor cens cnsr") { Holds = Content.Anything };

    public static Role Event { get; } = new("event", "event status observed") { Holds = Content.Anything };

    public static Role Entry { get; } = new("entry", "entry entrydays entrytime entrydelay lefttruncation");

    public static Role Limit { get; } = new("limit", "limit limitdays delaylimit righttruncation");

    public static Role StartDate { get; } =
        new(
            "start_date",
            "startdate onset onsetdate dateonset symptomonset symptomonsetdate datesymptomonset symptomsstarted "
                + "symptomdate symptomstart datesymptoms start"
        )
        {
            Aliases = ["start", "onset", "from"],
            Holds = Content.Dates,
            SetsTheAnswer = true,
            Vague = "start",
            Hints = new(Strong: "onset symptom symptoms cough began"),
        };

    public static Role EndDate { get; } =
        new(
            "end_date",
            "enddate firstvisit firstvisitdate datefirstvisit firstcontact visitdate datevisit visit presentation "
                + "presentationdate caredate diagnosis diagnosisdate datediagnosis diagnosed end"
        )
        {
            Aliases = ["end", "to"],
            Holds = Content.Dates,
            SetsTheAnswer = true,
            Vague = "end",
            Hints = new(Strong: "diagnosis diagnosed dx visit"),
        };

    /// <summary>The event that had to come by the study's end, where it is later than the delay's own.</summary>
    public static Role RecordedDate { get; } = new("recorded_date", "") { Holds = Content.Dates };

    public static IReadOnlyList<Role> All { get; } =
    [Delay, Unit, Low, High, Censored, Event, Entry, Limit, StartDate, EndDate, RecordedDate, .. PatientRows.Roles];
}
