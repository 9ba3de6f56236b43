using System.Globalization;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models;

/// <summary>A fact about the data from which a model may take a default or a start.</summary>
internal enum Hint
{
    FirstYear,

    /// <summary>The day number of the first date.</summary>
    FirstDate,
    MostDoctors,
    Patients,
    TypicalDelay,
    TwoDelays,

    /// <summary>The share of delays that are 0, where it is more than a curve could give.</summary>
    SameDay,

    /// <summary>Notified cases that were not imported, per person and year.</summary>
    LocalCaseRate,

    /// <summary>Present if the user says what is known of a recent change in the trend.</summary>
    RecentTrendKnown,
}

/// <summary>A setting as the user gave it. Its value is a number, a word or a list of numbers.</summary>
internal sealed record GivenSetting(object Value, Place Place);

/// <summary>A setting as a model used it, whether given or by default.</summary>
internal sealed record Setting(string Name, string Meaning, object Value, IReadOnlyList<string> Choices);

/// <summary>Finds the death rates for the ages from 0 to <paramref name="oldest"/>, by a name or a path.</summary>
internal delegate double[] LifeTableFinder(string source, Place place, int oldest);

/// <summary>What a model is made from. A model declares each setting by asking for it.</summary>
internal sealed class Settings(IReadOnlyDictionary<string, GivenSetting> given, IReadOnlyDictionary<Hint, double> hints)
{
    private const string NoLifeTable = "none";
    private const double HighestDeathRate = 2;
    private const string DateFormat = "yyyy-MM-dd";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static Settings Defaults => new(new Dictionary<string, GivenSetting>(), new Dictionary<Hint, double>());

    /// <summary>The settings that the model has asked for.</summary>
    public List<Setting> Used { get; } = [];

    /// <summary>A model reads no files, so its caller does.</summary>
    public LifeTableFinder LifeTables { get; init; } = (_, _, _) => [];

    /// <summary>The equations of a model of the user's own.</summary>
    public Custom.Equations? Equations { get; init; }

    /// <summary>What the data sets tell of themselves, where a hint's one number would not do.</summary>
    public IReadOnlyList<object> Summaries { get; init; } = [];

    public double? Hint(Hint hint) => hints.TryGetValue(hint, out double value) ? value : null;

    public string Choice(string name, string meaning, string fallback, params string[] choices)
    {
        GivenSetting setting = Find(name, fallback);
        if (setting.Value is not string word || !choices.Contains(word))
            throw CannotBe(name, setting, Suggest(setting.Value as string ?? "", choices));

        Used.Add(new(name, meaning, word, choices));
        return word;
    }

    /// <summary>A choice, or null if none is given or suggested. Only one that is there counts as used.</summary>
    public string? ChoiceIfAny(string name, string meaning, string? fallback, params string[] choices) =>
        fallback is null && !given.ContainsKey(name) ? null : Choice(name, meaning, fallback ?? "", choices);

    public double Number(string name, string meaning, double fallback)
    {
        GivenSetting setting = Find(name, fallback);
        if (setting.Value is not double number || !double.IsFinite(number))
            throw CannotBe(name, setting, "Give a number.");

        Used.Add(new(name, meaning, number, []));
        return number;
    }

    /// <summary>A number above a bound, or null if none is given. Only one that is given counts as used.</summary>
    public double? NumberIfGiven(string name, string meaning, double above)
    {
        if (!given.TryGetValue(name, out GivenSetting? setting))
            return null;

        double number = Number(name, meaning, double.NaN);
        return number > above ? number : throw CannotBe(name, setting, $"Give a number above {Exact(above)}.");
    }

    public double Whole(string name, string meaning, double fallback, double least, double most)
    {
        double number = Number(name, meaning, fallback);
        if (!double.IsInteger(number) || number < least || number > most)
            throw CannotBe(name, Find(name, fallback), $"Give a whole number from {Exact(least)} to {Exact(most)}.");
        return number;
    }

    /// <summary>A whole number, or one of some words of which the first is the default.</summary>
    public object WholeOrChoice(string name, string meaning, double least, double most, params string[] choices) =>
        Find(name, choices[0]).Value is double
            ? Whole(name, meaning, least, least, most)
            : Choice(name, meaning, choices[0], choices);

