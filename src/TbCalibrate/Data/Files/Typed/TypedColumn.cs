using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Writes a variable's values as cells. A labelled value becomes its label, so that a code such as 999 for
/// "cannot recall" is never taken for a number.
/// </summary>
internal sealed class TypedColumn(Variable variable, OrderedDictionary<string, string> labels, TypedText text)
{
    /// <summary>A column with so many different values that have no label holds amounts, and not categories.</summary>
    private const int LeastUnlabelledAmounts = 3;

    private const string Zero = "0";

    /// <summary>The first words of labels that mean 0. Under any other, such as "not asked", 0 is a code.</summary>
    private static readonly HashSet<string> ZeroWords = Headers.WordSet("none nil zero same immediately");

    private readonly HashSet<string> missingTexts =
    [
        .. variable.MissingValues.Select(value => text.Decode(value.Text)),
    ];
    private readonly HashSet<double> unlabelled = [];

    /// <summary>Whether it matters what the column holds, as its 0 has a label that means 0.</summary>
    public bool HasLabelForZero { get; } =
        !variable.IsText
        && labels.TryGetValue(Zero, out string? label)
        && ZeroWords.Contains(Headers.WordsOf(label).FirstOrDefault(""));

    /// <summary>The cells so far whose value is declared to be missing.</summary>
    public int DeclaredMissing { get; private set; }

    /// <summary>The labels that stand in the cells, by their codes.</summary>
    public IReadOnlyDictionary<string, string> Labels =>
        KeepsZero ? new OrderedDictionary<string, string>(labels.Where(each => each.Key != Zero)) : labels;

    /// <summary>Among amounts, a 0 that is labelled "same day" is still 0.</summary>
    private bool KeepsZero => HasLabelForZero && unlabelled.Count >= LeastUnlabelledAmounts;

    /// <summary>Labels by their codes, in the codes' order. Codes that share a label are kept apart.</summary>
    public static OrderedDictionary<string, string> LabelsOf(Variable variable, TypedText text)
    {
        OrderedDictionary<string, string> labels = [];
        HashSet<string> used = new(StringComparer.OrdinalIgnoreCase);
        foreach ((Datum value, ReadOnlyMemory<byte> bytes) in variable.ValueLabels.OrderBy(each => each.Code.Number))
        {
            string code = double.IsNaN(value.Number) ? text.Decode(value.Text) : Exact(value.Number + 0.0);
            if (text.Decode(bytes) is { Length: > 0 } label)
                labels.TryAdd(code, used.Add(label) || Numbers.IsMissing(label) ? label : $"{label} (code {code})");
        }
        return labels;
    }

    /// <summary>Looks at a value before any cell is written.</summary>
    public void Survey(Datum value)
    {
        bool counts =
            HasLabelForZero && !KeepsZero && double.IsFinite(value.Number) && !IsDeclaredMissing(value.Number);
        if (counts && !labels.ContainsKey(Exact(value.Number)))
            unlabelled.Add(value.Number);
    }

    public string Cell(Datum value)
    {
        if (variable.IsText || !value.Text.IsEmpty)
        {
            string typed = text.Decode(value.Text, Limits.StringBytes);
            return typed.Length > 0 && missingTexts.Contains(typed)
                ? Missing()
                : labels.GetValueOrDefault(typed, typed);
        }

        double number = value.Number + 0.0;
        if (!double.IsFinite(number))
            return "";
        if (IsDeclaredMissing(number))
            return Missing();
        if (labels.Count > 0 && !(number == 0 && KeepsZero) && labels.TryGetValue(Exact(number), out string? label))
            return label;
        return variable.Time?.Write(number) ?? new StoredNumber(number).ToCell();
    }

    private bool IsDeclaredMissing(double number)
    {
        foreach (Datum missing in variable.MissingValues)
        {
            if (missing.Number == number)
                return true;
        }
        return variable.MissingRange is var (low, high) && number >= low && number <= high;
    }

    private string Missing()
    {
        DeclaredMissing++;
        return "";
    }
}
