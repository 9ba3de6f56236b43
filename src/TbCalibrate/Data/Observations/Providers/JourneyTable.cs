using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A table of visits as patients' journeys. Types of provider that differ only in case are one.</summary>
internal sealed class JourneyTable
{
    /// <summary>A word that fills the columns after so many patients' last visit is no provider.</summary>
    private const int LeastFilledRows = 3;

    private const int MostSlips = 2;
    private const int ShortestMisspelt = 5;
    private const double DaysInLongWait = 730;
    private const int MostListed = 5;

    private readonly Selection selection;
    private readonly VisitRows layout;
    private readonly Field? count;
    private readonly Field? weight;
    private readonly DayColumn? diagnosis;
    private readonly LabelColumn? clusters;
    private readonly string[] labels;
    private int visitsAfterDiagnosis;

    /// <param name="selection">The rows.</param>
    /// <param name="names">Gives the types their names.</param>
    /// <param name="whole">Where the rows are one group's, the table of all groups, whose types they share.</param>
    public JourneyTable(Selection selection, LevelNamer names, JourneyTable? whole = null)
    {
        this.selection = selection;
        layout = VisitRows.Open(selection);
        count = layout.Room is null ? null : selection.Find(VisitRoles.Patients);
        weight = selection.Find(Role.Weight);
        clusters = LabelColumn.OfClusters(selection);
        if (layout.HasDates && selection.Find(VisitRoles.Diagnosis) is { } days)
            diagnosis = new DayColumn(selection, days, DayColumn.FindOrder(selection, days));

        List<Patient> patients = [.. layout.Patients().Select(Read).OfType<Patient>()];
        double weights = patients.Sum(patient => patient.Count * patient.Weight);
        if (weights == 0)
            throw selection.NothingLeft();

        labels = whole?.labels ?? FindLabels(patients);
        Types = whole?.Types ?? names(labels);
        double meanWeight = weights / patients.Sum(patient => patient.Count);
        Journeys = [.. patients.Where(patient => patient.Count > 0).Select(patient => ToJourney(patient, meanWeight))];
        if (whole is null)
        {
            RefuseFiller();
            WarnOfSpellings();
        }
        Report(patients);
    }

    /// <summary>The names of the types, those where most patients start first.</summary>
    public string[] Types { get; }

    public Journey[] Journeys { get; }

    public bool HasDays => Journeys.Any(journey => journey.Visits.Any(visit => visit.Days is not null));

    public Clusters? Clusters => clusters is null ? null : new(clusters.Name, clusters.Labels);

    public int? SuspectedCap => VisitCap.Suspected(Types, Journeys);

    /// <summary>A row for each visit.</summary>
    public TidyTable Tidy =>
        new(
            ["patient", "visit", "provider", "days_to_next", "patients"],
            Journeys.SelectMany(
                (journey, patient) =>
                    journey.Visits.Select(
                        (visit, i) =>
                            new object?[]
                            {
                                patient + 1.0,
                                i + 1.0,
                                visit.Type is { } type ? Types[type] : null,
                                visit.Days,
                                journey.Size,
                            }
                    )
            )
        );

    /// <summary>Null for a patient who is left out, with all of their rows.</summary>
    private Patient? Read(int[] rows)
    {
        bool isRead = selection.TryRead(rows[0], _ => ReadWhole(rows), out Patient? patient);
        foreach (int row in rows)
        {
            if (!isRead)
                selection.Skip(row, RowReason.Unusable("of a patient with a row that cannot be read"));
            else if (patient is null)
                selection.Skip(row, RowReason.Missing("with no count, weight or cluster"));
            else if (patient.Visits.TrueForAll(visit => visit.Provider is null))
                selection.Skip(row, RowReason.Missing("with no provider"));
            else
                selection.Use(row);
        }
        return selection.IsUsed(rows[0]) ? patient : null;
    }

    /// <summary>What is true of the whole patient may stand in any one of their rows.</summary>
    private Patient? ReadWhole(int[] rows)
    {
        List<RecordedVisit> visits = layout.Read(rows);
        if (visits.Count > Limits.Doctors)
            throw TooManyVisits(rows[0]);
        if (rows.Select(row => diagnosis?.Day(row)).Max() is { } diagnosed)
            DropVisitsAfter(diagnosed, visits, rows[0]);

        double? patients = count is null ? 1 : count.Count(rows[0]);
        double? each = weight is null ? 1 : rows.Max(weight.Amount);
        int? cluster = clusters is null ? 0 : rows.Max(clusters.Read);
        return patients is null || each is null || cluster is null
            ? null
            : new(visits, patients.Value, each.Value, cluster.Value);
    }

    private void DropVisitsAfter(int diagnosed, List<RecordedVisit> visits, int row)
    {
        int later = visits.FindIndex(visit => visit.Day > diagnosed);
        if (later == 0)
            throw diagnosis!.Field.Error(row, "is before the patient's first visit. Correct one of the dates.");
        if (later < 0)
            return;
        visitsAfterDiagnosis += visits.Count - later;
        visits.RemoveRange(later, visits.Count - later);
    }