    /// <summary>Names that a formula can carry, in one text with spaces between them.</summary>
    public string[] Names(string name, string meaning, string[] fallback, Predicate<string[]> suit, string remedy)
    {
        GivenSetting setting = Find(name, string.Join(' ', fallback));
        string[] names = (setting.Value as string ?? "").Split([' ', ','], StringSplitOptions.RemoveEmptyEntries);
        if (
            names.Length == 0
            || (given.ContainsKey(name) && names.Any(each => Identifier(each) != each))
            || !suit(names)
        )
            throw CannotBe(name, setting, remedy);

        Used.Add(new(name, meaning, string.Join(' ', names), []));
        return names;
    }

    /// <summary>A date, or null if none is given or suggested. Only one that is there counts as used.</summary>
    public DateOnly? Date(string name, string meaning, DateOnly? fallback)
    {
        DateOnly? date = fallback;
        if (given.TryGetValue(name, out GivenSetting? setting))
        {
            if (!DateOnly.TryParseExact(setting.Value as string, DateFormat, Invariant, default, out DateOnly parsed))
                throw CannotBe(name, setting, "Give a date such as 2015-01-31.");
            date = parsed;
        }
        if (date is not null)
            Used.Add(new(name, meaning, date.Value.ToString(DateFormat, Invariant), []));
        return date;
    }

    /// <summary>A list of numbers, or null if none is given. Only one that is given counts as used.</summary>
    public double[]? Numbers(string name, string meaning)
    {
        if (!given.TryGetValue(name, out GivenSetting? setting))
            return null;
        if (setting.Value is not double[] numbers)
            throw CannotBe(name, setting, "Give a list of numbers, such as [1, 2].");

        Used.Add(new(name, meaning, numbers, []));
        return numbers;
    }

    /// <summary>
    /// Death rates for the ages from 0 to <paramref name="oldest"/>, or null.
    /// They are kept as numbers, so that a parameter file needs no other file.
    /// </summary>
    public double[]? LifeTable(string name, string meaning, int oldest)
    {
        GivenSetting setting = Find(name, NoLifeTable);
        double[]? rates = setting.Value switch
        {
            NoLifeTable => null,
            string source => LifeTables(source, setting.Place, oldest),
            double[] list when IsLifeTable(list, oldest) => list,
            _ => throw NotALifeTable(name, setting, oldest),
        };
        Used.Add(new(name, meaning, rates ?? setting.Value, []));
        return rates;
    }

    /// <summary>Refuses a given setting that the model never asked for.</summary>
    public void RefuseUnknown(string model)
    {
        foreach ((string name, GivenSetting setting) in given)
        {
            if (!Used.Exists(used => used.Name == name))
                throw Unknown(name, setting, model);
        }
    }

    private GivenSetting Find(string name, object fallback) => given.GetValueOrDefault(name) ?? new(fallback, "");

    private static bool IsLifeTable(double[] rates, int oldest) =>
        rates.Length == oldest + 1 && rates.All(rate => rate >= 0 && rate <= HighestDeathRate);

    private static InputException CannotBe(string name, GivenSetting setting, string remedy)
    {
        string value = setting.Value switch
        {
            double number => Exact(number),
            string word => Quote(word),
            bool flag => flag ? "true" : "false",
            _ => "a list",
        };
        return new(setting.Place, $"{name} cannot be {value}. {remedy}");
    }

    private static InputException NotALifeTable(string name, GivenSetting setting, int oldest) =>
        new(
            setting.Place,
            $"{name} must be the name of a built-in table, a file, "
                + $"or {Exact(oldest + 1)} death rates per person-year, one for each age from 0."
        );

    private InputException Unknown(string name, GivenSetting setting, string model) =>
        new(
            setting.Place,
            $"{Quote(name)} is not a setting of the {model} model. "
                + $"{Suggest(name, Used.Select(used => used.Name))} A parameter is set under [parameters], or with "
                + $"{Option.Fix}."
        );
}
