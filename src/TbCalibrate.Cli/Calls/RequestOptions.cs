using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using static TbCalibrate.Wording;

namespace TbCalibrate.Cli.Calls;

/// <summary>Writes a language's values, lists and dictionaries as the texts of options, each by its form.</summary>
internal sealed class RequestOptions(Option[] taken, RequestFiles files)
{
    public OptionValues Read(JsonObject given)
    {
        var options = new OptionValues();
        foreach ((string key, JsonNode? value) in given)
        {
            Option option = Array.Find(taken, each => each.Key == key) ?? throw Unknown(key);
            if (value is null)
                continue;
            foreach (string text in Texts(option, value))
                options.Add(option, text);
        }
        return options;
    }

    private static JsonNode?[] Items(JsonNode? value) => value is JsonArray list ? [.. list] : [value];

    private static bool IsOn(Option option, JsonNode value) =>
        value.GetValueKind() switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => throw option.Error("it is either true or false. Give one of them."),
        };

    /// <summary>Two ends, or every year from one to the other, as R's 1951:1989 and Python's range give.</summary>
    private static string Span(Option option, string[] items)
    {
        bool Follows(string earlier, string later) =>
            int.TryParse(earlier, CultureInfo.InvariantCulture, out int first)
            && int.TryParse(later, CultureInfo.InvariantCulture, out int second)
            && second == first + 1;

        if (items.Length == 0 || (items.Length > 2 && !items.Zip(items.Skip(1), Follows).All(follows => follows)))
            throw option.Error("these values are not one span. Give its first and its last.");
        return items.Length == 1 ? items[0] : $"{items[0]}-{items[^1]}";
    }

    private InputException Unknown(string key) =>
        new($"{Quote(key)} is not an argument here. {Suggest(key, taken.Select(option => option.Key))}");

    private IEnumerable<string> Texts(Option option, JsonNode value)
    {
        if (option.Form == OptionForm.Switch)
            return IsOn(option, value) ? [""] : [];
        if (option == Option.Scenarios && value is JsonObject plan)
            return [files.Plan(plan)];
        if (option.IsRepeatable && value is JsonObject pairs && !RequestFiles.IsFile(pairs))
            return pairs.SelectMany(pair => Values(option, pair.Value).Select(text => $"{pair.Key}={text}"));

        string[] items = [.. Items(value).Select(item => Text(option, item))];
        if (option.IsRepeatable)
            return items;
        if (option.Form == OptionForm.Span)
            return [Span(option, items)];

        // Joined, the two values 1 and 500 could pass for one number.
        bool takesSeveral = option.Shape.Contains(',', StringComparison.Ordinal);
        return items.Length == 1 || takesSeveral
            ? [string.Join(',', items)]
            : throw option.Error("it takes one value. Give only one.");
    }

    /// <summary>What follows one name. Several values are the parts of one text, or else alternatives.</summary>
    private string[] Values(Option option, JsonNode? value)
    {
        // A semicolon lets the values hold commas.
        if (option == Option.Recode && value is JsonObject rules)
            return [string.Concat(rules.Select(rule => $"{rule.Key}:{Text(option, rule.Value ?? "NA")};"))];

        string[] items = [.. Items(value).Select(item => Text(option, item))];
        if (items.Length == 0)
            throw option.Error("a name has no value. Give it one, or leave it out.");
        return option == Option.Where || option.Form == OptionForm.List ? items : [string.Join(',', items)];
    }

    private string Text(Option option, JsonNode? value) =>
        value switch
        {
            null => throw option.Error("a value is missing. Give one, or leave it out."),
            JsonObject file when RequestFiles.IsFile(file) => files.Write(file),
            JsonValue when value.GetValueKind() == JsonValueKind.Number => ((double)value).ToString(
                "R",
                CultureInfo.InvariantCulture
            ),
            JsonValue => value.ToString(),
            _ => throw option.Error($"this value has the wrong shape. It stands for {option.Shape}."),
        };
}
