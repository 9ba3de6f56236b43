using System.Globalization;

namespace TbCalibrate;

/// <summary>Numbers, lists and suggestions as they appear in messages, the same in every locale.</summary>
public static class Wording
{
    /// <summary>The powers of ten between which a number is written without an exponent.</summary>
    private const int LeastPlainMagnitude = -5;
    private const int GreatestPlainMagnitude = 9;

    private const int LongestQuotation = 60;
    private const string Ellipsis = "...";
    private const char ReplacementCharacter = '\uFFFD';

    /// <summary>Rounds to significant digits, with an exponent only for the very large and very small.</summary>
    internal static string Number(double value, int digits = 4)
    {
        if (double.IsNaN(value))
            return "undefined";
        if (double.IsInfinity(value))
            return value > 0 ? "infinity" : "-infinity";
        if (value == 0)
            return "0";

        int magnitude = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        if (magnitude is < LeastPlainMagnitude or > GreatestPlainMagnitude)
            return value.ToString($"0.{new string('#', digits - 1)}e+0", CultureInfo.InvariantCulture);

        int places = Math.Max(0, digits - 1 - magnitude);
        return value.ToString($"0.{new string('#', places)}", CultureInfo.InvariantCulture);
    }

    internal static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    internal static string Decimals(double value, int places) =>
        value.ToString("F" + Exact(places), CultureInfo.InvariantCulture);

    internal static string Percent(double share, int digits = 3) => Number(100 * share, digits) + "%";

    /// <summary>A number with its noun, such as "3 rows".</summary>
    public static string Count(double count, string noun) => $"{Number(count, 7)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>An abbreviation such as TB or R0 keeps its capitals.</summary>
    internal static string Uncapitalised(string label)
    {
        bool isWord = label.Length > 1 && char.IsLower(label[1]);
        return isWord ? char.ToLowerInvariant(label[0]) + label[1..] : label;
    }

    /// <summary>Text in quotation marks, cut short if it is long.</summary>
    public static string Quote(string text)
    {
        if (text.Length > LongestQuotation)
            text = text[..(LongestQuotation - Ellipsis.Length)] + Ellipsis;
        return $"\"{text}\"";
    }

    /// <summary>Text without the control characters that could steer a terminal or break a line.</summary>
    public static string Printable(string text) => string.Concat(text.Select(ToPrintable));

    /// <summary>A value as one word of a command line.</summary>
    /// <remarks>Double quotation marks suit every shell, but some characters still act between them.</remarks>
    public static string ForShell(string value)
    {
        if (
            value.Length > 0
            && value.All(character => char.IsLetterOrDigit(character) || "=_-+.,/:%".Contains(character))
        )
            return value;
        if (!value.AsSpan().ContainsAny("\"$`!"))
            return $"\"{value}\"";
        return $"'{value.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }

    /// <summary>"a, b and c", cut short after <paramref name="most"/> items.</summary>
    public static string List(IEnumerable<string> items, string last = "and", int most = 30)
    {
        List<string> all = [.. items];
        if (all.Count > most)
            all = [.. all.Take(most), $"{Exact(all.Count - most)} more"];
        if (all.Count <= 1)
            return string.Concat(all);
        return $"{string.Join(", ", all[..^1])} {last} {all[^1]}";
    }

    /// <summary>The remedy for an unknown name: the nearest known one, or else all of them.</summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        List<string> names = [.. known.Distinct()];
        if (names.Count == 0)
            return "There are none here: remove it.";
        string? nearest = Nearest(name, names);
        return nearest is null ? $"Choose from {List(names, "or")}." : $"Did you mean {Quote(nearest)}?";
    }

    /// <inheritdoc cref="Spelling.Nearest"/>
    internal static string? Nearest(string name, IEnumerable<string> known) => Spelling.Nearest(name, known);

    /// <summary>Text as a name that a formula or a file can carry.</summary>
    internal static string Identifier(string text)
    {
        string spaced = string.Concat(text.Select(character => char.IsLetterOrDigit(character) ? character : ' '));
        string name = string.Join('_', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return name.Length == 0 || char.IsDigit(name[0]) ? "_" + name : name;
    }

    private static char ToPrintable(char character)
    {
        if (character is '\n' or '\r' or '\t')
            return ' ';
        bool changesDirection = character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        bool isNoCharacter = character >= '\uFFFE';
        return char.IsControl(character) || changesDirection || isNoCharacter ? ReplacementCharacter : character;
    }
}
