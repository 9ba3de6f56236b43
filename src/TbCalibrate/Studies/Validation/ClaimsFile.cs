using TbCalibrate.Data;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>A paper's claims. The problems that their formulas name are the parts of one joint problem.</summary>
internal sealed record ClaimsFile(string Paper, string Title, ProblemSpec Joint, IReadOnlyList<Claim> Claims)
{
    private const string Folder = InputFile.BuiltIn + "fits/claims/";

    /// <summary>The papers that are built in.</summary>
    public static IEnumerable<string> Papers =>
        InputFile
            .BuiltInPaths.Where(path => path.StartsWith(Folder, StringComparison.Ordinal))
            .Select(path => Path.GetFileNameWithoutExtension(path));

    /// <summary>False for claims that are being checked for the first time, and so have no verdict yet.</summary>
    public bool HasRecord => Claims.Any(claim => claim.StatesVerdict);

    public static ClaimsFile Read(string paperOrPath)
    {
        Entry root = Documents.Read(Documents.Open(PathOf(paperOrPath), ""));
        root.Only("format", "paper", "title", "problems", "derived", "groups", "claims");

        string paper = root.Require("paper", "\"author-2020\"").Text;
        List<Claim> claims = ReadClaims(root);
        return new ClaimsFile(paper, root["title"]?.Text ?? paper, ReadJoint(root), claims);
    }

    private static string PathOf(string paperOrPath)
    {
        if (Papers.Contains(paperOrPath))
            return $"{Folder}{paperOrPath}.toml";
        if (Path.HasExtension(paperOrPath) || Disk.HasFile(paperOrPath))
            return paperOrPath;

        throw new InputException(
            $"{Quote(paperOrPath)} is neither a built-in paper nor a claims file. {Suggest(paperOrPath, Papers)}"
        );
    }

    private static List<Claim> ReadClaims(Entry root)
    {
        Dictionary<string, ClaimGroup> groups = [];
        foreach ((string key, Entry group) in root.Under("groups"))
            groups.Add(key, ClaimGroup.Read(key, group));

        List<Entry> entries = root.Require("claims", "a table headed [[claims]]").List;
        OrderedDictionary<string, Claim> claims = [];
        foreach (Entry entry in entries)
        {
            Claim claim = Claim.Read(entry, groups);
            if (!claims.TryAdd(claim.Id, claim))
                throw entry.Error($"the id {Quote(claim.Id)} is used twice. Give each claim its own.");
        }

        // A repeat names a claim that is itself counted, so that no figure drops out of the count.
        string[] counted = [.. claims.Values.Where(claim => claim.Repeats is null).Select(claim => claim.Id)];
        foreach (Entry entry in entries)
            entry["repeats"]?.OneOf(counted);

        return [.. claims.Values];
    }

    private static ProblemSpec ReadJoint(Entry root)
    {
        Entry parts = Entry.NewTable(root.File, root.Place);
        foreach ((string name, Entry problem) in root.Under("problems"))
            parts.Table[name] = AsPart(problem, earlier: parts);

        Entry joint = root.Without("paper", "title", "problems", "groups", "claims");
        joint.Table["parts"] = parts;
        return ProblemFile.Read(joint, stored: false, depth: 0);
    }

    /// <summary>A problem may be the path of a file, or a table, which may build on a problem stated earlier.</summary>
    private static Entry AsPart(Entry problem, Entry earlier)
    {
        if (!problem.IsTable)
            return problem with { Value = new OrderedDictionary<string, Entry> { ["base"] = problem } };
        if (problem["base"] is { } name && earlier[name.Text] is { } basis)
            return basis.Merge(problem.Without("base"));

        return problem;
    }
}
