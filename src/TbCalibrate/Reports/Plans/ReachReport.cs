using TbCalibrate.Results;
using TbCalibrate.Studies;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The files and the words of the least effort for a target, and of the best mix for a budget.</summary>
internal static class ReachReport
{
    public const string Name = "reach";
    public const string BudgetName = "budget";

    /// <summary>A mix that spends less than this share of its budget was not held back by it.</summary>
    private const double NearlyAll = 0.99;

    public static ResultFiles Files(ReachResult result)
    {
        var page = new Page(result.Title, "The effort that a target needs");
        page.Paragraph(Summary(result), "lead");
        page.Paragraph(DecisionPage.OnDraws(result.Draws));
        page.Figures(result.Curve.Count > 1 ? [PlanFigures.Effort(result)] : []);
        page.Notes(result.Notes);
        return page.AddTo(new() { Files = { [Name + ".json"] = StudyJson.Write(result) } }, Name);
    }

    public static ResultFiles Files(BudgetResult result)
    {
        var page = new Page(result.Title, "The best mix for a budget");
        page.Paragraph(Summary(result), "lead");
        page.Paragraph(DecisionPage.OnDraws(result.Draws));
        page.Table(Shares(result));
        page.Table(Values(result));
        page.Notes(result.Notes);
        return page.AddTo(new() { Files = { [BudgetName + ".json"] = StudyJson.Write(result) } }, BudgetName);
    }

    public static void Write(ReachResult result, Synopsis synopsis)
    {
        synopsis.Heading(result.Title);
        synopsis.Lines(["", Summary(result), "", DecisionPage.OnDraws(result.Draws), .. result.Notes]);
    }

    public static void Write(BudgetResult result, Synopsis synopsis)
    {
        synopsis.Heading(result.Title);
        synopsis.Lines(["", Summary(result)]);
        synopsis.Table(Shares(result));
        synopsis.Table(Values(result));
        synopsis.Lines(["", DecisionPage.OnDraws(result.Draws), .. result.Notes]);
    }

    private static string Summary(ReachResult result)
    {
        string target = $"{result.Formula} = {Number(result.Target, 7)}";
        string chance = result.ChanceWithinReach is { } share and < 1
            ? $" The chance that some value meets it is {PlanTables.Chance(share)}."
            : "";
        if (result.Nearest is { } nearest)
        {
            return $"{target} is out of reach of {Quote(result.Scenario)} by {result.Vary} alone. It comes nearest, "
                + $"to {Precision.Alone(nearest.Outcome)}, with {result.Vary} at "
                + $"{Precision.Alone(nearest.Value)}.{chance}";
        }
        return result.Status == Reachability.AlreadyMet
            ? $"{target} is met with no change in {result.Vary}, and would be as far as "
                + $"{Needed(result.Needed)}.{chance}"
            : $"To reach {target}, {Quote(result.Scenario)} must set {result.Vary} to {Needed(result.Needed)}.{chance}";
    }

    private static string Needed(Estimate needed)
    {
        var precision = Precision.Of(needed.Value, needed.Lower, needed.Upper);
        string End(double? end) => end is { } value ? precision.Format(value) : "out of reach";
        string estimate = precision.Format(needed.Value);
        return needed.LowerStatus == EndStatus.Skipped
            ? estimate
            : $"{estimate} ({End(needed.Lower)} to {End(needed.Upper)})";
    }

    private static string Summary(BudgetResult result)
    {
        string budget = PlanTables.Money(result.Budget, result.Currency);
        if (result.Shares.Values.All(share => share == 0))
            return $"No part of any plan averts DALYs within a budget of {budget}.";

        string spare = result.Cost.Estimate < NearlyAll * result.Budget ? " The plans as stated can use no more." : "";
        string chance = result.ChanceWithinBudget is { } share
            ? $" The chance that it keeps to the budget is {PlanTables.Chance(share)}."
            : "";
        return $"Within a budget of {budget}, this mix averts most: {PlanTables.Text(result.DalysAverted)} DALYs, at a "
            + $"further cost of {PlanTables.Text(result.Cost)}.{spare}{chance}";
    }

    private static TextTable Shares(BudgetResult result) =>
        TextTable.Of(
            result.Shares,
            ("Plan", Align.Label, each => Labels.Capitalised(each.Key)),
            ("Share of it", Align.Number, each => Decimals(100 * each.Value, 1) + "%")
        );

    private static TextTable Values(BudgetResult result) =>
        TextTable.Of(
            result.Set,
            ("Parameter", Align.Name, each => each.Key),
            ("In the mix", Align.Number, each => Precision.Alone(each.Value))
        );
}
