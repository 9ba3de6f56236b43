using System.Text.Json.Nodes;

namespace TbCalibrate.Results;

/// <summary>Writes parameters.json: the problem without its data, with every value, so that it runs alone.</summary>
internal static class ParameterFile
{
    /// <summary>The keys that are copied from fit.json as they are.</summary>
    private static readonly string[] SharedKeys =
    [
        "level",
        "covariance",
        "draws",
        "log_likelihood",
        "group",
        "warnings",
        "notes",
        "provenance",
    ];

    public static string Write(FitResult result)
    {
        JsonObject fit = Json.ToNode(result with { Data = [], Assumptions = [], Trajectories = null })!.AsObject();
        JsonObject file = new() { ["format"] = result.Format };
        foreach ((string key, JsonNode? value) in fit["problem"]!.AsObject())
            file[key] = value?.DeepClone();

        file["parameters"] = ByName(result.Parameters, estimate => estimate.Value);
        file["sources"] = ByName(result.Parameters, estimate => estimate.Source);
        file["intervals"] = ByName(result.Estimated, Interval);
        foreach (string key in SharedKeys.Where(fit.ContainsKey))
            file[key] = fit[key]?.DeepClone();
        return Json.Write(file);
    }

    private static JsonObject ByName(
        IEnumerable<KeyValuePair<string, Estimate>> estimates,
        Func<Estimate, JsonNode?> part
    )
    {
        JsonObject table = [];
        foreach ((string name, Estimate estimate) in estimates)
            table[name] = part(estimate);
        return table;
    }

    private static JsonNode? Interval(Estimate estimate) =>
        Json.ToNode(
            estimate with
            {
                Source = null,
                Role = null,
                Label = null,
                Meaning = null,
                Unit = null,
                Minimum = null,
                Maximum = null,
                RestsOn = null,
            }
        );
}
