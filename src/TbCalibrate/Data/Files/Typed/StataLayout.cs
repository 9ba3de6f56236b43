namespace TbCalibrate.Data;

/// <summary>The codes, and the sizes in bytes, that differ between the releases of Stata's format.</summary>
internal sealed record StataLayout(int Release)
{
    /// <summary>The format of Stata 7, which R's foreign package still writes.</summary>
    public const int Oldest = 110;
    public const int LastUntagged = 115;
    public const int FirstTagged = 117;
    public const int Newest = 121;

    /// <summary>From Stata 13 on, each section stands between tags.</summary>
    public bool IsTagged => Release >= FirstTagged;

    /// <summary>From Stata 14 on.</summary>
    public bool IsUnicode => Release >= 118;

    /// <summary>From Stata 8 on, the 26 values below the greatest stand for .a to .z.</summary>
    public bool HasExtendedMissing => Release >= 113;

    /// <summary>The codes of the types byte, int, long, float and double.</summary>
    public int[] NumberCodes =>
        Release switch
        {
            Oldest => ['b', 'i', 'l', 'f', 'd'],
            <= LastUntagged => [251, 252, 253, 254, 255],
            _ => [65_530, 65_529, 65_528, 65_527, 65_526],
        };

    /// <summary>The code of a string's type is this plus its length.</summary>
    public int CodeOfEmptyString => Release == Oldest ? 127 : 0;

    public int Name => IsUnicode ? 129 : 33;

    public int Label => IsUnicode ? 321 : 81;

    public int Format =>
        Release switch
        {
            <= 113 => 12,
            <= FirstTagged => 49,
            _ => 57,
        };

    public int VariableNumber => HasManyVariables ? 4 : 2;

    public int RowNumber => IsUnicode ? 8 : 4;

    /// <summary>Of the eight bytes that name a cell's long string, those for the variable.</summary>
    public int VariableInLongString =>
        !IsUnicode ? 4
        : HasManyVariables ? 3
        : 2;

    private bool HasManyVariables => Release is 119 or 121;
}
