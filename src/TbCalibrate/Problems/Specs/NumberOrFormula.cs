using TbCalibrate.Formulas;

namespace TbCalibrate.Problems;

/// <summary>A value in a schedule or a scenario. It is the formula if there is one, and otherwise the number.</summary>
internal sealed record NumberOrFormula(Place Place, double Number, Formula? Formula = null)
{
    /// <summary>The number, or the text of the formula.</summary>
    public object Written => Formula?.Text ?? (object)Number;

    public static NumberOrFormula Read(Entry entry)
    {
        if (entry.Value is string text)
            return new(entry.Place, 0, new Formula(text, entry.Place));
        return new(entry.Place, entry.Number);
    }
}
