using MathNet.Numerics.Statistics;

namespace TbCalibrate.Data;

/// <summary>Looks for survey weights among the columns of a table of patients that were not read.</summary>
internal static class WeightDoubts
{
    /// <summary>Fewer rows can average 1 by chance.</summary>
    private const int LeastRowsToJudge = 9;

    private static readonly string[] WeightWords =
    [
        "weight",
        "weights",
        "wt",
        "wgt",
        "w",
        "pw",
        "ipw",
        "peso",
        "poids",
    ];
    private static readonly string[] BodyWords = ["kg", "kgs", "lb", "lbs", "body", "birth", "loss", "lost", "gain"];

    public static void Check(Selection selection, PatientsRead read)
    {
        if (read.Weights is not null || selection.Given(Role.Weight) is not null)
            return;

        var sample = new RowSample(selection);
        foreach (Column column in selection.Unexplained.ToList())
        {
            List<double> numbers = sample.NumbersOf(column);
            if (numbers.Count == 0 || numbers.Min() < 0 || numbers.Min() == numbers.Max())
                continue;

            if (IsNamedAsWeights(column, numbers) || LookLikeWeights(column, numbers))
                selection.Doubt(column, "could be survey weights or counts", WeightsRemedy(column, numbers));
        }
    }

    private static bool IsNamedAsWeights(Column column, List<double> numbers)
    {
        bool isNamed =
            RowSample.HasWord(column, WeightWords)
            || Headers.Key(column.Name).EndsWith("weight", StringComparison.Ordinal);
        bool isFlag = numbers.Max() == 1 && numbers.TrueForAll(double.IsInteger);
        return isNamed && !isFlag && !RowSample.HasWord(column, BodyWords) && !LookLikeBodyWeights(numbers);
    }

    /// <summary>Adults' kilograms take many values, and vary far less than survey weights do.</summary>
    private static bool LookLikeBodyWeights(List<double> numbers)
    {
        const double LightestMean = 35;
        const double HeaviestMean = 100;
        const double MostVariation = 0.4;
        double mean = numbers.Mean();
        return mean is > LightestMean and < HeaviestMean
            && numbers.StandardDeviation() < MostVariation * mean
            && numbers.Distinct().Count() >= Math.Min(10, numbers.Count / 2);
    }

    /// <summary>Weights are scaled to average 1, or else are a few fractions, one for each stratum.</summary>
    private static bool LookLikeWeights(Column column, List<double> numbers)
    {
        const double MeanWithin = 0.03;
        const int RowsPerStratum = 10;
        const int MostStrata = 30;
        bool hasFractions = numbers.Exists(number => !double.IsInteger(2 * number));
        if (numbers.Count < LeastRowsToJudge || numbers.Min() == 0 || !hasFractions)
            return false;
        if (Headers.DaysIn(column.Name) is not null || Headers.IsShare(column.Name))
            return false;

        int distinct = numbers.Distinct().Count();
        bool byStratum = distinct <= MostStrata && distinct * RowsPerStratum <= numbers.Count;
        bool variesWidely = numbers.Max() > 2 * numbers.Min();
        return variesWidely && (byStratum || Math.Abs(numbers.Mean() - 1) < MeanWithin);
    }

    private static Message WeightsRemedy(Column column, List<double> numbers)
    {
        Message asWeights = $"{Remedies.Column("weight", column.Name)} if it weights the patients";
        Message asCounts = numbers.TrueForAll(double.IsInteger)
            ? Message.Of($"{Remedies.Column("patients", column.Name)} if it counts them, ")
            : "";
        return $"Give {asWeights}, {asCounts}or {Option.Column.With("weight=none")} to leave it out.";
    }
}
