using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace TbCalibrate.Input;

/// <summary>What an option acts on.</summary>
public enum OptionScope
{
    /// <summary>How a table is read. It is also a key of a data set in a problem file.</summary>
    Data,

    /// <summary>A problem's parameters, settings, knowledge and groups.</summary>
    Problem,

    /// <summary>How to search, for any job that fits.</summary>
    Search,

    /// <summary>Something that only some jobs do.</summary>
    Job,
}

/// <summary>How an option's values are written.</summary>
public enum OptionForm
{
    /// <summary>It has no value, and is on or off.</summary>
    Switch,

    /// <summary>One text.</summary>
    Word,

    /// <summary>One number, or a text where that may stand in its place.</summary>
    Number,

    /// <summary>One span, such as 1951-1989.</summary>
    Span,

    /// <summary>Any number of texts.</summary>
    List,

    /// <summary>Any number of texts, which commas may also separate.</summary>
    CommaList,

    /// <summary>Pairs NAME=VALUE. A name that is given twice has its last value.</summary>
    Table,

    /// <summary>Pairs NAME=VALUE. A name that is given twice has both values.</summary>
    Choices,
}

/// <summary>
/// Something that a user can say of a job. The command's flags, the keys of a data set, a batch's key and the remedies
/// in messages all come from this one declaration.
/// </summary>
[SuppressMessage(
    "Naming",
    "CA1716",
    Justification = "It is the word that users know, and only Visual Basic reserves it."
)]
public sealed partial class Option
{
    private Option() { }

    /// <summary>Every option, in the order in which help lists them.</summary>
    public static IReadOnlyList<Option> All => Declared;

    /// <summary>Its name in problem files, in JSON and in other languages, such as "study_end".</summary>
    public string Key { get; private init; } = "";

    /// <summary>Its name on the command line, such as "--study-end".</summary>
    public string Flag { get; private init; } = "";

    /// <summary>Its name in C#, such as "DataOptions.StudyEnd".</summary>
    public string LibraryName { get; private init; } = "";

    /// <summary>What it acts on.</summary>
    public OptionScope Scope { get; private init; }

    /// <summary>How its values are written.</summary>
    public OptionForm Form { get; private init; }

    /// <summary>A pattern of its value, such as "ROLE=HEADER"; empty for a switch.</summary>
    public string Shape { get; private init; } = "";

    /// <summary>What it does, in whole sentences.</summary>
    public string Description { get; private init; } = "";

    /// <summary>Whether it may be given more than once.</summary>
    public bool IsRepeatable => Form >= OptionForm.List;

    /// <summary>The options that act on one thing.</summary>
    public static IEnumerable<Option> Of(OptionScope scope) => Declared.Where(option => option.Scope == scope);

    /// <summary>The option with this key or flag.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static Option Named(string name) => Find(name) ?? throw Unknown(name);

    /// <summary>The same option, as the help of one job describes it.</summary>
    public Option Described(string shape, string description) =>
        new()
        {
            Key = Key,
            Flag = Flag,
            LibraryName = LibraryName,
            Scope = Scope,
            Form = Form,
            Shape = shape,
            Description = description,
        };

    /// <summary>The flag.</summary>
    public override string ToString() => Flag;

    /// <summary>An error in the use of this option.</summary>
    /// <param name="problem">What is wrong and what to do, in words that follow the option's name and a colon.</param>
    public InputException Error(string problem) => new(this, problem);

    internal static Option? Find(string name) => Declared.Find(option => option.Key == name || option.Flag == name);

    /// <summary>The remedy of giving a value, which can be taken as it stands. A switch has none.</summary>
    internal Remedy With(string? value = null) => Remedy.Of(new(Key, value), isComplete: true);

    /// <summary>The remedy of giving a value that the user must fill in, such as "cases=HEADER".</summary>
    internal Remedy Like(string? pattern = null) => Remedy.Of(new(Key, pattern), isComplete: false);

    private static InputException Unknown(string name) =>
        new($"{Wording.Quote(name)} is not an option. {Wording.Suggest(name, Declared.Select(option => option.Key))}");

    /// <summary>The flag and the key follow from the property's name, unless the key is given.</summary>
    private static Option Declare(
        OptionScope scope,
        OptionForm form,
        string shape,
        string description,
        string? key = null,
        string? library = null,
        [CallerMemberName] string name = ""
    )
    {
        string words = System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
        var option = new Option
        {
            Key = key ?? words,
            Flag = "--" + words.Replace('_', '-'),
            LibraryName = library ?? $"{nameof(Option)}.{name}",
            Scope = scope,
            Form = form,
            Shape = shape,
            Description = description,
        };
        Declared.Add(option);
        return option;
    }
}
