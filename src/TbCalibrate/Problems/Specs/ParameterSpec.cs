using TbCalibrate.Formulas;

namespace TbCalibrate.Problems;

/// <summary>What a problem says of one parameter. Whatever it leaves out keeps the model's default.</summary>
/// <param name="Place">The line or the option that says it.</param>
/// <param name="IsFree">Whether it is estimated.</param>
/// <param name="Value">Its fixed value, or the start of its search.</param>
internal sealed record ParameterSpec(Place Place, bool IsFree, double? Value = null)
{
    public static IReadOnlyList<string> Keys { get; } = ["start", "lower", "upper", "value", "range"];

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    /// <summary>The plausible range of a value that is assumed.</summary>
    public (double Low, double High)? Range { get; init; }

    public Formula? Tie { get; init; }

    /// <summary>Whether a fit wrote it, and not the user. It may then belong to data that are gone.</summary>
    public bool IsOfStoredResult { get; init; }

    /// <summary>Reads a number, a formula, or a table of <see cref="Keys"/>.</summary>
    public static ParameterSpec Read(Entry entry)
    {
        if (entry.Value is string)
            return new(entry.Place, IsFree: false) { Tie = ProblemFile.Formula(entry) };
        if (!entry.IsTable)
            return new(entry.Place, IsFree: false, entry.Number);

        entry.Only([.. Keys]);
        bool hasOnlyRange = entry["range"] is not null && entry.Table.Count == 1;
        bool isFixed = entry["value"] is not null || hasOnlyRange;
        if (isFixed && entry.Table.Keys.Any(key => key is "start" or "lower" or "upper"))
            throw BothFixedAndFree(entry);

        Entry? value = entry["value"] ?? entry["start"];
        return new(entry.Place, !isFixed, value?.Number)
        {
            Lower = entry["lower"]?.Limit,
            Upper = entry["upper"]?.Limit,
            Range = entry["range"]?.Pair,
        };
    }

    private static InputException BothFixedAndFree(Entry entry) =>
        entry.Error("a value fixes the parameter, while a start or a bound estimates it. Give one kind or the other.");
}
