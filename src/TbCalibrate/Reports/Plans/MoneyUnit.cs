namespace TbCalibrate.Reports;

/// <summary>What a table or a chart counts money in: the currency itself, or millions of it.</summary>
internal sealed record MoneyUnit(double Size, string? Currency)
{
    private const double Million = 1e6;

    private string Name => $"{(Size == Million ? "million" : "")} {Currency}".Trim();

    public static MoneyUnit Of(Decision decision)
    {
        bool isLarge = decision.Plans.Any(plan => Math.Abs(plan.Cost.Estimate) >= 10 * Million);
        return new(isLarge ? Million : 1, decision.Currency);
    }

    public Uncertain Count(Uncertain amount) => new(amount.Estimate / Size, amount.Lower / Size, amount.Upper / Size);

    public string Titled(string label) => Name.Length == 0 ? label : $"{label}, {Name}";

    public string Text(Uncertain amount) => $"{PlanTables.Text(Count(amount))} {Name}".TrimEnd();
}
