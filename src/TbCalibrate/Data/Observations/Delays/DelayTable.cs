using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>A table of patients' delays, read in full. Groups of its rows are then read in the same way.</summary>
internal sealed class DelayTable
{
    private readonly Selection whole;
    private readonly Lazy<Heaping?> heaping;
    private readonly Lazy<bool> hasManyZeros;
    private readonly CovariateColumns covariates;
    private readonly DelayColumns delays;
    private readonly CensoringColumn? censoring;
    private readonly DelayWindows windows;
    private readonly PatientRows patients;
    private readonly LabelColumn? clusters;

    public DelayTable(Selection selection, LevelNamer levelNames)
    {
        whole = selection;
        heaping = new(() => selection.Options.IgnoresHeaping ? null : Heaping.Find(Sample!));
        hasManyZeros = new(() => SameDay.StandsOut(Sample!, Heaping));

        // Covariates take their columns first, as a header such as "status" or "weight" would suit other roles.
        covariates = new CovariateColumns(selection, levelNames);
        clusters = LabelColumn.OfClusters(selection);
        delays = DelayColumns.Find(selection);
        censoring = CensoringColumn.Find(selection);
        windows = new DelayWindows(selection, delays, censoring);
        patients = new PatientRows(selection, delays.First);

        Sample = Tally(selection, patients, clusters);
        censoring?.Report(selection);
        covariates.Report();
        selection.Found(new DelaysRead(delays, Sample, windows, HasCensoring: censoring is not null));
    }

    public DelaySample Sample { get; }

    /// <summary>
    /// How the answers of the whole table pile up; null if they do not, or the user will have none of it.
    /// </summary>
    public Heaping? Heaping => heaping.Value;

    /// <summary>Whether more delays are 0 than a curve could give, or than rounding to weeks would.</summary>
    public bool HasManyZeros => hasManyZeros.Value;

    /// <summary>Some rows of the table, with the rounding, levels and doubts that were found in all of it.</summary>
    public DelaySample ReadGroup(Selection group)
    {
        group.ReadAs(whole);
        return Tally(group, patients.For(group), clusters);
    }

    /// <summary>The patients by their label in another column. Those who have none there are left out.</summary>
    public IEnumerable<(string Label, DelaySample Sample)> By(string header)
    {
        Column column = whole.Table.Grouping(header, "to group by");
        var again = new Selection(whole.Table, whole.Options, DelayRoles.All);
        again.Keep(whole.IsUsed, reasonForOthers: "");
        var labels = new LabelColumn(again, column);
        bool hasLabels = Array.Exists(again.Rows, row => labels.Read(row) is not null);
        return hasLabels ? Tally(again, patients.For(again), labels).ByCluster() : [];
    }

    /// <summary>Has the checks look for an unread column within whose values the delays are alike.</summary>
    public void CheckForClusters() => whole.Found(new IndependentDelays(delays, covariates));

    private DelaySample Tally(Selection selection, PatientRows rows, LabelColumn? labels)
    {
        Dictionary<Patient, PatientCount?> tally = rows.Tally(delays.First, row => Read(selection, row, labels));
        IEnumerable<KeyValuePair<Patient, PatientCount?>> present = tally.Where(each => each.Value?.Count > 0);
        if (selection == whole)
            covariates.Settle(present.Select(each => each.Key.Pattern));

        var ranges = new DelayRange[present.Count()];
        int next = 0;
        foreach ((Patient patient, PatientCount? count) in present)
        {
            ranges[next++] = new DelayRange(patient.Recorded, count!.Value.Count)
            {
                Window = patient.Window,
                Pattern = covariates.RowOfDesign(patient.Pattern),
                Cluster = patient.Cluster,
                Written = patient.Written,
                SquaredWeights = count.Value.SquaredWeights,
            };
        }
        DelayRange.Sort(ranges);
        return new DelaySample(ranges, rows.Efficiency)
        {
            Covariates = covariates.Design,
            MeanWeight = rows.MeanWeight,
            LongDelay = selection.Options.LongDelay,
            Clusters = labels is null ? null : new(labels.Name, labels.Labels),
        };
    }

    private Patient? Read(Selection selection, int row, LabelColumn? labels)
    {
        RecordedDelay? delay = delays.Read(row);
        bool? isCensored = censoring is null ? false : censoring.IsCensored(row);

        // A patient who is marked as waiting, and has no end date, waited until the study's end.
        if (delay is null && isCensored == true && windows.FollowUpToStudyEnd?.Invoke(row) is >= 0 and var waited)
            delay = new RecordedDelay(DaySpan.Over(waited), waited, Step: 1);
        if (delay is null && selection.Options.CountsFaultyDates && (delays as DatePairs)?.Lacking(row) is { } date)
            selection.Skip(row, RowReason.Missing($"with no {Wording.Quote(date.Name)}"));
        if (delay is not { } known || isCensored is null)
            return null;

        DaySpan recorded = isCensored.Value ? DaySpan.Over(known.Written) : known.Span;
        if (windows.Of(row, recorded, known.Step) is not { } window)
            return null;
        if (covariates.PatternOf(selection, row) is not { } pattern)
            return null;

        if ((labels is null ? 0 : labels.Read(row)) is not { } cluster)
        {
            selection.Skip(row, RowReason.Missing("in no cluster"));
            return null;
        }

        if (selection == whole)
            censoring?.Count(row, isCensored.Value);
        return new Patient(recorded, window, known.IsRange ? double.NaN : known.Written, pattern, cluster);
    }

    /// <summary>All that is known of a patient.</summary>
    private readonly record struct Patient(DaySpan Recorded, DaySpan Window, double Written, int Pattern, int Cluster);
}
