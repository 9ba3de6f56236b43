namespace TbCalibrate.Data;

/// <summary>The kinds of reason for leaving a row out. From <see cref="Missing"/> on, data are lost.</summary>
internal enum LeftOut
{
    /// <summary>A title, a note or a heading.</summary>
    Margin,

    /// <summary>Other rows count the same people.</summary>
    Total,

    /// <summary>It stands for nobody, or for a year with no figures at all.</summary>
    Empty,

    /// <summary>It is sound, and is not among those asked for.</summary>
    NotChosen,

    Missing,
    Unreadable,

    /// <summary>It was read, and cannot be fitted: a part of a year, or dates in the wrong order.</summary>
    Unusable,
}

/// <summary>Why a row was left out. The words follow "3 rows", and only people read them.</summary>
internal sealed record RowReason(LeftOut Kind, string Words)
{
    public static RowReason WithTotals { get; } = new(LeftOut.Total, "with totals");

    public static RowReason MissingValue { get; } = Missing("with a missing value");

    /// <summary>Whether the user meant to fit the row, so that its loss could bias the answer.</summary>
    public bool IsLoss => Kind >= LeftOut.Missing;

    public static RowReason Margin(string words) => new(LeftOut.Margin, words);

    public static RowReason Empty(string words) => new(LeftOut.Empty, words);

    public static RowReason Missing(string words) => new(LeftOut.Missing, words);

    public static RowReason Unusable(string words) => new(LeftOut.Unusable, words);
}
