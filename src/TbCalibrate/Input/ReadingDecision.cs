using System.Text.Json.Serialization;
using static TbCalibrate.Wording;

namespace TbCalibrate.Input;

/// <summary>What a decision in reading a table rests on.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ReadingGrade>))]
public enum ReadingGrade
{
    /// <summary>The user said so.</summary>
    [JsonStringEnumMemberName("stated")]
    Stated,

    /// <summary>The file leaves no real doubt.</summary>
    [JsonStringEnumMemberName("plain")]
    Plain,

    /// <summary>Neither says so, and the reader took the likeliest.</summary>
    [JsonStringEnumMemberName("guessed")]
    Guessed,
}

/// <summary>What was decided about a role.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ReadingTopic>))]
public enum ReadingTopic
{
    /// <summary>Which column has it.</summary>
    [JsonStringEnumMemberName("column")]
    Column,

    /// <summary>What its numbers are in.</summary>
    [JsonStringEnumMemberName("unit")]
    Unit,

    /// <summary>What its cells mean: counts or rates, or which value marks a patient as still waiting.</summary>
    [JsonStringEnumMemberName("meaning")]
    Meaning,
}

/// <summary>Another way to read the table.</summary>
/// <param name="Value">What would be chosen: a header, a unit or a meaning.</param>
/// <param name="Remedy">The options that choose it.</param>
public sealed record ReadingRival(string Value, Remedy Remedy);

/// <summary>One decision in reading a table, with what it rests on and how to settle it.</summary>
public sealed record ReadingDecision
{
    private const int MostRivalsNamed = 3;

    [JsonConstructor]
    internal ReadingDecision() { }

    internal ReadingDecision(ReadingTopic about, string role, string chosen, ReadingGrade grade)
    {
        About = about;
        Role = role;
        Chosen = chosen;
        Grade = grade;
    }

    /// <summary>What was decided.</summary>
    [JsonInclude, JsonRequired]
    public ReadingTopic About { get; internal init; }

    /// <summary>The role that it concerns, such as "delay".</summary>
    [JsonInclude, JsonRequired]
    public string Role { get; internal init; } = "";

    /// <summary>The header, the unit or the meaning that was taken.</summary>
    [JsonInclude, JsonRequired]
    public string Chosen { get; internal init; } = "";

    /// <summary>What it rests on.</summary>
    [JsonInclude, JsonRequired]
    public ReadingGrade Grade { get; internal init; }

    /// <summary>The other readings that the file makes likely, likeliest first. Only a guess has any.</summary>
    [JsonInclude]
    public IReadOnlyList<ReadingRival> Rivals
    {
        get => field ?? [];
        internal init;
    }

    /// <summary>The options that state what was chosen; null if it is stated already.</summary>
    [JsonInclude]
    public Remedy? ConfirmedBy { get; internal init; }

    /// <summary>Whether it is a guess that could change the answer.</summary>
    [JsonIgnore]
    public bool IsInDoubt => Rivals.Count > 0;

    /// <summary>For a unit, how an option states it, and then the others of its kind. They are not stored.</summary>
    internal IReadOnlyList<string>? Choices { get; init; }

    /// <summary>What was guessed and what else it could be, as a clause.</summary>
    internal string Doubt
    {
        get
        {
            string role = Role.Replace('_', ' ');
            string Worded(string value) => About == ReadingTopic.Column ? Quote(value) : value;
            string rivals = List(Rivals.Select(rival => Worded(rival.Value)), "or", most: MostRivalsNamed);
            return About switch
            {
                ReadingTopic.Column => $"{Quote(Chosen)} was guessed to be the {role}, which could be {rivals}",
                ReadingTopic.Unit => $"the {role} was guessed to be in {Chosen}, and could be in {rivals}",
                _ => $"it was guessed that {Chosen}, and it could be that {rivals}",
            };
        }
    }

    /// <summary>
    /// The decision in a sentence. One that is in doubt names its rivals and the option for the first.
    /// </summary>
    public string Describe()
    {
        if (IsInDoubt)
            return $"What follows rests on a guess: {Doubt} (give {Rivals[0].Remedy.Text}, or {ConfirmedBy?.Text} to "
                + $"confirm).";

        string grade = Grade switch
        {
            ReadingGrade.Stated => "as stated",
            ReadingGrade.Plain => "as is plain from the file",
            _ => "by a guess",
        };
        return About switch
        {
            ReadingTopic.Column => $"{Quote(Chosen)} was read as the {Role}, {grade}.",
            ReadingTopic.Unit => $"The {Role} was read in {Chosen}, {grade}.",
            _ => $"It was taken that {Chosen}, {grade}.",
        };
    }
}