    /// <summary>The same spelling and order are found whatever the order of the rows.</summary>
    private string[] FindLabels(List<Patient> patients)
    {
        var visitsByType = patients
            .SelectMany(patient =>
                patient.Visits.Select((visit, i) => (visit.Provider, Starts: i == 0 ? patient.Count : 0))
            )
            .Where(visit => visit.Provider is not null)
            .GroupBy(visit => visit.Provider!, StringComparer.OrdinalIgnoreCase);
        string[] found =
        [
            .. visitsByType
                .OrderByDescending(visits => visits.Sum(visit => visit.Starts))
                .ThenBy(visits => visits.Key, StringComparer.OrdinalIgnoreCase)
                .Select(visits => visits.Select(visit => visit.Provider!).Max(StringComparer.Ordinal)!),
        ];
        return found.Length <= Limits.ProviderTypes ? found : throw TooManyTypes(found);
    }

    private Journey ToJourney(Patient patient, double meanWeight)
    {
        Visit ToVisit(RecordedVisit visit, int i)
        {
            int type = Array.FindIndex(labels, label =>
                label.Equals(visit.Provider, StringComparison.OrdinalIgnoreCase)
            );
            return new(type < 0 ? null : type, patient.Visits.ElementAtOrDefault(i + 1).Day - visit.Day);
        }

        return new([.. patient.Visits.Select(ToVisit)])
        {
            Patients = patient.Count,
            Weight = patient.Weight / meanWeight,
            Cluster = patient.Cluster,
        };
    }

    /// <summary>A code for "no further visit" never starts a journey, and once met runs to the last column.</summary>
    private void RefuseFiller()
    {
        for (int type = 0; type < labels.Length && layout.Room > 2; type++)
        {
            Visit[][] tails =
            [
                .. Journeys
                    .Where(journey => journey.Visits.Any(visit => visit.Type == type))
                    .Select(journey => journey.Visits),
            ];
            bool Fills(Visit[] visits) =>
                visits.Length == layout.Room
                && visits[0].Type != type
                && visits.SkipWhile(visit => visit.Type != type).All(visit => visit.Type == type);

            if (tails.All(Fills) && tails.Count(visits => visits[^2].Type == type) >= LeastFilledRows)
                throw Filler(labels[type]);
        }
    }

    /// <summary>A label may be a slip if it is another but for punctuation, or is rare and near another.</summary>
    private void WarnOfSpellings()
    {
        int[] visits =
        [
            .. labels.Select((_, type) => Journeys.Sum(each => each.Visits.Count(visit => visit.Type == type))),
        ];
        for (int type = 0; type < labels.Length; type++)
        {
            string label = labels[type];
            string[] commoner =
            [
                .. labels.Where((_, other) => (visits[other], type).CompareTo((visits[type], other)) > 0),
            ];
            string? meant = Array.Find(commoner, other => Headers.Key(other) == Headers.Key(label));
            meant ??= visits[type] <= MostSlips && label.Length >= ShortestMisspelt ? Nearest(label, commoner) : null;
            if (meant is null)
                continue;
            selection.WarnImplausible(
                $"{Quote(label)} and {Quote(meant)} were taken as two types of provider. If they are one, "
                    + $"correct the table or give {Option.Recode.Like($"HEADER={label}:{meant}")}."
            );
        }
    }

    private void Report(List<Patient> patients)
    {
        Reading reading = selection.Reading;
        reading.Note(layout.Describe(patients.Count, patients.Sum(patient => patient.Visits.Count)));
        reading.Note("Each patient's last visit was taken as the one that diagnosed.");
        if (visitsAfterDiagnosis > 0)
            reading.Note($"{Count(visitsAfterDiagnosis, "visit")} after {Quote(diagnosis!.Field.Name)} were left out.");

        Visit[] visits = [.. Journeys.SelectMany(journey => journey.Visits)];
        if (visits.Count(visit => visit.Type is null) is > 0 and var unknown)
        {
            reading.Warn(
                FitWarning.RowsSkipped,
                $"In {selection.ShortName}, the provider is unknown for {Count(unknown, "visit")}. The visits round "
                    + $"them were used. If the unknown ones differ, the estimates are biased: fill them in."
            );
        }

        int undated = visits.Count(visit => visit.Days is null) - Journeys.Length;
        if (HasDays && undated > 0)
            reading.Note(
                $"The days until the next visit are unknown for {Count(undated, "visit")}, for want of a date."
            );
        if (visits.Max(visit => visit.Days) is > DaysInLongWait and var longest)
            selection.WarnImplausible($"two visits are {Exact(longest)} days apart. Check the years of the dates.");
    }

    private InputException TooManyVisits(int row) =>
        new(
            selection.Table.Grid.Place(row),
            $"this patient has more than the limit of {Count(Limits.Doctors, "visit")}. "
                + $"Check which column names the patients, and give it with {Option.Column.Like("patient=HEADER")}."
        );

    private InputException TooManyTypes(string[] found) =>
        new(
            selection.Name,
            $"there are {Exact(found.Length)} different providers ({List(found.Select(Quote), most: MostListed)}), and "
                + $"the limit is {Exact(Limits.ProviderTypes)}. Merge them into a few, such as private and public."
        );

    private InputException Filler(string label) =>
        new(
            selection.Name,
            $"{Quote(label)} fills every column after a patient's other providers, so it seems to stand for no visit. "
                + $"If it does, give {Option.Missing.With(label)}."
        );

    private sealed record Patient(List<RecordedVisit> Visits, double Count, double Weight, int Cluster);
}
