namespace TbCalibrate;

/// <summary>
/// A job cannot be done. <see cref="Exception.Message"/> says where, what and what to do, in the library's names.
/// </summary>
public abstract class CalibrationException : Exception
{
    private protected CalibrationException(Place place, Message problem)
        : base(Describe(place, problem, remedy => remedy.LibraryText))
    {
        Place = place;
        Problem = problem;
    }

    /// <summary>The file or table in which the fault lies, if it is known.</summary>
    public string? File => Place.File;

    /// <summary>The line of that file, or the row of its sheet, counted from 1.</summary>
    public int? Line => Place.Line;

    /// <summary>The header of the column.</summary>
    public string? Column => Place.Column;

    /// <summary>The option whose value is at fault.</summary>
    public Option? Option => Place.Option;

    /// <summary>The options that the message names.</summary>
    public IReadOnlyList<Remedy> Remedies => Problem.Remedies;

    internal Place Place { get; }

    /// <summary>What is wrong and what to do, without the place.</summary>
    internal Message Problem { get; }

    /// <summary>The message for stored results, which name an option by its flag.</summary>
    internal string MessageWithFlags => Describe(remedy => remedy.Text);

    /// <summary>The message, with each option in the caller's own words.</summary>
    /// <param name="word">Words a remedy. The command gives <see cref="Remedy.Text"/>.</param>
    public string Describe(Func<Remedy, string> word) => Describe(Place, Problem, word);

    private static string Describe(Place place, Message problem, Func<Remedy, string> word) =>
        place.IsNone ? problem.Describe(word) : $"{place.Describe(word)}: {problem.Describe(word)}";
}
