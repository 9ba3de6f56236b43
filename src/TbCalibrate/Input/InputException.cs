namespace TbCalibrate;

/// <summary>Bad input. The message says where, what, and what to do.</summary>
public sealed class InputException : CalibrationException
{
    /// <summary>Creates the exception.</summary>
    public InputException(string message)
        : base(Place.None, message ?? "") { }

    internal InputException(Message problem)
        : base(Place.None, problem) { }

    internal InputException(Place place, Message problem)
        : base(place, problem) { }

    /// <summary>If a table was found and could not be read, its columns and the roles that they could have.</summary>
    public TableOutline? Outline => Outliner?.Invoke();

    /// <summary>Few callers ask for the outline, so it is made only then.</summary>
    internal Func<TableOutline?>? Outliner { get; set; }

    /// <summary>Whether the fault lies in one row of a table, so that a fit could go on without that row.</summary>
    internal bool IsOfOneRow { get; init; }

    /// <summary>Whether the fault is only that none of the chosen rows can be used.</summary>
    internal bool IsOfNoRows { get; init; }

    /// <summary>The error in the same place, with further sentences after it.</summary>
    internal InputException Adding(Message more) => new(Place, $"{Problem} {more}") { Outliner = Outliner };
}
