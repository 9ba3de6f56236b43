using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace TbCalibrate.Input;

/// <summary>
/// Sentences in which options are values and not words, so that each front can name them in its own way.
/// An interpolated string becomes one wherever one is expected: <c>$"Give {Option.Sum.With("all")}."</c>.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Message
{
    private readonly List<Part> parts;

    public Message(int literalLength, int formattedCount) => parts = new(2 * formattedCount + Math.Sign(literalLength));

    private Message(IEnumerable<Part> parts) => this.parts = [.. parts];

    public bool IsEmpty => parts.TrueForAll(part => part.Text.Length == 0);

    /// <summary>The options that it names, each once.</summary>
    public IReadOnlyList<Remedy> Remedies => [.. parts.Select(part => part.Remedy).OfType<Remedy>().Distinct()];

    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator Message?(string? text) => text is null ? null : new([new Part(text)]);

    public static Message operator +(Message first, Message second) => new([.. first.parts, .. second.parts]);

    /// <summary>Makes an interpolated string a message where its type is not plain, as in a conditional.</summary>
    public static Message Of(Message message) => message;

    public static Message Join(string separator, IEnumerable<Message> messages) =>
        new(messages.SelectMany((message, i) => i == 0 ? message.parts : message.parts.Prepend(new(separator))));

    public void AppendLiteral(string text) => parts.Add(new(text));

    public void AppendFormatted(string? text) => parts.Add(new(text ?? ""));

    public void AppendFormatted(Message? message) => parts.AddRange(message?.parts ?? []);

    public void AppendFormatted(Remedy remedy) => parts.Add(new(remedy.Text, remedy));

    public void AppendFormatted(Option option) => AppendFormatted(option.Like());

    public void AppendFormatted<T>(T value) => AppendFormatted(Convert.ToString(value, CultureInfo.InvariantCulture));

    /// <summary>The first characters of the command's wording, cut outside any remedy.</summary>
    public Message UpTo(int length)
    {
        List<Part> kept = [];
        foreach (Part part in parts)
        {
            if (length <= 0)
                break;
            kept.Add(part.Text.Length <= length ? part : new(part.Text[..length]));
            length -= part.Text.Length;
        }
        return new(kept);
    }

    /// <summary>By convention it says what is wrong, and those after it say what to do.</summary>
    public Message FirstSentence()
    {
        string text = ToString();
        bool isQuoted = false;
        for (int i = 0; i < text.Length - 1; i++)
        {
            isQuoted ^= text[i] == '"';
            if (!isQuoted && text[i] == '.' && text[i + 1] == ' ')
                return UpTo(i + 1);
        }
        return this;
    }

    public string Describe(Func<Remedy, string> word) =>
        string.Concat(parts.Select(part => part.Remedy is { } remedy ? word(remedy) : part.Text));

    /// <summary>Messages are equal if they read the same.</summary>
    public override bool Equals(object? obj) => obj is Message other && ToString() == other.ToString();

    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    /// <summary>The command's wording, which stored results have too.</summary>
    public override string ToString() => string.Concat(parts.Select(part => part.Text));

    private readonly record struct Part(string Text, Remedy? Remedy = null);
}
