using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace TbCalibrate.Data;

/// <summary>Turns text in any usual encoding into UTF-8 without a byte-order mark.</summary>
internal static class TextDecoder
{
    private const string UsualCodePage = "1252";
    private const byte Null = 0;
    private const byte Backspace = 8;
    private const byte ControlZ = 26;

    private const string NotText =
        "this is neither text nor a workbook, nor a Stata or SPSS file. "
        + "Save it as CSV or xlsx; unpack it if it is compressed.";

    /// <summary>What text is taken for where it is not Unicode, and nothing says what it is.</summary>
    public static Encoding Western => field ??= Named(UsualCodePage);

    public static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary><paramref name="guessed"/> says that the bytes, not being Unicode, were read as cp1252.</summary>
    public static ReadOnlyMemory<byte> ToUtf8(InputFile file, string? encoding, out bool guessed)
    {
        ReadOnlyMemory<byte> bytes = file.Bytes;
        Encoding? source = WideUnicode(bytes.Span);
        if (source is null && encoding is not null)
            source = Named(encoding);

        guessed = source is null && !Utf8.IsValid(bytes.Span);
        if (guessed)
            source = Western;
        if (source is not null)
            bytes = Encoding.UTF8.GetBytes(source.GetString(bytes.Span));

        bytes = WithoutPadding(bytes);
        if (bytes.Span.ContainsAnyInRange(Null, Backspace))
            throw new InputException(file.Name, NotText);
        return bytes;
    }

    public static string ToText(InputFile file) => Encoding.UTF8.GetString(ToUtf8(file, null, out _).Span);

    public static Encoding Named(string name) =>
        Find(name)
        ?? throw new InputException(
            Option.Encoding,
            $"{Wording.Quote(name)} is not an encoding. Give one such as utf-8, windows-1251 or shift_jis."
        );

    /// <summary>The encoding with this name or number, if there is one.</summary>
    public static Encoding? Find(string name)
    {
        RegisterCodePages();
        string digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            bool isCodePage = int.TryParse(digits, CultureInfo.InvariantCulture, out int page);
            return isCodePage ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>UTF-32 or UTF-16, known by a byte-order mark or by the zeros beside Latin letters.</summary>
    private static Encoding? WideUnicode(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static ReadOnlyMemory<byte> WithoutPadding(ReadOnlyMemory<byte> bytes)
    {
        ReadOnlySpan<byte> byteOrderMark = Encoding.UTF8.Preamble;
        while (bytes.Span.StartsWith(byteOrderMark))
            bytes = bytes[byteOrderMark.Length..];

        // Old programs end a file with Ctrl-Z or pad it with zeros.
        return bytes[..(bytes.Span.LastIndexOfAnyExcept(Null, ControlZ) + 1)];
    }
}
