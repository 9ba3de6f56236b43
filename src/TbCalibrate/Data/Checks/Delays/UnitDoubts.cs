using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Grades the unit of a column of durations, and looks for signs that it is wrong.</summary>
internal static class UnitDoubts
{
    private const double MostRows = 0.9;
    private const int LeastPatients = 10;

    /// <summary>Delays whose median and ninth decile are both below these are more like weeks than days.</summary>
    private const double ShortMedian = 10;
    private const double ShortNinthDecile = 25;

    private static readonly string[] UnitNames =
    [
        "seconds",
        "minutes",
        "hours",
        "days",
        "weeks",
        "fortnights",
        "months",
        "years",
    ];

    public static void Check(Selection selection, DurationsRead read)
    {
        DurationColumn times = read.Times;
        var sample = new RowSample(selection, most: 200);
        double[] units = [.. sample.ReadEach(times.Read).Select(time => time.UnitDays).Distinct().Order()];
        bool cellsSayIt = sample.Texts(times.Field.Column).Exists(text => Durations.UnitOf(text) is not null);
        string unit = List(units.Select(days => Array.Find(UnitNames, name => Headers.Days(name) == days)!));
        if (units.Length > 0)
            selection.DecideUnit(
                read.Role,
                unit,
                UnitNames,
                isInFile: times.UnitDays is not null || times.Units is not null || cellsSayIt
            );
        CheckUnreadUnits(selection, times);
    }

    /// <summary>A health system can be quick, so a header that names its delay is not doubted.</summary>
    public static void CheckShortDelays(Selection selection, DelaysRead read)
    {
        ReadingDecision? unit = selection.Reading.DecisionOn(ReadingTopic.Unit, DelayRoles.Delay.Name);
        Column column = read.Columns.First.Column;
        if (
            unit?.Grade != ReadingGrade.Guessed
            || !read.LookReal
            || RowSample.HasWord(column, "system", "sys", "treatment", "provider")
        )
            return;

        DelayRange[] delays = read.Sample.Delays;
        double patients = delays.Sum(delay => delay.Count);
        double ShareUnder(double days) =>
            delays.Where(delay => delay.Recorded.High <= days).Sum(delay => delay.Count) / patients;
        if (patients < LeastPatients || ShareUnder(ShortMedian) < 0.5 || ShareUnder(ShortNinthDecile) < MostRows)
            return;

        string role = selection.Options.DelayCalled ?? DelayRoles.Delay.Name;
        ReadingRival In(string name) => new(name, Option.Unit.With($"{role}={name}"));
        ReadingRival[] rivals = [In("weeks"), In("months")];
        selection.Reading.Decide(unit with { Rivals = rivals });
        selection.WarnImplausible(
            $"no unit is stated for {Quote(column.Name)}, and days are unlikely: half of the delays would be under "
                + $"{Exact(ShortMedian)} days. Give {rivals[0].Remedy} or {rivals[1].Remedy}, or {unit.ConfirmedBy!} "
                + $"to confirm days."
        );
    }

    /// <summary>Doubts a column of words such as "weeks", unless they all agree with the unit that was taken.</summary>
    private static void CheckUnreadUnits(Selection selection, DurationColumn times)
    {
        if (times.Units is not null || selection.Given(DelayRoles.Unit) is not null)
            return;

        var sample = new RowSample(selection);
        foreach (Column column in selection.Unexplained.Where(column => !RowSample.HasWord(column, "age")).ToList())
        {
            List<string> texts = sample.Texts(column);

            // One letter throughout is more often a sex or a yes than a unit.
            List<double> units = [.. texts.Select(Headers.Days).OfType<double>()];
            bool isOneLetter = texts.TrueForAll(text => text.Length == 1) && units.Distinct().Count() == 1;
            bool areUnits = units.Count >= MostRows * texts.Count && !isOneLetter && Role.Sex.Rank(column) is null;
            if (!areUnits || units.TrueForAll(unit => unit == (times.UnitDays ?? 1)))
                continue;

            Message remedy =
                $"Give {Remedies.Column("unit", column.Name)} if they are the delays' units, or "
                + $"{Option.Column.With("unit=none")} to leave it out.";
            selection.Doubt(column, "holds units of time", remedy);
        }
    }
}
