namespace TbCalibrate.Data;

/// <summary>How much a header speaks of a role.</summary>
internal enum Likeness
{
    None,

    /// <summary>It could be of much else, as "time" could.</summary>
    Faint,
    Strong,
}

/// <summary>What a column is for, with the headers that it usually has: best first, and parted by spaces.</summary>
internal sealed class Role(string name, string synonyms)
{
    /// <summary>The headers of the people who live in a place, as against those who were tested or treated.</summary>
    public const string HeadersOfResidents =
        "population pop epopnum poptotal populationsize midyearpopulation estimatedpopulation populationestimate "
        + "residentpopulation personyears pyears inhabitants bevolking bevölkerung poblacion población população";

    /// <summary>A column has at most this many names: its two header rows together, and each alone.</summary>
    private const int MostNames = 3;

    public static readonly Role Year = new(
        "year",
        "year years yr time calendaryear reportingyear notificationyear yearofnotification period perioden jaar jahr "
            + "annee année ano año anno tahun timeperiod date fiscalyear financialyear periodname weekending "
            + "yearquarter yearq yearmonth"
    )
    {
        Aliases = ["time"],
        Holds = Content.Times,
    };

    public static readonly Role Population = new("population", $"{HeadersOfResidents} denominator trials tested cohort")
    {
        Aliases = ["trials"],
        SetsTheAnswer = true,
        Vague = "denominator trials tested cohort",
    };

    public static readonly Role Doctors = new(
        "doctors",
        "doctors doctor visits doctorvisits providers provider contacts facilities consultations healthproviders "
            + "healthcareproviders providercontacts providervisits healthfacilities physicians ndoctors nvisits "
            + "encounters"
    )
    {
        Aliases = ["visits"],
        SetsTheAnswer = true,
        Hints = new(Faint: "doctors providers visits contacts facilities consultations"),
    };

    public static readonly Role Patients = new(
        "patients",
        "patients count counts frequency freq n npatients cases people persons respondents participants samplesize "
            + "number total"
    )
    {
        Aliases = ["count"],
    };

    public static readonly Role Weight = new("weight", "surveyweight samplingweight sampleweight pweight");

    public static readonly Role Sex = new("sex", "sex gender geslacht sexe sexo sexname") { Holds = Content.Anything };

    public static readonly Role Age = new("age", "age agegroup ageband ages agegrp agecategory agename agegroupname")
    {
        Holds = Content.Anything,
    };

    public static readonly Role Male = new(
        "male",
        "male males men m malecases casesmale malepatients patientsmale casesm patientsmen casesmen"
    );

    public static readonly Role Female = new(
        "female",
        "female females women f femalecases casesfemale femalepatients patientsfemale casesf patientswomen caseswomen"
    );

    public static readonly Role OtherSex = new("other", "other othersex unknown sexunknown unknownsex unspecified");

    /// <summary>A column that says what the numbers beside it are in.</summary>
    public static readonly Role Unit = new(
        "unit",
        "unit units uom unitmeasure unitofmeasure metric metricname scalarfactor scale multiplier"
    )
    {
        Holds = Content.Anything,
    };

    public string Name => name;

    /// <summary>Other words for the role in <c>--column</c> and <c>--unit</c>.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    public Content Holds { get; init; }

    /// <summary>Whether another column in this role would give another answer, so that a rival must be named.</summary>
    public bool SetsTheAnswer { get; init; }

    /// <summary>Those of its synonyms that could as well head something else, parted by spaces.</summary>
    public string Vague { get; init; } = "";

    /// <summary>Words that make a header a candidate. They never choose a column.</summary>
    public HeaderHints Hints { get; init; } = new();

    public string[] Synonyms { get; } = synonyms.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether a header has a word for men or for women.</summary>
    public static bool NamesOneSex(Column column) =>
        Headers.WordsOf(column.Name).Any(word => Male.Rank(word) is not null || Female.Rank(word) is not null);

    /// <summary>The same role, with more aliases.</summary>
    public Role Or(params string[] aliases) => new(name, synonyms) { Aliases = [.. Aliases, .. aliases] };

    public bool IsCalled(string word) =>
        word.Equals(name, StringComparison.OrdinalIgnoreCase)
        || Aliases.Contains(word, StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a column has only one of the <see cref="Vague"/> names, with or without a unit.</summary>
    public bool IsVague(Column column)
    {
        string[] vague = Vague.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string withoutUnit = Headers.Gist(
            string.Join(' ', Headers.WordsOf(column.Name).Where(word => Headers.Days(word) is null))
        );
        return vague.Contains(column.Keys[0]) || vague.Contains(column.Gists[0]) || vague.Contains(withoutUnit);
    }

    public Likeness Likeness(Column column)
    {
        if (Rank(column) is null)
            return Hints.Of(column);
        return IsVague(column) ? Data.Likeness.Faint : Data.Likeness.Strong;
    }

    /// <summary>The best rank among a column's names.</summary>
    public int? Rank(Column column)
    {
        int? best = null;
        for (int i = 0; i < column.Names.Length; i++)
        {
            int? rank = MostNames * Rank(column.Keys[i], column.Gists[i]) + i;
            if (best is null || rank < best)
                best = rank;
        }
        return best;
    }

    /// <summary>How well a header suits the role: lower is better, and null is not at all.</summary>
    public int? Rank(string header) => Rank(Headers.Key(header), Headers.Gist(header));

    /// <summary>A header that is a synonym as it stands comes before one whose gist is the same synonym.</summary>
    public int? Rank(string key, string gist)
    {
        int exact = Array.IndexOf(Synonyms, key);
        if (exact >= 0)
            return 2 * exact;

        int loose = Array.IndexOf(Synonyms, gist);
        return loose >= 0 ? 2 * loose + 1 : null;
    }
}

/// <summary>Words of a header that hint at a role, each list parted by spaces.</summary>
/// <param name="Strong">Any of these is a strong hint.</param>
/// <param name="Faint">Any of these is a faint one.</param>
/// <param name="Beside">One of these makes a faint hint strong, as "cough" does for "duration".</param>
internal sealed record HeaderHints(string Strong = "", string Faint = "", string Beside = "")
{
    public Likeness Of(Column column)
    {
        string[] words = [.. Headers.WordsOf($"{column.Name} {column.Label}")];
        bool Has(string hints) => words.Intersect(hints.Split(' ')).Any();

        if (Has(Strong) || (Has(Faint) && Has(Beside)))
            return Likeness.Strong;
        return Has(Faint) ? Likeness.Faint : Likeness.None;
    }
}
