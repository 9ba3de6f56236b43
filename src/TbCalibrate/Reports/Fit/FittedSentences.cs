using TbCalibrate.Diagnosis;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>
/// Ends each sentence that gives a fitted figure, so that it cannot be taken for a fact when it is quoted alone: with
/// the model, what is wrong with it, and the fixed values that the figure rests on. Use one for a whole paragraph.
/// </summary>
internal sealed class FittedSentences(FitResult fit)
{
    private string? lastTraits;

    /// <summary><paramref name="clause"/> gives the figure, and has no full stop.</summary>
    public string Of(string clause, Estimate? figure = null)
    {
        string traits = List([.. Flaws(), .. Premises(figure?.RestsOn ?? [])]);
        bool isRepeated = traits == lastTraits;
        lastTraits = traits;
        if (traits.Length == 0)
            return $"{clause}, in the fitted model.";
        return isRepeated ? $"{clause}, {AsBefore()}." : $"{clause}, in a model that {traits}.";
    }

    private bool Warns(string code) => fit.Warnings.Any(warning => warning.Code == code);

    private IEnumerable<string> Flaws()
    {
        if (Warns(FitWarning.ImplausibleEstimate))
            yield return "gives an answer that TB cannot have";
        if (Warns(FitWarning.LackOfFit))
            yield return "fits these data poorly";
    }

    private string AsBefore()
    {
        if (Warns(FitWarning.ImplausibleEstimate))
            return "in the same implausible model";
        return Warns(FitWarning.LackOfFit) ? "in the same poorly fitting model" : "on the same assumptions";
    }

    private IEnumerable<string> Premises(IReadOnlyList<Premise> premises)
    {
        foreach (IGrouping<string?, Premise> ofOnePlace in premises.GroupBy(premise => premise.Place))
        {
            int count = ofOnePlace.Count();
            string first = Describe(ofOnePlace.First());
            if (ofOnePlace.Key is { } place)
                yield return count == 1
                    ? $"takes {place}'s {first}"
                    : $"takes {Exact(count)} fixed values from {place}";
            else
                yield return $"assumes {(count == 1 ? first : Count(count, "value"))}";
        }
    }

    private string Describe(Premise premise) =>
        $"{Number(fit.Parameters[premise.Name].Value)} for the {Labels.InSentence(fit, premise.Name)}";
}
