using TbCalibrate.Data;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Steps;

/// <summary>An output, with a request for each place of a simulation.</summary>
internal sealed record PlannedOutput(OutputDefinition Output, OutputRequest[] Requests);

/// <summary>What a simulation asks of a subproblem's model.</summary>
/// <param name="Axis">What the outputs run along.</param>
/// <param name="At">The places on the axis.</param>
/// <param name="Outputs">The outputs that are known at those places.</param>
internal sealed record SimulationPlan(string Axis, double[] At, List<PlannedOutput> Outputs)
{
    private const int LongestRun = 3000;

    /// <summary>Unless a span is given, an observed formula is worked out for the rows of its data.</summary>
    public static SimulationPlan For(Subproblem subproblem, (double First, double Last)? span)
    {
        Model model = subproblem.Model!;
        if (span is null && model.Horizon is null && subproblem.Rows.Count > 0)
        {
            (string observed, OutputRequest[] rows) = subproblem.Rows.GetAt(0);
            return AtRows(model, observed, rows);
        }

        double usualEnd = Math.Max(model.Span.Last, subproblem.Years?.Last ?? 0);

        // The time before the data of a model with a horizon is a burn-in, and no result.
        double usualStart = model.Horizon is not null && subproblem.Years is { } data ? data.First : model.Span.First;
        return InSteps(model, span?.First ?? usualStart, span?.Last ?? usualEnd);
    }

    private static SimulationPlan AtRows(Model model, string observed, OutputRequest[] rows)
    {
        List<PlannedOutput> outputs = [];
        foreach (OutputDefinition output in model.Outputs)
        {
            if (output.Name == observed || !NeedsColumns(model, output))
                outputs.Add(new(output, [.. rows.Select(row => row with { Name = output.Name })]));
        }

        if (rows.All(row => row.At is not null))
            return new(model.Axis, [.. rows.Select(row => row.At!.Value)], outputs);
        string axis = model.ColumnsOf(observed).FirstOrDefault() ?? "row";
        return new(axis, [.. rows.Select((row, i) => row.Columns?[0] ?? i + 1)], outputs);
    }

    private static SimulationPlan InSteps(Model model, double from, double to)
    {
        double least = model.Start ?? model.Span.First;
        double most = least + (model.Start is null ? Limits.Doctors : LongestRun);
        if (from < least || to > most || (model.HasWholeSteps && !double.IsInteger(from)))
            throw OutsideRun(model, least, most);

        double[] at = [.. Enumerable.Range(0, (int)(to - from) + 1).Select(step => from + step)];
        List<PlannedOutput> outputs = [];
        foreach (OutputDefinition output in model.Outputs.Where(each => !NeedsColumns(model, each)))
            outputs.Add(new(output, [.. at.Select(place => new OutputRequest(output.Name, place))]));
        return new(model.Axis, at, outputs);
    }

    private static bool NeedsColumns(Model model, OutputDefinition output) => model.ColumnsOf(output.Name).Length > 0;

    private static InputException OutsideRun(Model model, double least, double most)
    {
        Message otherWay = model.Start is null ? "" : Message.Of($", or move it with {Option.Set.Like("start=YEAR")}");
        return new(
            Option.Years,
            $"this run begins at {Exact(least)}, and covers whole steps up to {Exact(most)}. "
                + $"Give a span within that{otherWay}."
        );
    }
}
