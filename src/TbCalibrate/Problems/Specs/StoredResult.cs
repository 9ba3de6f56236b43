using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads what a fit.json or a parameter file holds beyond the keys of a problem file.</summary>
internal static class StoredResult
{
    /// <summary>The result as a parameter file: the problem's keys, with a number for each parameter.</summary>
    public static Entry AsParameterFile(Entry root, string file)
    {
        if (root["status"] is { } status && status.Text != "converged")
            throw NotConverged(status);
        if (root["problem"] is not { } problem)
            return root;

        Entry values = Entry.NewTable(file, file);
        foreach ((string name, Entry estimate) in root.Under("parameters"))
            values.Table[name] = estimate.Require("estimate", "1");

        Entry remarks = root.Without([.. root.Table.Keys.Except(["notes", "warnings", "covariance", StoredDraws.Key])]);
        Entry merged = problem.Merge(remarks);
        merged.Table["parameters"] = values;
        return merged;
    }

    /// <summary>Adds the fit's draws, and the ranges of the values that only its plans use.</summary>
    public static ProblemSpec WithDraws(ProblemSpec spec, Entry root)
    {
        if (root[StoredDraws.Key] is not { } draws)
            return spec with
            {
                LacksDraws = root["covariance"] is { IsTable: true } fitted && fitted["names"]?.List.Count > 0,
            };

        OrderedDictionary<string, ParameterSpec> parameters = new(spec.Parameters);
        foreach (
            (string name, Entry range) in draws
                .Under(StoredDraws.RangesKey)
                .Where(each => parameters.ContainsKey(each.Key))
        )
            parameters[name] = parameters[name] with { Range = range.Pair };
        return spec with { Draws = StoredDraws.Read(draws), Parameters = parameters };
    }

    /// <summary>
    /// The fit's warnings, as notes that go wherever its values go. Most are only named,
    /// but data that were themselves modelled are described in full.
    /// </summary>
    public static List<string> NotesOnWarnings(Entry root)
    {
        FitWarning[] warnings = [.. root["warnings"]?.List.Select(ReadWarning) ?? []];
        if (warnings.Length == 0)
            return [];

        IEnumerable<string> codes = warnings.Select(warning => warning.Code).Distinct();
        IEnumerable<FitWarning> aboutData = warnings.Where(warning => warning.Code == FitWarning.ModelledData);
        return
        [
            $"These values come from a fit that warned of {List(codes)}.",
            .. aboutData.Select(warning => warning.Message),
        ];
    }

    private static FitWarning ReadWarning(Entry entry) =>
        new(entry.Require("code", "\"\"").Text, entry.Require("message", "\"\"").Text);

    private static InputException NotConverged(Entry status) =>
        status.Error(
            $"this fit ended as {Quote(status.Text)}, so its values cannot be used. Fit again until it converges."
        );
}
