using System.Globalization;
using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>A formula, and the value that it should reach.</summary>
/// <param name="Formula">The formula.</param>
/// <param name="Value">The value.</param>
/// <param name="Side">+1 if more will do too, −1 if less will, and 0 if that follows from the scenario.</param>
internal sealed record ReachTarget(Formula Formula, double Value, int Side)
{
    /// <summary>Reads FORMULA=VALUE, the same with &lt;= or &gt;=, or the name of a milestone.</summary>
    public static ReachTarget Read(string text, Place place, IReadOnlyList<Goal> goals)
    {
        if (goals.FirstOrDefault(goal => goal.Name == text.Trim()) is { } named)
            return new(new(named.Formula, place), named.Least, Side: 1);

        int sign = text.LastIndexOfAny(['=', '<', '>']);
        string number = text[(sign + 1)..];
        bool isNumber = double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (sign <= 0 || !isNumber || !double.IsFinite(value))
            throw NotATarget(text, place, goals);

        string formula = text[..sign].TrimEnd('=', '<', '>');
        string relation = text[formula.Length..(sign + 1)];
        int side = relation.Contains('<', StringComparison.Ordinal) ? -1 : relation.Count(each => each == '>');
        return new(new(formula.Trim(), place), value, Math.Sign(side));
    }

    private static InputException NotATarget(string text, Place place, IReadOnlyList<Goal> goals)
    {
        string milestones =
            goals.Count == 0 ? "" : $", or name a milestone: {List(goals.Select(goal => goal.Name), "or")}";
        return new(place, $"{Quote(text)} is not a target. Write it like incidence(2035)=50{milestones}.");
    }
}
