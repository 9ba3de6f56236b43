using System.Text.RegularExpressions;
using MathNet.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Onsets that are known only to the month: written so, or with the 1st or the 15th in place of the day.
/// </summary>
/// <remarks>If an onset is as likely on any day of its month, the delay is exactly an interval-censored one.</remarks>
internal sealed partial class OnsetMonths
{
    private const double Alarm = 1e-4;
    private const double UsualShareOfADay = 12 / 365.25;
    private const double LeastShareOfStandIn = 0.1;

    /// <summary>A pile on fewer dates is a cohort that began together.</summary>
    private const int LeastMonths = 3;

    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const string NoDay = @"(?:00|99|\?+|xx|u[nk]k?|nk)";

    private static readonly int[] StandInDays = [1, 15];

    private readonly Selection selection;
    private readonly DayColumn onsets;
    private readonly int[] standIns;

    /// <summary>Dates repeat from row to row, and reading one is slow.</summary>
    private readonly Dictionary<string, (int First, int Last)?> known = [];

    public OnsetMonths(Selection selection, DayColumn onsets, DayColumn ends)
    {
        this.selection = selection;
        this.onsets = onsets;
        standIns = selection.Options.IgnoresHeaping ? [] : [.. PiledDays(onsets).Except(PiledDays(ends))];
        if (standIns.Length == 0)
            return;

        // A study's end limits a delay by the very day of its onset.
        bool isAllowedFor = selection.Options.StudyEnd is null;
        selection.Reading.Warn(FitWarning.HeapedData, Piled(isAllowedFor));
        if (!isAllowedFor)
            standIns = [];
    }

    /// <summary>
    /// The first day of the month that a text names without a day, as "Mar 2024" and "2024-03-00" do.
    /// </summary>
    public static DateOnly? Parse(string text, bool dayFirst)
    {
        string bare = (dayFirst ? UnknownDayFirst() : UnknownDaySecond()).Replace(text, "${before}${after}");
        bare = UnknownDayLast().Replace(bare, "${before}");
        if (ShortMonth().Match(bare) is { Success: true } month)
            bare = $"{month.Groups["name"].Value} {Exact(Dates.FullYear(month.Groups["year"].Value))}";

        bool isLonger = bare.AsSpan().ContainsAny("QqWw");
        return isLonger ? null : PeriodLabels.FirstDay(bare);
    }

    /// <summary>The first and the last day on which a row's delay can have begun; null where it has no onset.</summary>
    public (int First, int Last)? DaysOf(int row)
    {
        string text = onsets.Field.Text(row);
        if (!known.TryGetValue(text, out (int, int)? days))
            known[text] = days = Read(row, text);
        return days;
    }

    private static (int First, int Last) MonthOf(DateOnly date)
    {
        int first = date.DayNumber - date.Day + 1;
        return (first, first + DateTime.DaysInMonth(date.Year, date.Month) - 1);
    }

    private (int First, int Last)? Read(int row, string text)
    {
        if (!onsets.Field.IsMissing(row) && Parse(text, onsets.IsDayFirst) is { } month)
        {
            selection.Reading.Note(
                $"Where {Quote(onsets.Field.Name)} gives only a month, the delay may have begun on any day of it."
            );
            return MonthOf(month);
        }

        if (onsets.Day(row) is not { } day)
            return null;
        var date = DateOnly.FromDayNumber(day);
        return standIns.Contains(date.Day) ? MonthOf(date) : (day, day);
    }

    private IEnumerable<int> PiledDays(DayColumn column)
    {
        List<DateOnly> dates = new RowSample(selection).ReadEach(column.Day).ConvertAll(DateOnly.FromDayNumber);

        bool IsPiled(int day)
        {
            List<DateOnly> on = dates.FindAll(date => date.Day == day);
            return on.Count >= LeastShareOfStandIn * dates.Count
                && on.Distinct().Count() >= LeastMonths
                && SpecialFunctions.BetaRegularized(on.Count, dates.Count - on.Count + 1, UsualShareOfADay) < Alarm;
        }

        return StandInDays.Where(IsPiled);
    }

    private Message Piled(bool isAllowedFor)
    {
        string days = List(standIns.Select(day => day == 1 ? "1st" : "15th"));
        string found =
            $"In {selection.ShortName}, the dates of {Quote(onsets.Field.Name)} pile up on the {days}, as when only "
            + "the month was known.";
        return isAllowedFor
            ? Message.Of(
                $"{found} Those delays were taken to begin on any day of it. If the dates are exact, give "
                    + $"{Option.Heaping.With("none")}."
            )
            : Message.Of(
                $"{found} With {Option.StudyEnd} they are taken as they stand, so each may be out by some weeks."
            );
    }

    [GeneratedRegex($"^(?<before>){NoDay}[-/. ](?<after>.+)$", AnyCase)]
    private static partial Regex UnknownDayFirst();

    [GeneratedRegex($"^(?<before>[0-9a-z]+[-/ ]){NoDay}[-/ ](?<after>[0-9]{{4}})$", AnyCase)]
    private static partial Regex UnknownDaySecond();

    [GeneratedRegex($"^(?<before>[0-9]{{4}}[-/][0-9]{{1,2}})[-/]{NoDay}$", AnyCase)]
    private static partial Regex UnknownDayLast();

    // A spreadsheet shows a month so.
    [GeneratedRegex("^(?<name>[a-z]{3})-(?<year>[0-9]{2})$", AnyCase)]
    private static partial Regex ShortMonth();
}
