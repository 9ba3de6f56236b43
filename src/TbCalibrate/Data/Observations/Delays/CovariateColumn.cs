using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Gives each of a covariate's levels a name of its own that a formula can carry.</summary>
internal delegate string[] LevelNamer(IReadOnlyList<string> levels);

/// <summary>
/// A column that is read as a covariate: first as a value for each row, then as terms of a regression.
/// </summary>
internal abstract class CovariateColumn(Selection selection, Field field)
{
    /// <summary>Asks for a column of numbers to be read as levels, as R's formulas do.</summary>
    private const string LevelsPrefix = "factor(";

    /// <summary>With this share of numbers, a column's other cells are slips, and not levels.</summary>
    private const double LeastShareOfNumbers = 0.8;

    private const int MostCodedLevels = 8;

    public string Name => Field.Name;

    public Field Field { get; } = field;

    protected Selection Selection => selection;

    /// <summary>What the user gave as the level or the number to compare with.</summary>
    protected string? GivenReference =>
        selection.Options.Reference.FirstOrDefault(each => selection.Table.Named(each.Key) == Field.Column).Value;

    public static CovariateColumn Open(Selection selection, string given, LevelNamer levelNames)
    {
        bool asLevels = given.StartsWith(LevelsPrefix, StringComparison.Ordinal) && given.EndsWith(')');
        Column column = selection.Table.Require(asLevels ? given[LevelsPrefix.Length..^1] : given, "for a covariate");
        Field field = selection.Take($"covariate {column.Name}", column);
        return !asLevels && HoldsNumbers(new RowSample(selection).Texts(column))
            ? new NumericCovariate(selection, field)
            : new LevelCovariate(selection, field, levelNames);
    }

    /// <summary>A row's number, or a code for its level. It is null where the row has none.</summary>
    public abstract double? Read(int row);

    /// <summary>Makes the terms, given the values in the rows that are used.</summary>
    public abstract Covariate Settle(IReadOnlyList<double> values);

    /// <summary>A row's entries in the design matrix, once the terms are made.</summary>
    public abstract IEnumerable<double> Encode(double value);

    protected InputException HasOneValue(string value) =>
        new(
            selection.Name,
            $"the covariate {Quote(Name)} is {value} in every usable row, so it has no ratio. Leave it out."
        );

    private static bool HoldsNumbers(List<string> cells)
    {
        int numbers = cells.Count(cell => (Numbers.Parse(cell, '.') ?? Numbers.Parse(cell, ',')) is not null);
        bool hasManyValues = cells.Distinct().Count() > MostCodedLevels;
        return numbers == cells.Count || (hasManyValues && numbers >= LeastShareOfNumbers * cells.Count);
    }
}

/// <summary>A number, with one ratio for each unit.</summary>
internal sealed class NumericCovariate(Selection selection, Field field) : CovariateColumn(selection, field)
{
    /// <summary>
    /// A 0 this many ranges from the data, as for calendar years, would leave the baseline out of reach.
    /// </summary>
    private const double FarthestZero = 5;

    private const int MostCodes = 6;

    private double reference;

    public override double? Read(int row) => Field.Number(row);

    public override Covariate Settle(IReadOnlyList<double> values)
    {
        double[] distinct = [.. values.Distinct().Order()];
        if (distinct.Length == 1)
            throw HasOneValue(Exact(distinct[0]));

        double span = distinct[^1] - distinct[0];
        reference = FindReference(distinct[0], distinct[^1]);
        CheckCodes(distinct);
        return new Covariate(
            Name,
            Exact(reference),
            [new CovariateTerm($"{Identifier(Name)}.ratio", Level: null, span)]
        );
    }

    public override IEnumerable<double> Encode(double value) => [value - reference];

    private double FindReference(double least, double most)
    {
        if (GivenReference is { } given)
            return Numbers.Parse(given, '.') ?? throw NotANumber(given);

        double nearest = Math.Clamp(0, least, most);
        if (Math.Abs(nearest) <= FarthestZero * (most - least))
            return 0;

        Selection.Reading.Note(
            $"0 is far from every value of {Quote(Name)}, so the baseline delay is that at {Exact(nearest)}. "
                + $"Choose another value with {Option.Reference.Like($"{Name}=VALUE")}."
        );
        return nearest;
    }

