namespace TbCalibrate.Cli.Serve;

/// <summary>The most that a page may send.</summary>
internal static class UploadLimits
{
    public const long BytesOfJob = 200 * Megabyte;
    public const int FilesOfJob = 50;
    public const long BytesOfChoices = Megabyte;

    private const long Megabyte = 1_000_000;

    public static string InWords =>
        $"{Wording.Count(FilesOfJob, "file")} and {Wording.Count(BytesOfJob / Megabyte, "megabyte")}";
}
