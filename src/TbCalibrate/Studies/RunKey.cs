using System.Security.Cryptography;
using System.Text;
using TbCalibrate.Problems;
using TbCalibrate.Steps;

namespace TbCalibrate.Studies;

/// <summary>
/// A digest of all that a result depends on: the program's version, the problem, every option and, through
/// <see cref="Data.SeenRows"/> or the files' hashes, every cell that was read. Equal keys mean equal results.
/// </summary>
internal static class RunKey
{
    private const int Digits = 32;

    /// <param name="problem">The problem.</param>
    /// <param name="options">How it is fitted.</param>
    /// <param name="cells">Digests of the cells that it read, and whatever else tells this run from others.</param>
    public static string Of(Problem problem, FitOptions options, params IEnumerable<string> cells)
    {
        string[] parts =
        [
            Provenance.CurrentVersion,
            ProblemJson.Write(problem.Root).ToJsonString(),
            .. problem.Parameters.Select(Describe),
            .. problem.Knowledge.Select(known => known.Value.ToString()),
            .. problem.Root.All.SelectMany(subproblem => subproblem.Spec.Data).SelectMany(OptionsOf),
            // Rows of other groups can settle how a column is read, as by its decimal mark.
            .. problem.Data.Select(set => $"{set.Name} {set.Likelihood.Name} {InputDescriptions.Fingerprint(set)}"),
            Describe(options),
            .. cells,
        ];
        byte[] digest = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', parts)));
        return Convert.ToHexStringLower(digest)[..Digits];
    }

    public static IEnumerable<string> HashesOfFiles(Problem problem) =>
        problem.Data.SelectMany(set => set.Observations.Files).Select(input => input.File.Sha256);

    private static string Describe(ProblemParameter parameter)
    {
        (double low, double high) = parameter.Range ?? (0, 0);
        double[] values = [parameter.Value, parameter.Searched.Lower, parameter.Searched.Upper, low, high];
        return $"{parameter.Name} {parameter.IsFree} {parameter.Source} {TomlText.Of(values)}";
    }

    /// <summary>A path is left out, since the cells behind it count and shards may run in different folders.</summary>
    private static IEnumerable<string> OptionsOf(DataSpec data) =>
        from keys in data.Given
        from each in keys.Table.OrderBy(each => each.Key, StringComparer.Ordinal)
        where each.Key != "file" && !(each.Key == Option.Population.Key && each.Value.Value is string)
        select TomlText.Pair(each.Key, each.Value);

    /// <summary>The record prints every public option, so a new one is in the key by itself.</summary>
    private static string Describe(FitOptions options)
    {
        FitOptions ofResult = options.Nested with
        {
            Cancellation = default,
            Finish = default,
            TimeLimit = null,
            Intervals = [],
        };
        return $"{ofResult} {string.Join(' ', options.Intervals)}";
    }
}
