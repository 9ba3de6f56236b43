using System.Text.RegularExpressions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>What a table says that its figures measure.</summary>
/// <param name="Measure">What they measure.</param>
/// <param name="Source">Where it says so, as the subject of a sentence: "its title".</param>
/// <param name="IsFirm">Whether that is enough to act on, or only to warn of.</param>
internal sealed partial record Subject(Measure Measure, string Source, bool IsFirm)
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>A longer cell is a remark, and no label.</summary>
    private const int MostWordsInLabel = 3;

    private const int MostIndicatorsCompared = 200;

    /// <summary>Headers that fit any kind of figure.</summary>
    private static readonly Role Neutral = new("figure", "count n number total rate");

    private static readonly Role Indicator = new(
        "indicator",
        "indicator indicatorname measure measurename variable series seriesname index statistic item ghodisplay "
            + "dataname dataelement indicador indicateur"
    );

    /// <summary>The name of the output that models give for this measure.</summary>
    public string Output
    {
        get
        {
            if (Measure == Measure.Deaths)
                return "mortality";
            if (Measure == Measure.Success)
                return "treatment_success";
            return Measure == Measure.Cases ? "incidence" : "prevalence";
        }
    }

    public static bool IsNeutral(Column column) => Neutral.Rank(column) is not null;

    /// <summary>The columns that name what each row measures.</summary>
    public static IEnumerable<Column> IndicatorColumns(Table table) =>
        table.Columns.Where(column => Indicator.Rank(column) is not null && !table.IsNumeric(column));

    /// <summary>
    /// What the table says of the figures under a header. The header speaks first, then an indicator column,
    /// the title, any other label that all rows share, and last the file's name.
    /// </summary>
    public static Subject? Of(Selection selection, string header)
    {
        Measure? ofHeader = MeasureIn(header);
        if (ofHeader is not null && ofHeader != Measure.Cases)
            return new(ofHeader, $"the header {Quote(header)}", IsFirm: true);

        // "Cases" is sometimes no more than a word for a count, so an indicator can cast doubt on it.
        if (FromIndicator(selection) is { } indicator)
            return indicator with { IsFirm = ofHeader is null };
        if (ofHeader is not null)
            return new(ofHeader, $"the header {Quote(header)}", IsFirm: true);

        return From(string.Join(' ', selection.Table.Margins.Titles), "the title", isFirm: true)
            ?? FromLabels(selection)
            ?? From(string.Join(' ', selection.Table.Margins.Comments), "a comment", isFirm: false)
            ?? From(selection.ShortName, "the name", isFirm: false);
    }

    /// <summary>Deaths and cases must not be added, nor follow each other in one series.</summary>
    public static void RefuseMixture(Selection selection)
    {
        foreach (Column column in IndicatorColumns(selection.Table))
        {
            List<string> kinds =
            [
                .. selection.Values(column).Take(MostIndicatorsCompared).Where(value => MeasureIn(value) is not null),
            ];
            kinds = [.. kinds.DistinctBy(MeasureIn)];
            if (kinds.Count < 2)
                continue;
            throw new InputException(
                selection.Name,
                $"the rows measure different things: {Quote(column.Name)} has {List(kinds.Select(Quote))}. "
                    + $"Choose one, as with {Remedies.Where(column, kinds[0])}."
            );
        }
    }

    /// <summary>Remarks that the table is read as it says it should be, or warns that it is not.</summary>
    public void CompareWith(Measure read, string header, Selection selection)
    {
        bool isFromHeader = MeasureIn(header) == Measure;
        if (read == Measure && Measure != Measure.Cases && !isFromHeader)
            selection.Reading.Note($"The figures were read as {Output}, as {Source} says.");

        // Prevalent cases are cases too, and a share's or a risk's header may use any word.
        bool canDiffer = read == Measure.Cases || read == Measure.Deaths;
        if (read != Measure && canDiffer && (Measure != Measure.Cases || IsFirm))
        {
            selection.WarnImplausible(
                $"{Quote(header)} was read as {read.Name}, and {Source} speaks of {Output}. If that is what it "
                    + $"measures, give {Option.Observes.With(Output)}."
            );
        }
    }

    private static Subject? FromIndicator(Selection selection)
    {
        IEnumerable<Column> chosenBy = selection
            .Options.Where.Select(filter => selection.Table.Named(filter.Column))
            .OfType<Column>();
        return IndicatorColumns(selection.Table)
            .Concat(chosenBy)
            .Select(column => From(selection.OnlyValue(column), $"the column {Quote(column.Name)}", isFirm: true))
            .FirstOrDefault(subject => subject is not null);
    }

    private static Subject? FromLabels(Selection selection)
    {
        foreach (Column column in selection.Unused.Where(column => !selection.Table.IsNumeric(column)))
        {
            string? label = selection.OnlyValue(column);
            bool isShort = label is not null && Headers.WordsOf(label).Count() <= MostWordsInLabel;
            if (isShort && From(label, $"the column {Quote(column.Name)}", isFirm: false) is { } subject)
                return subject;
        }
        return null;
    }

    private static Subject? From(string? text, string source, bool isFirm) =>
        text is not null && MeasureIn(text) is { } measure ? new(measure, source, isFirm) : null;

    /// <summary>The one measure that a text speaks of; null if it speaks of none or of several.</summary>
    private static Measure? MeasureIn(string text)
    {
        string words = CasesOfAnotherMeasure().Replace(string.Join(' ', Headers.WordsOf(text)), "$1");
        List<Measure> found = [];
        if (OfCases().IsMatch(words))
            found.Add(Measure.Cases);
        if (OfDeaths().IsMatch(words))
            found.Add(Measure.Deaths);
        if (OfPrevalence().IsMatch(words))
            found.Add(Measure.Prevalence);
        if (words.Contains("treatment success", StringComparison.Ordinal))
            found.Add(Measure.Success);
        return found.Count == 1 ? found[0] : null;
    }

    // "Prevalent cases" and "mortality of TB cases" are not about new cases.
    [GeneratedRegex(@"\b(prevalent|(?:mortality|prevalence|deaths|success(?: rate)?) (?:of|among|in|for)) .*?cases\b")]
    private static partial Regex CasesOfAnotherMeasure();

    [GeneratedRegex(@"\b(?:inciden|incidên|inziden|notifi|(?:cases?|casos|cas|fälle|inc|newinc)\b)|发病", AnyCase)]
    private static partial Regex OfCases();

    [GeneratedRegex(
        @"\b(?:deaths?\b|died\b|mort?\b|mortal|[oó]bitos?\b|d[ée]c[èe]s\b"
            + @"|muertes?\b|defunci|sterf|dood|doden\b|todes)|死亡",
        AnyCase
    )]
    private static partial Regex OfDeaths();

    [GeneratedRegex(@"\bpr[eéä]val[eê]n", AnyCase)]
    private static partial Regex OfPrevalence();
}
