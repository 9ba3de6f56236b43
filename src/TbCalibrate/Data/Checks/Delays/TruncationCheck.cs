using MathNet.Numerics.Statistics;

namespace TbCalibrate.Data;

/// <summary>Looks for the mark of a study that stopped on a fixed day: late onsets have only short delays.</summary>
/// <remarks>
/// In a complete cohort, delays are independent of onsets, so any pairing of the two is as likely as the real one.
/// The test is the exact share of pairings in which no delay ends after the last day seen. With the n patients in
/// order of the days left to them, and k(i) delays short enough for the i-th, it is Π (k(i) − i + 1) / (n − i + 1).
/// </remarks>
internal static class TruncationCheck
{
    private const double Alarm = 0.01;

    /// <summary>A few late diagnoses hide the edge, so a rank correlation counts too, in standard errors.</summary>
    private const double CorrelationAlarm = 3.1;

    /// <summary>A first day of onsets that is this unlikely to be chance shows a cohort, whatever else.</summary>
    private const double SureSignOfCohort = 0.002;

    private const int LeastPatients = 10;
    private const int MostPatients = 20_000;

    /// <summary>Where a study's end is given, it looks for the opposite fault: a survey that needs none.</summary>
    public static void Check(Selection selection, DelaysRead read)
    {
        if (!read.LookReal || read.Windows.HasOwnLimit || Array.Exists(read.Sample.Delays, delay => delay.IsCensored))
            return;

        DelayColumns delays = read.Columns;
        if ((read.Windows.Onsets ?? OnsetsOf(selection, delays)) is not { } onsets)
            return;

        List<(double Onset, double Delay)> patients = new RowSample(selection, MostPatients).ReadEach<(double, double)>(
            row =>
                selection.IsUsed(row) && onsets.Day(row) is { } onset ? (onset, delays.Read(row)!.Value.Written) : null
        );
        if (patients.Count < LeastPatients)
            return;

        double[] starts = [.. patients.Select(patient => patient.Onset)];
        double[] days = [.. patients.Select(patient => patient.Delay)];
        double[] ends = [.. patients.Select(patient => patient.Onset + patient.Delay)];
        double lastDay = ends.Max();
        double chanceOfLastDay = ChanceThatAllFit(days, [.. starts.Select(start => lastDay - start)]);
        double fallWithOnset = -RankCorrelation(starts, days);
        if (chanceOfLastDay >= Alarm && !(fallWithOnset > CorrelationAlarm))
            return;

        // A cohort of onsets shows the same two signs with time reversed, and about as strongly. Where all who were
        // diagnosed in a period are taken, it shows neither: the delay is independent of the day on which it ended.
        double firstDay = starts.Min();
        double chanceOfFirstDay = ChanceThatAllFit(days, [.. ends.Select(end => end - firstDay)]);
        bool isCohort =
            chanceOfFirstDay < Math.Max(SureSignOfCohort, Math.Sqrt(chanceOfLastDay))
            || RankCorrelation(ends, days) > Math.Min(CorrelationAlarm, fallWithOnset / 2);
        if (selection.Options.StudyEnd is not null)
        {
            if (!isCohort && ChanceThatNoneEndsEarlier(starts, days, ends.Min()) < Alarm)
                selection.WarnImplausible(NeedsNoStudyEnd);
        }
        else if (!isCohort)
            selection.Reading.Note(ChosenByDiagnosis);
        else
            selection.Reading.Warn(FitWarning.TruncatedData, Truncated(selection, LastDay(selection, delays, lastDay)));
    }

    /// <summary>
    /// The share of all pairings in which every patient gets a delay no longer than they have room for.
    /// </summary>
    public static double ChanceThatAllFit(double[] delays, double[] room)
    {
        double[] shortestFirst = [.. delays.Order()];
        double chance = 1;
        int fitting = 0;
        int placed = 0;
        foreach (double days in room.Order())
        {
            while (fitting < shortestFirst.Length && shortestFirst[fitting] <= days)
                fitting++;
            chance *= (double)Math.Max(0, fitting - placed) / (delays.Length - placed);
            placed++;
        }
        return chance;
    }

    /// <summary>The share of all pairings in which no delay ends before the first day on which one did.</summary>
    private static double ChanceThatNoneEndsEarlier(double[] starts, double[] days, double firstEnd) =>
        ChanceThatAllFit([.. days.Select(each => -each)], [.. starts.Select(start => start - firstEnd)]);

    private static Message NeedsNoStudyEnd =>
        $"early onsets have only long delays, as when a survey takes all who are diagnosed in a period. Such "
        + $"a survey misses no long delay, and {Option.StudyEnd} makes the fitted delays far too long. "
        + $"Leave it out.";

    private static Message ChosenByDiagnosis =>
        $"Late onsets have only short delays, and early onsets only long ones, as when a survey takes all who "
        + $"are diagnosed in a period. That biases nothing while incidence is steady, and needs no "
        + $"{Option.StudyEnd}.";

    /// <summary>Spearman's correlation, in its standard errors under independence.</summary>
    private static double RankCorrelation(double[] first, double[] second) =>
        Correlation.Spearman(first, second) * Math.Sqrt(first.Length - 1);

    /// <summary>The dates that were read, or else an unread column of onsets beside the delays.</summary>
    private static DayColumn? OnsetsOf(Selection selection, DelayColumns delays)
    {
        if (delays is DatePairs dates)
            return dates.Start;

        var sample = new RowSample(selection);
        Column? column = selection.Unused.FirstOrDefault(each =>
            DelayRoles.StartDate.Rank(each) is not null && sample.HoldsDates(each)
        );
        if (column is null)
            return null;

        bool isDayFirst = selection.Options.DayFirst
            ?? sample.Texts(column).TrueForAll(text => Dates.Parse(text, dayFirst: true) is not null);
        return new DayColumn(
            selection,
            new Field(
                selection,
                [
                    [column],
                ]
            ),
            isDayFirst
        );
    }

    /// <summary>
    /// The test may have seen only some of the rows, and the day that is suggested must suit them all.
    /// </summary>
    private static int LastDay(Selection selection, DelayColumns delays, double lastSeen)
    {
        int day = (int)Math.Min(Math.Ceiling(lastSeen), DateOnly.MaxValue.DayNumber);
        if (delays is not DatePairs dates || selection.Rows.Length <= MostPatients)
            return day;
        return Math.Max(day, selection.Rows.Where(selection.IsUsed).Max(dates.End.Day) ?? day);
    }

    private static Message Truncated(Selection selection, int lastDay) =>
        $"In {selection.ShortName}, late onsets have only short delays, as when a study stops on a fixed day "
        + $"and misses those still waiting. The fitted delays are then too short, and their intervals "
        + $"wrong. Give the last day on which a delay could end, such as "
        + $"{Option.StudyEnd.With(DayColumn.Format(lastDay))}, the latest in the table.";
}
