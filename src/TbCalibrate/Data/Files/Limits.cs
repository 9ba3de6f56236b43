namespace TbCalibrate.Data;

/// <summary>
/// The most that a table may hold. Each is far above real use, and is checked before memory is taken.
/// </summary>
internal static class Limits
{
    public const long FileBytes = 500_000_000;
    public const long UnpackedBytes = 1_000_000_000;
    public const int Rows = 5_000_000;
    public const int Columns = 5_000;
    public const int Cells = 150_000_000;

    /// <summary>In a Stata or SPSS file, a longer label or string is cut short.</summary>
    public const int LabelBytes = 512;
    public const int StringBytes = 32_767;

    /// <summary>The most doctors that one patient may have seen.</summary>
    public const int Doctors = 500;

    /// <summary>Each type of provider adds a parameter for every other.</summary>
    public const int ProviderTypes = 12;

    public const int FirstYear = 1000;
    public const int LastYear = 3000;

    public static string InMegabytes(long bytes) => $"{Wording.Exact(bytes / 1_000_000)} MB";
}
