using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// The delays with which each patient could have got into the data: their entry, limit and study's end.
/// </summary>
internal sealed class DelayWindows
{
    private readonly Selection selection;
    private readonly DelayColumns delays;
    private readonly Edge? entry;
    private readonly Edge? limit;
    private readonly Edge? studyEnd;

    public DelayWindows(Selection selection, DelayColumns delays, CensoringColumn? censoring)
    {
        this.selection = selection;
        this.delays = delays;
        Onsets = (delays as DatePairs)?.Start;
        if (selection.Options.StudyEnd is { } lastDay)
            studyEnd = UntilStudyEnd(lastDay.DayNumber);
        entry = FindEdge(DelayRoles.Entry, (edge, delay) => edge <= delay.Span.High);
        limit = FindEdge(DelayRoles.Limit, (edge, delay) => edge >= delay.Span.Low);
        FollowUpToStudyEnd = studyEnd?.Days;

        if (entry is not null)
            selection.Reading.Note($"Delays shorter than {entry.Name} could not be recorded: the fit allows for that.");
        limit = UnlessFollowedTo(limit, censoring);
        studyEnd = UnlessFollowedTo(studyEnd, censoring);
    }

    /// <summary>The dates on which the delays began, where they were read.</summary>
    public DayColumn? Onsets { get; private set; }

    /// <summary>The days from a row's start to the end of the study, if that was given.</summary>
    public Func<int, double?>? FollowUpToStudyEnd { get; }

    /// <summary>Whether a column, and not only the study's end, says how long each delay could be.</summary>
    public bool HasOwnLimit => limit is not null || selection.TakenFor(DelayRoles.RecordedDate) is not null;

    /// <summary>Null where the row lacks the date that its window needs.</summary>
    public DaySpan? Of(int row, DaySpan recorded, double step)
    {
        DaySpan window = DaySpan.All;
        if (entry?.Days(row) is { } shortest)
            window = Narrow(
                window,
                DaySpan.Over(Math.Max(0, shortest - Rounding(shortest, step))),
                recorded,
                entry,
                row
            );
        if (limit?.Days(row) is { } longest)
            window = Narrow(window, new DaySpan(0, longest + Rounding(longest, step)), recorded, limit, row);
        if (studyEnd is null)
            return window;
        if (studyEnd.Days(row) is not { } days)
            return null;

        // The last day is recorded whole, as a delay between two dates is.
        return Narrow(window, new DaySpan(0, days + 0.5), recorded, studyEnd, row);
    }

    /// <summary>An edge that is itself a recordable value reaches as far as that value does.</summary>
    private static double Rounding(double edge, double step) =>
        step > 0 && DelayRounding.IsMultiple(edge, step) ? step / 2 : 0;

    private DaySpan Narrow(DaySpan window, DaySpan allowed, DaySpan recorded, Edge edge, int row)
    {
        DaySpan narrowed = window.Within(allowed);
        DaySpan possible = recorded.Within(narrowed);
        bool isInside = possible.Low < possible.High || (recorded.IsExact && possible.IsExact);
        if (isInside && narrowed.Low < narrowed.High)
            return narrowed;

        string side = edge == entry ? "shorter" : "longer";
        throw delays.First.Error(
            row,
            $"gives a delay {side} than {edge.Name} allows, so it could not have been recorded. Correct one of them."
        );
    }

    private Edge UntilStudyEnd(int lastDay)
    {
        string name = $"the study's end on {DayColumn.Format(lastDay)}";
        Field? recorded = selection.Find(DelayRoles.RecordedDate);
        if (recorded is null && FindOnsets() is { } onsets)
            return new Edge(name, row => lastDay - onsets.Day(row));

        Field ends = recorded ?? selection.Find(DelayRoles.EndDate) ?? throw NoDates($"{Option.StudyEnd}");
        var endDays = new DayColumn(selection, ends, DayColumn.FindOrder(selection, ends));
        return new Edge(name, row => lastDay - endDays.Day(row) + delays.Read(row)?.Written);
    }

    private DayColumn? FindOnsets()
    {
        if (Onsets is null && selection.Find(DelayRoles.StartDate) is { } start)
            Onsets = new DayColumn(selection, start, DayColumn.FindOrder(selection, start));
        return Onsets;
    }

    /// <summary>
    /// "Entry" and "limit" can mean other things, so a column found by name must agree with the delays.
    /// </summary>
    private Edge? FindEdge(Role role, Func<double, RecordedDelay, bool> agrees)
    {
        const double LeastAgreement = 0.8;
        if (selection.Given(role) is not null)
            return selection.Find(role) is { } given ? EdgeOf(given) : null;
        if (selection.Suits(role) is not { } column)
            return null;

        var field = new Field(
            selection,
            [
                [column],
            ],
            selection.GivenUnit(role)
        );
        if (Onsets is null && HoldsDates(field))
            return null;

        Edge edge = EdgeOf(field);
        List<bool> agreements = new RowSample(selection).ReadEach<bool>(row =>
            edge.Days(row) is { } days && delays.Read(row) is { } delay ? agrees(days, delay) : null
        );
        if (agreements.Count == 0 || agreements.Count(agreed => agreed) < LeastAgreement * agreements.Count)
        {
            selection.LeaveOut(column, $"does not agree with the delays as their {role.Name}");
            return null;
        }
        selection.Take(role.Name, column);
        return edge;
    }

    private Edge EdgeOf(Field field)
    {
        if (!HoldsDates(field))
            return new Edge(Quote(field.Name), delays.Beside(field).Days);

        DayColumn onsets = FindOnsets() ?? throw NoDates($"the column {Quote(field.Name)} has dates, and");
        var dates = new DayColumn(selection, field, onsets.IsDayFirst);
        return new Edge(Quote(field.Name), row => dates.Day(row) - onsets.Day(row));
    }

    private bool HoldsDates(Field field) => new RowSample(selection).HoldsDates(field.Column);

    /// <summary>Where those still waiting at a limit are in the table, as censored, nobody was cut off by it.</summary>
    private Edge? UnlessFollowedTo(Edge? edge, CensoringColumn? censoring)
    {
        if (edge is null)
            return null;

        bool? ReachesEdge(int row)
        {
            RecordedDelay? delay = delays.Read(row);
            bool isCensored = censoring?.IsCensored(row) == true || delay?.Span.HasNoEnd == true;
            if (!isCensored || edge.Days(row) is not { } days)
                return null;
            return delay is not { } known || known.Written + known.Step / 2 >= days;
        }

        List<bool> censored = new RowSample(selection).ReadEach(ReachesEdge);
        if (2 * censored.Count(reaches => reaches) <= censored.Count)
        {
            selection.Reading.Note(
                $"Delays longer than {edge.Name} allows could not be recorded: the fit allows for that."
            );
            return edge;
        }

        selection.Reading.Note(
            $"Patients still waiting at {edge.Name} are in the table as censored, so it does not truncate the data."
        );
        return null;
    }

    private InputException NoDates(Message subject) =>
        new(
            selection.Name,
            $"{subject} needs the date on which each delay began. Name its column with "
                + $"{Option.Column.Like("start_date=HEADER")}, or give each row's longest recordable delay in a "
                + $"column \"limit\"."
        );

    /// <summary>One side of the windows, with each row's days.</summary>
    private sealed record Edge(string Name, Func<int, double?> Days);
}
