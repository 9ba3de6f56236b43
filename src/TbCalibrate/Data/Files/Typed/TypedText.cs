using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace TbCalibrate.Data;

/// <summary>Decodes the names, labels and strings of a typed file.</summary>
/// <param name="stated">What the user or else the file says. With none, text that is not UTF-8 is Western.</param>
internal sealed class TypedText(Encoding? stated)
{
    private const char Unknown = '\uFFFD';

    /// <summary>Whether some text was not UTF-8, and nothing said what it was.</summary>
    public bool HasGuessed { get; private set; }

    /// <summary>The text on one line, cut to a limit, and without a last letter that was cut short.</summary>
    public string Decode(ReadOnlyMemory<byte> text, int mostBytes = Limits.LabelBytes)
    {
        ReadOnlySpan<byte> bytes = ByteReader.BeforeZero(text[..Math.Min(text.Length, mostBytes)]).Span;
        Encoding encoding = stated ?? Guess(bytes);
        string decoded = encoding.GetString(bytes).TrimEnd(Unknown);
        if (decoded.AsSpan().ContainsAnyInRange('\0', '\u001F'))
            decoded = string.Concat(decoded.Select(character => char.IsControl(character) ? ' ' : character));
        return decoded.Trim();
    }

    /// <summary>A last letter that is cut short is UTF-8 only if others are. Alone, it is one such as é.</summary>
    private Encoding Guess(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8;

        bool isCut = Rune.DecodeLastFromUtf8(bytes, out _, out int cut) != OperationStatus.Done;
        if (isCut && Utf8.IsValid(bytes[..^cut]) && !Ascii.IsValid(bytes[..^cut]))
            return Encoding.UTF8;

        HasGuessed = true;
        return TextDecoder.Western;
    }
}
