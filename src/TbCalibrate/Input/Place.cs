namespace TbCalibrate.Input;

/// <summary>Where a user said something: in a file, or with an option.</summary>
internal sealed record Place
{
    private readonly string words;

    private Place(string words) => this.words = words;

    public static Place None { get; } = new("");

    public Option? Option { get; private init; }

    /// <summary>The file, or the name of a table in memory.</summary>
    public string? File { get; private init; }

    /// <summary>The line of a text, or the row of a sheet, counted from 1.</summary>
    public int? Line { get; private init; }

    /// <summary>A column's header.</summary>
    public string? Column { get; private init; }

    /// <summary>What follows the file or the option, such as <c>line 4, column "cases"</c>.</summary>
    public string Within { get; private init; } = "";

    public bool IsNone => words.Length + Within.Length == 0;

    public static implicit operator Place(string file) => file.Length == 0 ? None : new(file) { File = file };

    public static implicit operator Place(Option option) => new(option.Flag) { Option = option };

    public static Place In(string file) => file;

    /// <summary>Something that is neither a file nor an option, such as a parameter of a function.</summary>
    public static Place Called(string words) => new(words);

    public Place AtLine(int line, string noun = "line") => Then($"{noun} {Wording.Exact(line)}") with { Line = line };

    public Place AndLine(int line) => this with { Within = $"{Within} and {Wording.Exact(line)}" };

    public Place InColumn(string header) => Then($"column {Wording.Quote(header)}") with { Column = header };

    public Place Then(string detail) => this with { Within = Within.Length == 0 ? detail : $"{Within}, {detail}" };

    public string Describe(Func<Remedy, string> word)
    {
        string start = Option is { } option ? word(option.Like()) : words;
        return start.Length > 0 && Within.Length > 0 ? $"{start}, {Within}" : start + Within;
    }

    public override string ToString() => Describe(remedy => remedy.Text);
}