    private void CheckCodes(double[] distinct)
    {
        if (distinct.Length is > 2 and <= MostCodes && Array.TrueForAll(distinct, double.IsInteger))
        {
            Selection.Reading.Note(
                $"{Quote(Name)} was taken as a number, with one ratio for each unit. "
                    + $"If its values are codes, give {Option.Covariate.Like($"factor({Name})")}."
            );
        }

        double extreme = Math.Abs(distinct[0]) > distinct[^1] ? distinct[0] : distinct[^1];
        double next = extreme == distinct[0] ? distinct[1] : distinct[^2];
        bool standsApart =
            distinct.Length > 2 && Math.Abs(extreme - next) > distinct[^1] - distinct[0] - Math.Abs(extreme - next);
        if (standsApart && DelaySense.IsCode(Math.Abs(extreme)))
        {
            Selection.WarnImplausible(
                $"the covariate {Quote(Name)} has {Exact(extreme)}, far from its other values. If that is a code for "
                    + $"no value, give {Option.Missing.With(Exact(extreme))}."
            );
        }
    }

    private InputException NotANumber(string given) =>
        new(
            Selection.Name,
            $"the covariate {Quote(Name)} holds numbers, so its reference cannot be {Quote(given)}. Give a number."
        );
}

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

    /// <summary>The codes of the levels that have terms, in order.</summary>
    private List<int> compared = [];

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
        if (IsMissing(label))
            return null;

        codes[label] = labels.Count;
        labels.Add(label);
        return labels.Count - 1;
    }

    public override Covariate Settle(IReadOnlyList<double> values)
    {
        List<int> used = [.. values.Select(value => (int)value).Distinct()];
        used.Sort((a, b) => CompareLabels(labels[a], labels[b]));
        if (used.Count == 1)
            throw HasOneValue(Quote(labels[used[0]]));
        if (used.Count > MostLevels)
            throw TooManyLevels(used.Count);
        WarnOfEmptyLevels(used);

        int reference = GivenReference is { } given ? Find(given, used) : used[0];
        string[] names = levelNames([.. used.Select(code => labels[code])]);
        compared = used.FindAll(code => code != reference);
        CovariateTerm TermOf(int code) =>
            new($"{Identifier(Name)}.{names[used.IndexOf(code)]}.ratio", labels[code], Span: 1);

        return new Covariate(Name, labels[reference], [.. compared.Select(TermOf)]);
    }

    public override IEnumerable<double> Encode(double value) => compared.Select(code => code == value ? 1.0 : 0);

    /// <summary>Numbers and bands such as 5-14 and 15-24 go by size, before words, which go by their letters.</summary>
    private static int CompareLabels(string first, string second)
    {
        static double SizeOf(string label) => Interval.ParseAges(label)?.Low ?? double.PositiveInfinity;

        int bySize = SizeOf(first).CompareTo(SizeOf(second));
        return bySize != 0 ? bySize : StringComparer.OrdinalIgnoreCase.Compare(first, second);
    }

    private bool IsMissing(string label)
    {
        bool isAnswer = Answers.Contains(label, StringComparer.OrdinalIgnoreCase) || (hasSigns && label == "-");
        return isAnswer ? Selection.Codes.IsGivenAsMissing(label) : Selection.Codes.IsMissing(label);
    }

    private int Find(string level, List<int> used)
    {
        if (codes.TryGetValue(level.Trim(), out int code) && used.Contains(code))
            return code;

        string remedy = Suggest(level, used.Select(each => labels[each]));
        throw new InputException(
            Selection.Name,
            $"no usable row has {Quote(level)} for the covariate {Quote(Name)}, so it cannot be the reference. {remedy}"
        );
    }

    private void WarnOfEmptyLevels(List<int> used)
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
