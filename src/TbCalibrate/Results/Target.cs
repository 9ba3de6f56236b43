using System.Text.Json.Serialization;
using TbCalibrate.Diagnosis;
using TbCalibrate.Problems;

namespace TbCalibrate;

/// <summary>A row of a table of targets, beside what the fit makes of it.</summary>
public sealed record Target
{
    [JsonConstructor]
    internal Target() { }

    /// <summary>The output, its strata and its year, as a formula has them: <c>incidence[0-14](2019)</c>.</summary>
    [JsonInclude, JsonRequired]
    public string Name { get; internal init; } = "";

    /// <summary>The table's estimate, or else the middle of its bounds.</summary>
    [JsonInclude, JsonRequired]
    public double Estimate { get; internal init; }

    /// <summary>The lower bound.</summary>
    [JsonInclude, JsonRequired]
    public double Lower { get; internal init; }

    /// <summary>The upper bound.</summary>
    [JsonInclude, JsonRequired]
    public double Upper { get; internal init; }

    /// <summary>The model's value at the estimates of its parameters.</summary>
    [JsonInclude, JsonRequired]
    public double Fitted { get; internal init; }

    /// <summary>Whether the model's value is within the bounds.</summary>
    public bool Hit => Fitted >= Lower && Fitted <= Upper;

    internal static FitResult AddTo(FitResult result, FittedProblem fitted)
    {
        (Subproblem Owner, KnowledgeSpec Known)[] rows =
        [
            .. fitted
                .Problem.Root.All.Where(owner => !owner.IsGroup)
                .SelectMany(owner =>
                    owner.Spec.Knowledge.Where(known => known.IsTarget).Select(known => (owner, known))
                ),
        ];
        if (rows.Length == 0)
            return result;

        double[] values = fitted.Problem.Evaluate([.. rows.Select(row => row.Owner.Bind(row.Known.Of))], fitted.Values);
        Target[] targets = [.. rows.Zip(values, (row, value) => Of(row.Owner, row.Known, value))];
        string[] missed = [.. targets.Where(target => !target.Hit).Select(target => target.Name)];
        return result.WithWarnings(missed.Length > 0 ? [Missed(missed)] : []) with { Targets = targets };
    }

    private static Target Of(Subproblem owner, KnowledgeSpec known, double fitted) =>
        new()
        {
            Name = owner.Prefix + known.Of.Text,
            Estimate = known.Estimate,
            Lower = known.Lower,
            Upper = known.Upper,
            Fitted = fitted,
        };

    private static FitWarning Missed(string[] names) =>
        new(
            FitWarning.LackOfFit,
            $"The fit is outside the bounds of {Wording.List(names)}. Check the units of these targets, and whether "
                + $"the others or a fixed value keep the model from them."
        );
}
