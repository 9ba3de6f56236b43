using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Matches the rows of a table to a formula of the user's own model.</summary>
internal sealed class FormulaObserver
{
    private readonly Selection selection;
    private readonly Model model;
    private readonly OutputDefinition output;
    private readonly DataSpec data;
    private readonly OutputFormula formula;
    private readonly LikelihoodKind kind;
    private readonly FormulaRows table;

    public FormulaObserver(Selection selection, Model model, OutputDefinition output, DataSpec data)
    {
        this.selection = selection;
        this.model = model;
        this.output = output;
        this.data = data;
        formula = model.FormulaOf(output.Name)!;
        if (formula.Columns.FirstOrDefault(column => !selection.Table.Has(column.Name)) is { } absent)
            throw absent.NotAmong(selection.Table.Columns.Select(column => Identifier(column.Name)));

        foreach (string header in data.StratumHeaders)
            selection.Consult(selection.Table.Require(header, "for a stratum"));

        kind = SeriesLikelihoods.Choose(data, LikelihoodKind.Normal);
        bool needsTime = formula.UsesTime || kind.IsAutocorrelated;
        var needs = new FormulaNeeds(model.ColumnsOf(output.Name), needsTime, kind.IsForCounts, kind.NeedsTrials);
        table = new(selection, needs with { Origin = model.Origin });
    }

    /// <summary>The first day that the table covers, if its times are dates.</summary>
    public DateOnly? FirstDate()
    {
        if (table.Time is not DateColumn column)
            return null;

        double[] times = [.. column.AllDates().Select(date => (double)(date.DayNumber - column.Origin.DayNumber))];
        if (times.Length == 0)
            return null;

        var grid = new TimeGrid(times, column);
        if (formula.Totals is not { } side)
            return column.Origin.AddDays((int)grid.First);

        // A total that is dated by its end began before that date.
        bool after = TotalWindows.LieAfter(side, grid, grid.First);
        return column.Origin.AddDays((int)grid.Window(grid.First, after, grid.First).Low);
    }

    public Observations Read()
    {
        FormulaRow[] rows = table.Read();
        TimeColumn? time = rows.All(row => row.Time is not null) ? table.Time : null;
        double[] at = [.. rows.Select((row, i) => PlaceOf(row, i, time))];
        bool hasRepeats = at.Distinct().Count() < at.Length;
        if (kind.IsAutocorrelated && hasRepeats)
            throw NotOneSeries();

        if (hasRepeats && time is not null && data.Family is not null)
            DoubtFurtherStrata();

        Series series = ToSeries(rows, at, time);
        SeriesLikelihood likelihood = SeriesLikelihoods.Create(data, kind, series, areCounts: kind.IsForCounts);
        string axis = time?.Axis ?? (formula.Columns.Count > 0 ? formula.Columns[0].Name : "row");
        return new(
            output,
            likelihood,
            ToRequests(rows, at, time),
            axis,
            data.StratumHeaders.Count > 0 ? data.Name! : table.ValueName
        )
        {
            Scale = table.UsesTrials ? null : series.Trials,
            IsTimeSeries = time is not null && !hasRepeats,
            TimeUnit = time?.Unit,
            Family = data.Family,
        };
    }

    /// <summary>Each row is compared with its whole stratum, so rows that are parts of one would be misread.</summary>
    private void DoubtFurtherStrata()
    {
        foreach (Column column in selection.Unexplained.Where(each => !selection.Table.IsNumeric(each)).ToList())
        {
            if (selection.OnlyValue(column) is null)
                selection.Doubt(
                    column,
                    "parts the rows of one stratum and time",
                    $"Add it under [strata], or add up its rows."
                );
        }
    }

    /// <summary>Rows lie along their time, or else the formula's first column, or else are numbered.</summary>
    private static double PlaceOf(FormulaRow row, int index, TimeColumn? time)
    {
        if (time is not null)
            return row.Time!.Value;
        return row.Columns.Length > 0 ? row.Columns[0] : index + 1;
    }

    private Series ToSeries(FormulaRow[] rows, double[] at, TimeColumn? time)
    {
        double ErrorOnItsScale(FormulaRow row) =>
            row.Bounds?.StandardError(row.Value, kind.IsOnLogScale)
            ?? row.Error!.Value / (kind.IsOnLogScale ? row.Value : 1);

        return new(at, [.. rows.Select(row => row.Value)], i => time?.Label(at[i]) ?? Exact(at[i]))
        {
            Trials = kind.NeedsTrials ? [.. rows.Select(row => row.Trials!.Value)] : null,
            Errors = rows[0] is { Error: null, Bounds: null } ? null : [.. rows.Select(ErrorOnItsScale)],
            Weight = 1 / data.DesignEffect,

            // A correlation from one day to the next would say little of monthly or weekly dates.
            StatedStep = time is DateColumn ? table.Grid().Step : null,
        };
    }

    private OutputRequest[] ToRequests(FormulaRow[] rows, double[] at, TimeColumn? time)
    {
        Interval[]? windows = null;
        if (formula.Totals is { } side)
            windows = new TotalWindows(selection, time!, table.Grid(), model.Start!.Value).Of(at, side);

        var requests = new OutputRequest[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            // A formula that ignores the time may have rows from before the run starts.
            bool hasTime = time is not null && (formula.UsesTime || at[i] >= model.Start);
            requests[i] = new(output.Name, hasTime ? at[i] : null)
            {
                Range = windows?[i],
                Columns = rows[i].Columns.Length > 0 ? rows[i].Columns : null,
            };
        }
        return requests;
    }

    private InputException NotOneSeries() =>
        new(
            selection.Name,
            $"several rows have the same time, and AR(1) errors need one series. Choose one with {Option.Where}, "
                + $"or use lognormal."
        );
}
