using TbCalibrate.Likelihoods;
using TbCalibrate.Models.Delay;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The opening of a fit of patients' delays: what was observed, and then what a curve makes of it.</summary>
internal static class DelayFindings
{
    public const string MissingLongDelays =
        "Long delays seem to be missing from the table, which makes the observed and the fitted figures too short.";

    private const int MostGroupsNamed = 4;

    private const string QuoteObserved = "so quote the observed figures";

    public static bool Applies(FitResult fit) => fit.Data.Any(set => set.Observed is not null);

    /// <summary>Whether <see cref="Opening"/> gives the fitted median and mean, as it does if all share them.</summary>
    public static bool GivesCurve(FitResult fit) =>
        fit.Data.Count(set => set.Observed is not null) == 1
        && fit.RiskFactors.Count == 0
        && !PooledSection.Applies(fit)
        && Find(fit, DelayModel.MedianName) is not null;

    public static IEnumerable<string> Opening(FitResult fit)
    {
        List<DataReport> sets = [.. fit.Data.Where(set => set.Observed is not null)];
        if (sets.Count == 0)
            yield break;

        ObservedDelays first = sets[0].Observed!;
        yield return sets.Count == 1 ? OfSample(first) : OfGroups(fit, sets);
        if (sets is [{ Observed: { LongDelay: { } days, LongDelays: { } count } }])
            yield return $"{Whole(count)} ({Percent(count / first.N, 2)}) waited more than {Count(days, "day")}.";

        bool isTruncated = sets.Exists(set => set.Observed!.Truncated);
        if (isTruncated)
            yield return "The study could not record every length of delay, which biases those figures.";
        else if (MissesLongDelays(fit))
            yield return MissingLongDelays;

        if (GivesCurve(fit))
            yield return OfCurve(fit, sets[0], isTruncated);
    }

    /// <summary>"22 (12 to 38)", as a table has it.</summary>
    public static string MedianAndQuartiles(ObservedDelays observed) =>
        observed.Q1 is null ? "not reached" : $"{Days(observed.Median)} ({Days(observed.Q1)} to {Days(observed.Q3)})";

    public static string Days(double? days) => days is { } known ? Precision.Alone(known) : "not reached";

    public static string InDays(double? days) => Days(days) + (days == 1 ? " day" : " days");

    public static string Whole(double patients) => Precision.Separate(Exact(Math.Round(patients)));

    /// <summary>A distribution of delays, as a paper names it.</summary>
    public static string Family(string name) =>
        DelayFamilies.All.Where(each => each.Name() == name).Select(DelayFamilies.InProse).FirstOrDefault() ?? name;

    public static bool IsPoor(FitResult fit) => Warns(fit, FitWarning.LackOfFit);

    /// <summary>Whether the data look truncated, and the fit does not allow for it.</summary>
    public static bool MissesLongDelays(FitResult fit) =>
        Warns(fit, FitWarning.TruncatedData) && !fit.Data.Any(set => set.Observed?.Truncated == true);

    public static bool Warns(FitResult fit, string code) => fit.Warnings.Any(warning => warning.Code == code);

    public static Estimate? Find(FitResult fit, string name) =>
        fit.Parameters.GetValueOrDefault(name) ?? fit.Derived.GetValueOrDefault(name);

    private static string OfSample(ObservedDelays observed)
    {
        string patients = observed.N == 1 ? "1 patient" : $"{Whole(observed.N)} patients";
        if (observed.Median is not { } median)
            return $"Of {patients}, {Whole(observed.Censored)} were still waiting when last seen, so no median was "
                + $"observed.";

        string about = observed.Method == SampleFigures.OfRanges ? "about " : "";
        string quartiles = observed.Q3 is null
            ? $"lower quartile {Days(observed.Q1)}"
            : $"quartiles {Days(observed.Q1)} and {Days(observed.Q3)}";
        string mean = observed.Mean is null ? "" : $", and the mean {InDays(observed.Mean)}";
        string basis = observed.Method switch
        {
            SampleFigures.KaplanMeier => $", allowing for {Whole(observed.Censored)} still waiting when last seen",
            SampleFigures.OfRanges => ", judged from the ranges in which the delays are given",
            _ => "",
        };
        return $"In {patients}, the observed median delay was {about}{InDays(median)} ({quartiles}){mean}{basis}.";
    }

    private static string OfGroups(FitResult fit, List<DataReport> sets)
    {
        string LabelOf(DataReport set) =>
            fit.Details?.Tables.FirstOrDefault(table => table.Name == set.Name)?.Label ?? set.Name;

        if (sets.Count <= MostGroupsNamed)
        {
            IEnumerable<string> medians = sets.Select(set =>
                $"{Days(set.Observed!.Median)} for {Whole(set.Observed.N)} {Uncapitalised(LabelOf(set))}"
            );
            return $"The observed median, in days, was {List(medians)}.";
        }

        string all = $"In {Whole(sets.Sum(set => set.Observed!.N))} patients in {Exact(sets.Count)} groups";
        double[] known = [.. sets.Select(set => set.Observed!.Median).OfType<double>()];
        return known.Length == 0
            ? $"{all}, most were still waiting when last seen."
            : $"{all}, the observed median delay ran from {Days(known.Min())} to {Days(known.Max())} days.";
    }

    private static string OfCurve(FitResult fit, DataReport set, bool isTruncated)
    {
        string? Figure(string name) =>
            Find(fit, name) is { IsDetermined: true } estimate && double.IsFinite(estimate.Value)
                ? $"a {name} of {FieldWords.Amount(estimate)}"
                : null;

        string[] figures = [.. new[] { Figure(DelayModel.MedianName), Figure(DelayModel.MeanName) }.OfType<string>()];
        string opening = isTruncated ? "Allowing for that, a" : "A";
        string share = Find(fit, DelayModel.SameDayName) is { } sameDay
            ? $", with {FieldWords.Amount(sameDay)} on the same day,"
            : "";
        string has = figures.Length > 0 ? $"has {List(figures)}" : "has no median that these data determine";
        string doubt = isTruncated || MissesLongDelays(fit) ? "so these figures are in doubt too" : QuoteObserved;
        string poor = IsPoor(fit) ? $", but it suits these delays poorly, {doubt}" : "";
        if (Warns(fit, FitWarning.ImplausibleEstimate) || (isTruncated && Warns(fit, FitWarning.ImplausibleData)))
            poor = ", but a warning below puts these figures in doubt";
        return $"{opening} fitted {Family(set.Likelihood)} curve{share} {has}{poor}.";
    }
}
