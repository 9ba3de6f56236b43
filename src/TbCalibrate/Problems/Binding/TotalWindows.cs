using TbCalibrate.Data;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Gives each row the stretch of time that total() covers for it, and says what was chosen.</summary>
internal sealed class TotalWindows(Selection selection, TimeColumn column, TimeGrid grid, double start)
{
    /// <summary>A window that the start shortens by less than this share has lost only a rounding error.</summary>
    private const double NegligibleCut = 0.05;

    public static bool LieAfter(WindowSide side, TimeGrid grid, double start) =>
        side == WindowSide.Auto ? grid.UsuallyLiesAfter(start) : side == WindowSide.After;

    public Interval[] Of(double[] times, WindowSide side)
    {
        bool after = LieAfter(side, grid, start);
        selection.Reading.Note(Describe(after));

        Interval[] windows = [.. times.Select(time => grid.Window(time, after, start))];
        if (!after && times[0] == grid.First && grid.FollowsBurnIn(start))
            selection.Reading.Warn(FitWarning.DependsOnAssumption, FirstWindowGuessed(windows[0]));

        // A row before the start is refused later, for every kind of data alike.
        if (times[0] >= start)
            CheckFirstWindow(times[0], windows[0]);
        return [.. windows.Select(window => new Interval(Math.Max(start, window.Low), window.High))];
    }

    private void CheckFirstWindow(double time, Interval window)
    {
        if (window.High <= start)
            throw NothingToTotal(time);
        if (start - window.Low > NegligibleCut * (window.High - window.Low))
            selection.Reading.Warn(FitWarning.DependsOnAssumption, FirstWindowCut(time, window));
    }

    private string Describe(bool after)
    {
        string side = $"{(after ? "after" : "before")} each row's {column.Field.Name}";
        string window = grid.StepName is { } step
            ? $"the {step} {side}"
            : $"the time {side}, as far as the neighbouring row";
        return $"total() covers {window}. The setting step changes that.";
    }

    private string FirstWindowGuessed(Interval window) =>
        $"In {selection.ShortName}, the times are uneven and begin long after the run does, so the first row's "
        + $"total() was taken to cover {Number(window.Low)} to {Number(window.High)}, as long as the second's. "
        + "If it begins at another time, add a row with that time and no value.";

    private Message FirstWindowCut(double time, Interval window) =>
        $"In {selection.ShortName}, the step of the row at {column.Label(time)} begins before the run does, "
        + $"so its total() covers only {Number(start)} to {Number(window.High)}. If it should cover a whole "
        + $"step, give {Option.Set.With($"start={Number(window.Low, 9)}")}.";

    private InputException NothingToTotal(double time) =>
        new(
            selection.Name,
            $"the step of the row at {column.Label(time)} ends where the run starts, so total() has nothing to "
                + $"cover. Give {Option.Set.With("step=after")}, or an earlier start such as "
                + $"{Option.Set.With($"start={Number(start - (grid.Step ?? 1))}")}."
        );
}
