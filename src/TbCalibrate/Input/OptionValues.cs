using System.Globalization;
using System.Text.RegularExpressions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Input;

/// <summary>
/// Options with their values as text, as a user types them on a command line or in a form. They are converted where
/// they are used, so that errors say what to do and no locale applies.
/// </summary>
public sealed partial class OptionValues
{
    private readonly OrderedDictionary<string, List<string>> texts = [];

    /// <summary>The options that were given, in the order in which they are declared.</summary>
    public IEnumerable<Option> Given => Option.All.Where(Has);

    /// <summary>Gives an option a value, after any that it has. A switch takes none.</summary>
    /// <returns>These values, so that calls can follow each other.</returns>
    public OptionValues Add(Option option, string value = "")
    {
        ArgumentNullException.ThrowIfNull(option);
        ArgumentNullException.ThrowIfNull(value);
        texts.TryAdd(option.Key, []);
        texts[option.Key].Add(value);
        return this;
    }

    /// <summary>Takes up a remedy that <see cref="Remedy.IsComplete"/>.</summary>
    /// <returns>These values.</returns>
    public OptionValues Add(Remedy remedy)
    {
        ArgumentNullException.ThrowIfNull(remedy);
        foreach (OptionValue each in remedy.Options)
            Add(Option.Named(each.Key), each.Value ?? "");
        return this;
    }

    /// <summary>A copy that lacks one option.</summary>
    public OptionValues Without(Option option)
    {
        ArgumentNullException.ThrowIfNull(option);
        var copy = new OptionValues();
        foreach ((string key, List<string> values) in texts.Where(each => each.Key != option.Key))
            copy.texts[key] = [.. values];
        return copy;
    }

    /// <summary>Whether an option was given.</summary>
    public bool Has(Option option) => texts.ContainsKey(option.Key);

    /// <summary>An option's last value, or null.</summary>
    public string? Text(Option option) => texts.GetValueOrDefault(option.Key)?[^1];

    /// <summary>All of an option's values.</summary>
    public IReadOnlyList<string> Texts(Option option)
    {
        List<string> values = texts.GetValueOrDefault(option.Key) ?? [];
        return option.Form == OptionForm.CommaList ? [.. values.SelectMany(value => value.Split(','))] : values;
    }

    /// <summary>The value of an option that a job cannot do without.</summary>
    public string Required(Option option) => Text(option) ?? throw Missing(option);

    /// <summary>An option's value as a finite number, or null.</summary>
    public double? Number(Option option) => Text(option) is { } text ? Number(option, text) : null;

    /// <summary>An option's value as a whole number, or null.</summary>
    public int? Whole(Option option)
    {
        if (Text(option) is not { } text)
            return null;
        if (!int.TryParse(text, CultureInfo.InvariantCulture, out int value))
            throw option.Error($"{Quote(text)} is not a whole number. Give one such as 10.");
        return value;
    }

    /// <summary>An option's value, which must be one of some words; or null.</summary>
    public string? OneOf(Option option, params string[] words)
    {
        string? text = Text(option);
        if (text is null || words.Contains(text))
            return text;
        throw option.Error($"{Quote(text)} is not a choice. {Suggest(text, words)}");
    }

    /// <summary>An option's value as a span such as 1951-1989, or null.</summary>
    public (double First, double Last)? Span(Option option)
    {
        if (Text(option) is not { } text)
            return null;
        Match match = SpanPattern().Match(text);
        if (!match.Success)
            throw option.Error($"{Quote(text)} is not a span. Write it like 1951-1989.");

        double first = Number(option, match.Groups["first"].Value);
        double last = match.Groups["last"].Success ? Number(option, match.Groups["last"].Value) : first;
        if (first > last)
            throw option.Error($"{Exact(first)} is after {Exact(last)}. Put the earlier first.");
        return (first, last);
    }

    internal static double? TryNumber(string text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    internal static object NumberOrText(string text) => TryNumber(text) ?? (object)text;

    internal static double Number(Option option, string text) =>
        TryNumber(text)
        ?? throw option.Error($"{Quote(text)} is not a number. Write it like 0.7, with a decimal point.");

    /// <summary>The numbers after the name in a value such as <c>cure=0.6,0.8</c>.</summary>
    internal static double[] Numbers(Option option, string text, int count)
    {
        string[] parts = text.Split(',', ':');
        if (parts.Length != count)
            throw option.Error($"{Quote(text)} is not {Exact(count)} numbers. Write it as {option.Shape}.");
        return [.. parts.Select(part => Number(option, part))];
    }

    /// <summary>The name and the value of each NAME=VALUE.</summary>
    internal IEnumerable<(string Name, string Value)> Pairs(Option option) =>
        Texts(option).Select(text => Pair(option, text));

    private static (string Name, string Value) Pair(Option option, string text)
    {
        // A name may choose strata, as risk[age=0-4] does.
        int afterStrata = NameWithStrata().Match(text).Length;
        if (text.IndexOf('=', afterStrata) is > 0 and var sign)
            return (text[..sign].Trim(), text[(sign + 1)..].Trim());
        throw option.Error($"{Quote(text)} lacks a name or an equals sign. Write it as {option.Shape}.");
    }

    private static InputException Missing(Option option) =>
        new($"{option} is missing. Give {option.Like(option.Shape)}: {Uncapitalised(option.Description)}");

    [GeneratedRegex(@"^\s*(?<first>-?[0-9.]+)\s*(?:[-–:]\s*(?<last>-?[0-9.]+))?\s*$")]
    private static partial Regex SpanPattern();

    [GeneratedRegex(@"^[^=\[]*\[[^\]]*\](?=.*=)")]
    private static partial Regex NameWithStrata();
}
