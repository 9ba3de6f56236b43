using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Rows left out for one reason. A <paramref name="Loss"/> is data that the user meant to have fitted.</summary>
internal sealed record Skipped(string Reason, bool Loss)
{
    private const int MostListed = 20;

    public int Count { get; private set; }

    /// <summary>The first few of their lines.</summary>
    public List<int> Lines { get; } = [];

    public void Add(int line)
    {
        if (Count++ < MostListed && !Lines.Contains(line))
            Lines.Add(line);
    }

    public string Describe() => Describe(Reason, Count, Lines);

    public static string Describe(string reason, int count, IReadOnlyList<int> lines) =>
        $"{Wording.Count(count, "row")} {reason} (line{(lines.Count > 1 ? "s" : "")} {string.Join(", ", lines.Take(5).Select(line => Exact(line)))}{(lines.Count > 5 ? ", ..." : "")})";
}

/// <summary>The account of how a table was read, which every fit passes on.</summary>
internal sealed class Reading
{
    public OrderedDictionary<string, string> Columns { get; } = [];

    public int Rows { get; set; }

    public List<Skipped> Skipped { get; } = [];

    public List<string> Notes { get; } = [];

    public void Skip(int line, string reason, bool loss = true)
    {
        if (Skipped.Find(each => each.Reason == reason) is not { } skipped)
            Skipped.Add(skipped = new(reason, loss));
        skipped.Add(line);
    }

    public void Note(string note)
    {
        if (!Notes.Contains(note))
            Notes.Add(note);
    }
}
