using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>Part <paramref name="Index"/> of <paramref name="Of"/> parts of a run, counted from 1.</summary>
public readonly record struct Shard(int Index, int Of)
{
    internal const int MostShards = 100_000;

    /// <summary>All of a run.</summary>
    public static Shard Whole => new(1, 1);

    internal string FileName => $"shard-{Exact(Index)}-of-{Exact(Of)}.json";

    private bool IsValid => Index >= 1 && Index <= Of && Of <= MostShards;

    /// <summary>Reads a shard that is written like 2/8.</summary>
    /// <exception cref="InputException">The text is not one.</exception>
    public static Shard Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        List<double?> numbers = [.. text.Split('/').Select(OptionValues.TryNumber)];
        if (numbers is not [double index, double count] || !double.IsInteger(index) || !double.IsInteger(count))
            throw NotAShard(text);
        var shard = new Shard((int)index, (int)count);
        return shard.IsValid ? shard : throw NotAShard(text);
    }

    /// <summary>The shards take the tasks in turn.</summary>
    internal int[] Tasks(int count)
    {
        if (!IsValid)
            throw NotAShard($"{Exact(Index)}/{Exact(Of)}");
        int first = Index - 1;
        int step = Of;
        return [.. Enumerable.Range(0, count).Where(task => task % step == first)];
    }

    private static InputException NotAShard(string text) =>
        Option.Shard.Error($"{Quote(text)} is not a shard. Write it like 2/8, counting from 1.");
}

/// <summary>What one shard of a batch or a coverage study found. The shards of a run have the same key.</summary>
internal sealed record ShardFile(int Format, string Key, int Shard, int Of, int Tasks)
{
    private const int MostListed = 10;

    public BatchResult? Batch { get; init; }

    public CoverageStudy? Coverage { get; init; }

    /// <summary>Every shard of one run, in order, from files or from the folders that hold them.</summary>
    public static List<ShardFile> ReadAll(IEnumerable<string> places)
    {
        string[] paths = [.. places.SelectMany(FilesAt)];
        if (paths.Length == 0)
            throw NoneFound(places);

        ShardFile[] shards =
        [
            .. paths.Select(path => StudyJson.Read<ShardFile>(path, "a shard of a batch or a coverage study")),
        ];
        ShardFile first = shards[0];
        int stranger = Array.FindIndex(shards, shard => !shard.BelongsWith(first));
        if (stranger >= 0)
            throw DifferentRuns(paths[stranger], paths[0]);

        IEnumerable<int> expected = Enumerable.Range(1, Math.Clamp(first.Of, 1, Studies.Shard.MostShards));
        int[] missing = [.. expected.Except(shards.Select(shard => shard.Shard))];
        if (missing.Length > 0)
            throw Missing(places, missing, first.Of);

        return [.. shards.DistinctBy(shard => shard.Shard).OrderBy(shard => shard.Shard)];
    }

    /// <summary>The results of all shards, back in the order of a single run.</summary>
    public static List<T> Interleave<T>(List<ShardFile> shards, Func<ShardFile, IReadOnlyList<T>> resultsOf)
    {
        int tasks = shards[0].Tasks;
        if (shards.Exists(file => resultsOf(file).Count != new Shard(file.Shard, file.Of).Tasks(tasks).Length))
            throw new InputException("A shard has lost some of its results. Run the shards again.");

        List<T> results = [];
        for (int task = 0; task < tasks; task++)
            results.Add(resultsOf(shards[task % shards.Count])[task / shards.Count]);
        return results;
    }

    private static IEnumerable<string> FilesAt(string place)
    {
        if (!Directory.Exists(place))
            return [place];
        return Directory
            .GetFiles(place, "shard-*-of-*.json", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal);
    }

    private static InputException NoneFound(IEnumerable<string> places) =>
        new(
            Place.Called(List(places)),
            $"no shard-I-of-N.json was found. Give the folders that the runs with {Option.Shard} wrote to."
        );

    private static InputException DifferentRuns(string path, string firstPath) =>
        new(
            path,
            $"this shard and {firstPath} are of different runs: their inputs, options or numbers of shards differ. "
                + "Remove the old one, or run it again."
        );

    private static InputException Missing(IEnumerable<string> places, int[] missing, int of)
    {
        string which = List(missing.Select(index => Exact(index)), most: MostListed);
        return new(
            Place.Called(List(places)),
            $"of {Count(of, "shard")}, {which} {(missing.Length > 1 ? "are" : "is")} missing. Run "
                + $"{Option.Shard.With($"{Exact(missing[0])}/{Exact(of)}")}, then merge again."
        );
    }

    private bool BelongsWith(ShardFile other)
    {
        bool isBatch = Batch is not null;
        bool holdsOneStudy = isBatch != (Coverage is not null);
        return holdsOneStudy && isBatch == (other.Batch is not null) && Key == other.Key && Of == other.Of;
    }
}
