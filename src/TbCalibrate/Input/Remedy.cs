using System.Text.Json.Serialization;

namespace TbCalibrate.Input;

/// <summary>An option with a value.</summary>
/// <param name="Key">The option's <see cref="Option.Key"/>.</param>
/// <param name="Value">The value as it is typed; null for a switch, or where the message gives none.</param>
public sealed record OptionValue(string Key, string? Value);

/// <summary>Options that a message names. Each front words them in its own way, or offers them as a button.</summary>
public sealed record Remedy
{
    [JsonConstructor]
    internal Remedy() { }

    /// <summary>The remedy as it stands in the command's messages, ready to be pasted into a shell.</summary>
    [JsonInclude, JsonRequired]
    public string Text { get; internal init; } = "";

    /// <summary>The options, which are given together.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<OptionValue> Options { get; internal init; } = [];

    /// <summary>Whether the options can be given as they stand, with nothing for the user to fill in.</summary>
    [JsonPropertyName("complete")]
    [JsonInclude]
    public bool IsComplete { get; internal init; }

    /// <summary>The remedy as an exception's message has it.</summary>
    internal string LibraryText =>
        string.Join(' ', Options.Select(each => Written(Option.Find(each.Key)?.LibraryName ?? each.Key, each.Value)));

    /// <summary>Remedies are equal if they read the same.</summary>
    public bool Equals(Remedy? other) => Text == other?.Text;

    /// <inheritdoc/>
    public override int GetHashCode() => Text.GetHashCode(StringComparison.Ordinal);

    /// <summary>The <see cref="Text"/>.</summary>
    public override string ToString() => Text;

    internal static Remedy Of(OptionValue given, bool isComplete) =>
        new()
        {
            Text = Written(Option.Named(given.Key).Flag, given.Value),
            Options = [given],
            IsComplete = isComplete,
        };

    /// <summary>One or more remedies that only work together.</summary>
    internal static Remedy Together(IEnumerable<Remedy> parts) => parts.Aggregate((all, next) => all.And(next));

    internal Remedy And(Remedy other) =>
        new()
        {
            Text = $"{Text} {other.Text}",
            Options = [.. Options, .. other.Options],
            IsComplete = IsComplete && other.IsComplete,
        };

    private static string Written(string name, string? value) =>
        value is null ? name : $"{name} {Wording.ForShell(value)}";
}
