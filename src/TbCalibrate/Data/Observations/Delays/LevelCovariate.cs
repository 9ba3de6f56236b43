using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Text, with a ratio for each level against the reference. Levels that differ only in case are one.</summary>
internal sealed class LevelCovariate(Selection selection, Field field, LevelNamer levelNames)
    : CovariateColumn(selection, field)
{
    private const int MostLevels = 50;

    /// <summary>Elsewhere these stand for no value, but a question can have them as answers.</summary>
    private static readonly string[] Answers = ["none", "unknown"];

    private readonly Dictionary<string, int> codes = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> labels = [];

    /// <summary>A test's results may be written + and -.</summary>
    private readonly bool hasSigns = new RowSample(selection).Texts(field.Column).Contains("+");

    /// <summary>The codes of the levels that some used row has, in order.</summary>
    private List<int> used = [];

    private int reference;

    public override string Reference => labels[reference];

    public override double? Read(int row)
    {
        string label = Field.Text(row);
        if (codes.TryGetValue(label, out int code))
        {
            // Of a level's spellings, the same one is shown whatever the order of the rows.
            if (string.CompareOrdinal(label, labels[code]) > 0)
                labels[code] = label;
            return code;
        }
        if (IsMissing(Selection, label, hasSigns))
            return null;

        codes[label] = labels.Count;
        labels.Add(label);
        return labels.Count - 1;
    }

    public override void Settle(IReadOnlyList<double> values)
    {
        used = [.. values.Select(value => (int)value).Distinct()];
        used.Sort((a, b) => CompareLevels(Field.Column, labels[a], labels[b]));
        if (used.Count == 1)
            throw HasOneValue(Quote(labels[used[0]]));
        if (used.Count > MostLevels)
            throw TooManyLevels(used.Count);
        WarnOfEmptyLevels();
        LevelSpellings.Check(Selection, Field, used.ConvertAll(code => labels[code]));
        reference = GivenReference is { } given ? Find(given) : used[0];
    }

    public override IEnumerable<Regressor> Regressors(bool withReference)
    {
        string[] names = levelNames([.. used.Select(code => labels[code])]);
        Regressor Of(int code) =>
            new($"{Identifier(Name)}.{names[used.IndexOf(code)]}", labels[code], value => value == code ? 1 : 0);

        IEnumerable<Regressor> compared = used.Where(code => code != reference).Select(Of);
        return withReference ? compared.Prepend(Of(reference)) : compared;
    }

    public override object Show(double value) => labels[(int)value];

    /// <summary>A factor's levels keep the order that their user gave them.</summary>
    public static int CompareLevels(Column? column, string first, string second)
    {
        string[] levels = column?.Levels ?? [];
        int byPlace = Array.IndexOf(levels, first).CompareTo(Array.IndexOf(levels, second));
        return byPlace != 0 ? byPlace : CompareLabels(first, second);
    }

    /// <summary>Numbers and bands such as 5-14 and 15-24 go by size, before words, which go by their letters.</summary>
    public static int CompareLabels(string first, string second)
    {
        static double SizeOf(string label) => Interval.ParseAges(label)?.Low ?? double.PositiveInfinity;

        int bySize = SizeOf(first).CompareTo(SizeOf(second));
        return bySize != 0 ? bySize : StringComparer.OrdinalIgnoreCase.Compare(first, second);
    }

    public static bool IsMissing(Selection selection, string label, bool hasSigns)
    {
        bool isAnswer = Answers.Contains(label, StringComparer.OrdinalIgnoreCase) || (hasSigns && label == "-");
        return isAnswer ? selection.Codes.IsGivenAsMissing(label) : selection.Codes.IsMissing(label);
    }

    private int Find(string level)
    {
        if (codes.TryGetValue(level.Trim(), out int code) && used.Contains(code))
            return code;

        string remedy = Suggest(level, used.Select(each => labels[each]));
        throw new InputException(
            Selection.Name,
            $"no usable row has {Quote(level)} for the covariate {Quote(Name)}, so it cannot be the reference. {remedy}"
        );
    }

    private void WarnOfEmptyLevels()
    {
        foreach (int row in Selection.Rows.Where(row => !Selection.IsUsed(row)))
        {
            if (!Headers.IsTotal(Field.Text(row)))
                Read(row);
        }

        List<string> empty = [.. labels.Where((_, code) => !used.Contains(code)).Order(StringComparer.Ordinal)];
        if (empty.Count == 0)
            return;
        Selection.Reading.Warn(
            FitWarning.NotIdentifiable,
            $"In {Selection.ShortName}, no usable row has {List(empty.Select(Quote), "or")} for the covariate "
                + $"{Quote(Name)}. Such a level is empty, and has no ratio."
        );
    }

    private InputException TooManyLevels(int levels) =>
        new(
            Selection.Name,
            $"the covariate {Quote(Name)} has {Exact(levels)} different values, and the limit for text is "
                + $"{Exact(MostLevels)}. Merge some, or pool them with {Option.Group} and {Option.Pool}."
        );
}
