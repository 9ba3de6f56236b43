using System.Globalization;
using TbCalibrate.Reports;

namespace TbCalibrate.Cli;

/// <summary>
/// Standard output and standard error. Nothing written here is taken as markup or can steer the terminal.
/// </summary>
internal class Terminal(TextWriter output, TextWriter errors)
{
    /// <summary>The width for a pipe, in which nothing should wrap.</summary>
    private const int Unlimited = 4000;

    private const int UsualWidth = 80;
    private const int LeastWidth = 20;
    private const string BoldStyle = "\e[1m";
    private const string YellowStyle = "\e[33m";
    private const string RedStyle = "\e[31m";
    private const string PlainStyle = "\e[0m";
    private const string Indent = "    ";

    public TextWriter Output => output;

    public TextWriter Errors => errors;

    public int Width { get; init; } = Unlimited;

    public bool Bold { get; init; }

    public bool ColourErrors { get; init; }

    public ProgressDisplay? Progress { get; init; }

    /// <summary>Changes each sentence before it is wrapped, for a reader who does not type flags.</summary>
    public Func<string, string> Reword { get; init; } = text => text;

    public static Terminal ForConsole(TextWriter output, TextWriter errors)
    {
        bool isCapable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        bool wantsStyles = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        bool isStyled = isCapable && wantsStyles && !WindowsConsole.LacksEscapeCodes;
        bool outputIsScreen = !Console.IsOutputRedirected;
        bool errorsAreScreen = !Console.IsErrorRedirected;
        int? statedWidth = StatedWidth();
        int window = statedWidth ?? WindowWidth(hasWindow: outputIsScreen || errorsAreScreen);

        return new(output, errors)
        {
            Width = outputIsScreen || statedWidth is not null ? Math.Max(LeastWidth, window) : Unlimited,
            Bold = outputIsScreen && isStyled,
            ColourErrors = errorsAreScreen && isStyled,
            Progress = errorsAreScreen && isCapable ? new ProgressBar(errors, window) : new ProgressLog(errors),
        };
    }

    public void Line(string text = "") => Write(Wrap(text) + output.NewLine);

    public void Lines(IEnumerable<string>? lines)
    {
        foreach (string line in lines ?? [])
            Line(line);
    }

    public void Heading(string text) => Write(Styled(text, "", Bold ? BoldStyle : null) + output.NewLine);

    /// <summary>Text for another program, exactly as it is.</summary>
    public void Raw(string text) => Write(text);

    /// <summary>The same after an error, which may be that nothing can be written.</summary>
    public void RawIfPossible(string text)
    {
        try
        {
            Write(text);
        }
        catch (InputException)
        {
            // Standard error has the message.
        }
    }

    /// <summary>Shows a result as JSON or for a reader.</summary>
    public virtual void Show(Report report, Arguments given)
    {
        if (given.WantsJson)
            Raw(report.Json);
        else
            Show(given.Options.Has(Option.Verbose) ? report.FullSynopsis : report.Synopsis);
    }

    public void Show(Synopsis synopsis)
    {
        foreach (SynopsisPart part in synopsis.Parts)
        {
            if (part.Table is { } table)
                Table(table, part.KeepsProse);
            else if (part.Warning is { } warning)
                Warning(warning with { Message = part.Text });
            else if (part.IsHeading)
                Heading(part.Text);
            else
                Line(part.Text);
        }
    }

    public virtual void Tell(string text) => WriteError(Wrap(text));

    public virtual void Warning(FitWarning warning)
    {
        if (warning.IsFailure)
            Error(warning.Message);
        else
            WriteError(Styled($"warning [{warning.Code}]:", " " + warning.Message, ColourErrors ? YellowStyle : null));
    }

    /// <summary>An error in a formula has further lines that point at a character, and must not be wrapped.</summary>
    public virtual void Error(string message)
    {
        string[] lines = message.Split("\n" + Indent);
        WriteError(Styled("error:", " " + lines[0], ColourErrors ? RedStyle : null));
        foreach (string line in lines.Skip(1))
            WriteError(Indent + Wording.Printable(line));
    }

    private void Table(TextTable table, bool keepProse)
    {
        var layout = new TableLayout(table, Width, keepProse);
        Line();
        if (layout.IsList)
            Lines(layout.AsList());
        else
            Write(layout.AsGrid(Bold));
    }

    private static int? StatedWidth()
    {
        string? stated = Environment.GetEnvironmentVariable("COLUMNS");
        return int.TryParse(stated, CultureInfo.InvariantCulture, out int columns) && columns > 0 ? columns : null;
    }

    private static int WindowWidth(bool hasWindow) =>
        hasWindow && Console.WindowWidth > 0 ? Console.WindowWidth : UsualWidth;

    private void Write(string text)
    {
        Progress?.Clear();
        try
        {
            output.Write(text);
        }
        catch (IOException error)
        {
            throw new InputException(
                $"standard output: it cannot be written to ({error.Message.TrimEnd('.')}). "
                    + "Send it to a disk that has room."
            );
        }
    }

    private void WriteError(string line)
    {
        Progress?.Clear();
        errors.WriteLine(line);
    }

    /// <summary>The wrapped text, whose opening has the style. The codes of a style take no room on a line.</summary>
    private string Styled(string opening, string rest, string? style)
    {
        string wrapped = Wrap(opening + rest);
        return style is null ? wrapped : style + wrapped.Insert(opening.Length, PlainStyle);
    }

    /// <summary>Turns spaces into line breaks, so that the length of the text stays as it is.</summary>
    private string Wrap(string text)
    {
        char[] characters = [.. Wording.Printable(Reword(text))];
        int lineStart = 0;
        while (characters.Length - lineStart > Width)
        {
            int space = SpaceToBreakAt(characters, lineStart);
            if (space < 0)
                break;
            characters[space] = '\n';
            lineStart = space + 1;
        }
        return new(characters);
    }

    /// <summary>The last space that fits on the line or, after a word too long for it, the next; −1 for none.</summary>
    private int SpaceToBreakAt(char[] characters, int lineStart)
    {
        int lineEnd = lineStart + Width;
        int within = Array.LastIndexOf(characters, ' ', lineEnd, Width);
        return within >= 0 ? within : Array.IndexOf(characters, ' ', lineEnd);
    }
}
