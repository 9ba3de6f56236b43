using System.Text.Json.Nodes;
using TbCalibrate.Formulas;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>How scenarios are costed: what [economics] says.</summary>
/// <param name="Place">The line that states it.</param>
/// <param name="From">The first time that counts, and the one to which all is discounted.</param>
/// <param name="To">The last time that counts.</param>
/// <param name="Discount">The share by which a unit of time lessens a cost or a DALY.</param>
internal sealed record EconomicsSpec(Place Place, double From, double To, double Discount)
{
    /// <summary>What averting a DALY is worth.</summary>
    public double? Threshold { get; init; }

    /// <summary>The rate of spending; null for the model's own.</summary>
    public Formula? Cost { get; init; }

    /// <summary>The rate at which DALYs are lost; null for the model's own.</summary>
    public Formula? Dalys { get; init; }

    /// <summary>What money is counted in, for a reader.</summary>
    public string? Currency { get; init; }

    public IEnumerable<Formula> Formulas => new[] { Cost, Dalys }.OfType<Formula>();

    public static EconomicsSpec Read(Entry entry)
    {
        entry.Only("from", "to", "discount", "threshold", "cost", "dalys", "currency");
        double from = entry.Require("from", "2026").Number;
        Entry to = entry.Require("to", "2035");
        Entry discount = entry.Require("discount", "0.03");
        if (to.Number < from)
            throw to.Error($"{Exact(to.Number)} is before from, which is {Exact(from)}. Swap or correct them.");
        if (discount.Number is < 0 or >= 1)
            throw discount.Error($"a discount of {Exact(discount.Number)} is not a share. For 3% a year give 0.03.");
        if (entry["threshold"] is { Number: < 0 } threshold)
            throw threshold.Error("the threshold is negative. Give what averting one DALY is worth.");

        return new(entry.Place, from, to.Number, discount.Number)
        {
            Threshold = entry["threshold"]?.Number,
            Cost = entry["cost"] is { } cost ? ProblemFile.Formula(cost) : null,
            Dalys = entry["dalys"] is { } dalys ? ProblemFile.Formula(dalys) : null,
            Currency = entry["currency"]?.Text,
        };
    }

    /// <summary>What a moment counts for.</summary>
    public double Weight(double time) => Math.Pow(1 + Discount, From - time);

    public JsonObject ToJson()
    {
        JsonObject json = new()
        {
            ["from"] = From,
            ["to"] = To,
            ["discount"] = Discount,
        };
        if (Threshold is { } threshold)
            json["threshold"] = threshold;
        if (Cost is not null)
            json["cost"] = Cost.Text;
        if (Dalys is not null)
            json["dalys"] = Dalys.Text;
        if (Currency is not null)
            json["currency"] = Currency;
        return json;
    }
}
