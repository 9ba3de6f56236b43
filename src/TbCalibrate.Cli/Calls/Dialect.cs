using System.Text.RegularExpressions;

namespace TbCalibrate.Cli.Calls;

/// <summary>Words options as the arguments of a language's functions, ready to be pasted into a call.</summary>
internal abstract partial class Dialect
{
    protected abstract string True { get; }

    public string Word(Remedy remedy) =>
        string.Join(", ", remedy.Options.GroupBy(each => each.Key, each => each.Value).Select(Argument));

    /// <summary>Rewords a plain text: the remedies that it may hold, and any other flag.</summary>
    public string Reword(string text, IEnumerable<Remedy> remedies)
    {
        foreach (Remedy remedy in remedies.Where(HasValue).OrderByDescending(each => each.Text.Length))
            text = text.Replace(remedy.Text, Word(remedy), StringComparison.Ordinal);
        return Flag()
            .Replace(text, flag =>
                Option.All.FirstOrDefault(each => each.Flag == flag.Value) is { } option
                    ? Mention(option.Key)
                    : flag.Value
            );
    }

    protected static string Quoted(string text) =>
        $"\"{text.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

    protected abstract string Assignment(string key, string value);

    protected abstract string List(IEnumerable<string> values);

    protected abstract string Table(IEnumerable<(string Name, string Value)> pairs);

    private static bool HasValue(Remedy remedy) => remedy.Options.Any(option => option.Value is not null);

    /// <summary>A result's summary has what the command prints when it is verbose.</summary>
    private static string Mention(string key) => key == Option.Verbose.Key ? "summary()" : $"`{key}`";

    private static string Literal(string text) => PlainNumber().IsMatch(text) ? text : Quoted(text);

    private string Argument(IGrouping<string, string?> given)
    {
        Option option = Option.Named(given.Key);
        string[] values = [.. given.OfType<string>()];
        if (option.Form == OptionForm.Switch)
            return Assignment(option.Key, True);
        if (values.Length == 0)
            return Mention(option.Key);

        Match[] pairs = Array.ConvertAll(values, value => Pair().Match(value));
        bool isTable = option.Form is OptionForm.Table or OptionForm.Choices && pairs.All(pair => pair.Success);
        if (!isTable)
            return Assignment(option.Key, OneOrList(values));

        var byName = pairs.GroupBy(pair => pair.Groups["name"].Value, pair => pair.Groups["value"].Value);
        return Assignment(option.Key, Table(byName.Select(each => (each.Key, OneOrList([.. each])))));
    }

    private string OneOrList(string[] values) => values.Length == 1 ? Literal(values[0]) : List(values.Select(Literal));

    [GeneratedRegex(@"(?<![\w""-])--[a-z]+(?:-[a-z]+)*")]
    private static partial Regex Flag();

    /// <summary>A number that reads the same once a language has parsed it, as 007 and 1.10 do not.</summary>
    [GeneratedRegex(@"^(?:0|-?[1-9][0-9]{0,8}|-?(?:0|[1-9][0-9]{0,5})\.[0-9]{0,3}[1-9])\z")]
    private static partial Regex PlainNumber();

    /// <summary>A comparison, or a name that chooses strata, stays one text.</summary>
    [GeneratedRegex(@"^(?<name>[^=<>!\[]+)=(?<value>.*)\z")]
    private static partial Regex Pair();
}

internal sealed partial class RDialect : Dialect
{
    protected override string True => "TRUE";

    protected override string Assignment(string key, string value) => $"{key} = {value}";

    protected override string List(IEnumerable<string> values) => $"c({string.Join(", ", values)})";

    protected override string Table(IEnumerable<(string Name, string Value)> pairs) =>
        $"list({string.Join(", ", pairs.Select(pair => Assignment(Name(pair.Name), pair.Value)))})";

    private static string Name(string name) => BareName().IsMatch(name) ? name : Quoted(name);

    [GeneratedRegex(@"^(?!(?:if|in|for|else|next|break|while|repeat|function)\z)[a-z][a-z0-9_.]*\z")]
    private static partial Regex BareName();
}

internal sealed class PythonDialect : Dialect
{
    protected override string True => "True";

    protected override string Assignment(string key, string value) => $"{key}={value}";

    protected override string List(IEnumerable<string> values) => $"[{string.Join(", ", values)}]";

    protected override string Table(IEnumerable<(string Name, string Value)> pairs) =>
        $"{{{string.Join(", ", pairs.Select(pair => $"{Quoted(pair.Name)}: {pair.Value}"))}}}";
}
