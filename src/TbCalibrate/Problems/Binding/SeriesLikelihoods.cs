using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Makes the likelihood that a data set names, and refuses one that cannot have given its values.</summary>
internal static class SeriesLikelihoods
{
    /// <summary>The kind that the data set names, or else the usual one for such data.</summary>
    public static LikelihoodKind Choose(DataSpec data, LikelihoodKind usual)
    {
        if (data.Likelihood is null)
            return usual;
        return LikelihoodKind.Find(data.Likelihood.OneOf(LikelihoodKind.Names))!;
    }

    public static SeriesLikelihood Create(DataSpec data, LikelihoodKind usual, Series series, bool areCounts)
    {
        LikelihoodKind kind = Choose(data, usual);
        Place place = data.Likelihood?.Place ?? data.File;
        if (kind.IsForCounts && !areCounts)
            throw NotCounts(place, kind, data);
        if (kind.NeedsTrials && series.Trials is null)
            throw NoTrials(place, kind);

        int firstNotPositive = Array.FindIndex(series.Observed, value => value <= 0);
        if (kind.Support == Support.Positive && firstNotPositive >= 0)
            throw NotPositive(data.File, kind, series, firstNotPositive, areCounts);
        if (series.Weight != 1 && !kind.TakesWeights)
            throw WeightsDoNotApply(place, kind);

        return kind.Create(series);
    }

    private static InputException NotCounts(Place place, LikelihoodKind kind, DataSpec data) =>
        new(
            place,
            $"the {kind.Name} likelihood is for counts, and {data.Written} gives rates or estimates. "
                + "Use lognormal, lognormal-ar1 or normal, or choose a column of counts."
        );

    private static InputException NoTrials(Place place, LikelihoodKind kind) =>
        new(
            place,
            $"the {kind.Name} likelihood needs the number of trials behind each count, and these data have none. "
                + "Use poisson."
        );

    private static InputException NotPositive(string file, LikelihoodKind kind, Series series, int row, bool areCounts)
    {
        Message remedy = areCounts
            ? "Use negative-binomial or poisson."
            : Message.Of(
                $"Give counts with their population, use {Option.Likelihood.With("normal")}, or leave the row out."
            );
        return new(
            file,
            $"the value for {series.Label(row)} is {Number(series.Observed[row])}, "
                + $"which the {kind.Name} likelihood cannot give. {remedy}"
        );
    }

    private static InputException WeightsDoNotApply(Place place, LikelihoodKind kind)
    {
        string weighted = List(LikelihoodKind.All.Where(each => each.TakesWeights).Select(each => each.Name));
        return new(
            place,
            $"weights and design effects apply to {weighted} counts; {kind.Name} has a spread of its own. "
                + "Drop one or the other."
        );
    }
}
