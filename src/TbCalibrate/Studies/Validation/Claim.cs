using TbCalibrate.Formulas;
using TbCalibrate.Problems;

namespace TbCalibrate.Studies;

/// <summary>The extreme of a figure as parameters go to the ends of their ranges.</summary>
/// <param name="IsGreatest">Whether it is the greatest value, and not the least.</param>
/// <param name="MovesAll">Whether all parameters move together, and not one at a time.</param>
/// <param name="FromBaseline">Whether each varied run starts from the steady state of the unvaried one.</param>
internal sealed record Extreme(bool IsGreatest, bool MovesAll, bool FromBaseline);

/// <summary>Claims of one kind, which share a note and whose errors are summed up together.</summary>
internal sealed record ClaimGroup(string Name, string Note = "", bool IsIndependent = true)
{
    /// <summary>The group of the claims that name none.</summary>
    public static ClaimGroup Default { get; } = new("Figures");

    public static ClaimGroup Read(string key, Entry entry)
    {
        entry.Only("title", "note", "independent");
        return new(entry["title"]?.Text ?? key, entry["note"]?.Text ?? "", Claim.Flag(entry["independent"]) ?? true);
    }
}

/// <summary>A published figure, how to recompute it, and the verdict on record.</summary>
internal sealed record Claim(string Id, PrintedFigure Published, Formula? Compute, Verdict Recorded, ClaimGroup Group)
{
    public string What { get; init; } = "";

    public string Note { get; init; } = "";

    /// <summary>Whether the file gives its verdict, and does not leave it to be taken as reproduced.</summary>
    public bool StatesVerdict { get; init; }

    public Extreme? Across { get; init; }

    /// <summary>The claim that has the same published figure, and under which that figure is counted.</summary>
    public string? Repeats { get; init; }

    /// <summary>False where agreement would follow from the data or the reading that the figure is to test.</summary>
    public bool IsIndependent { get; init; }

    public static Claim Read(Entry entry, IReadOnlyDictionary<string, ClaimGroup> groups)
    {
        entry.Only(
            "id",
            "what",
            "published",
            "range",
            "compute",
            "across",
            "from_baseline",
            "verdict",
            "group",
            "repeats",
            "independent",
            "note"
        );
        string id = entry.Require("id", "\"incidence\"").Text;
        PrintedFigure published = PrintedFigure.Read(entry.Require("published", "220")) with
        {
            Range = entry["range"]?.Pair,
        };
        Verdict recorded = ReadVerdict(entry["verdict"]);
        Entry? compute =
            recorded == Verdict.NeedsData ? entry["compute"] : entry.Require("compute", "\"baseline.incidence\"");
        ClaimGroup group = ReadGroup(entry["group"], groups);

        return new Claim(id, published, compute is null ? null : ProblemFile.Formula(compute), recorded, group)
        {
            What = entry["what"]?.Text ?? "",
            Note = entry["note"]?.Text ?? "",
            StatesVerdict = entry["verdict"] is not null,
            Across = ReadExtreme(entry),
            Repeats = entry["repeats"]?.Text,
            IsIndependent = Flag(entry["independent"]) ?? group.IsIndependent,
        };
    }

    public static bool? Flag(Entry? entry)
    {
        if (entry is null)
            return null;

        return entry.Value as bool? ?? throw entry.Error("this must be true or false, without quotes.");
    }

    private static Verdict ReadVerdict(Entry? entry)
    {
        if (entry is null)
            return Verdict.Reproduced;

        string word = entry.OneOf([.. Verdicts.All.Select(Verdicts.Word)]);
        return Verdicts.All.First(verdict => verdict.Word() == word);
    }

    /// <summary>Where a file declares groups, any other name is a slip.</summary>
    private static ClaimGroup ReadGroup(Entry? entry, IReadOnlyDictionary<string, ClaimGroup> groups)
    {
        if (entry is null)
            return ClaimGroup.Default;

        return groups.Count == 0 ? new ClaimGroup(entry.Text) : groups[entry.OneOf([.. groups.Keys])];
    }

    private static Extreme? ReadExtreme(Entry claim)
    {
        Entry? fromBaseline = claim["from_baseline"];
        string? across = claim["across"]?.OneOf("least", "most", "all-least", "all-most");
        if (across is null && fromBaseline is not null)
            throw fromBaseline.Error(
                "from_baseline applies to varied runs alone. Add across = \"most\", or remove it."
            );
        if (across is null)
            return null;

        return new Extreme(
            IsGreatest: across is "most" or "all-most",
            MovesAll: across is "all-least" or "all-most",
            FromBaseline: Flag(fromBaseline) ?? false
        );
    }
}
