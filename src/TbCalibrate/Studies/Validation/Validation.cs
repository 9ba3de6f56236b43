using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Models.Delay;
using TbCalibrate.Problems;

namespace TbCalibrate.Studies;

/// <summary>
/// Recomputes a paper's figures, through the same problems and fits that a user's files go through. Each problem with
/// observations is fitted alone. Then all become parts of one problem, so that a formula can span them.
/// </summary>
internal sealed class Validation
{
    private const string ObservedOrFitted =
        "A paper's median or mean delay is usually the sample's own. That is observed_median or observed_mean here, "
        + "and median and mean are those of a fitted curve.";

    private readonly ClaimsFile file;
    private readonly TableReader tables = new();
    private readonly Problem joint;
    private readonly double[] values;

    private Validation(ClaimsFile file)
    {
        this.file = file;
        Formula[] asked = [.. file.Claims.Select(claim => claim.Compute).OfType<Formula>()];
        joint = Problem.Load(file.Joint with { Asked = asked }, tables, toFit: false);
        values = joint.Values;
    }

    /// <summary>Checks a built-in paper or a claims file, or with null every built-in paper.</summary>
    public static ValidationResult Run(string? paperOrFile, FitOptions options)
    {
        options.Check();
        IEnumerable<string> names = paperOrFile is null ? ClaimsFile.Papers : [paperOrFile];

        OrderedDictionary<string, string> titles = [];
        List<CheckedClaim> claims = [];
        List<string> notes = [];
        foreach (ClaimsFile file in names.Select(ClaimsFile.Read))
        {
            var validation = new Validation(file);
            titles.Add(file.Paper, file.Title);
            List<CheckedClaim> own = validation.Check(options);
            claims.AddRange(own);
            if (own.Exists(claim => claim.Verdict == Verdict.Differs) && validation.NamesFittedDelays(own))
                notes.Add(ObservedOrFitted);
            notes.AddRange(validation.joint.Notes);
        }
        return new ValidationResult(titles, claims, [.. notes.Distinct()]);
    }

    private List<CheckedClaim> Check(FitOptions options)
    {
        // Binding comes first, so that a slip in a formula is reported before any fit.
        Node[] nodes = [.. file.Claims.Select(Bind)];
        Calibrate(options);
        double[] computed = joint.Evaluate(nodes, values);

        List<CheckedClaim> claims = [];
        foreach ((int i, Claim claim) in file.Claims.Index())
        {
            double value = claim.Across is { } extreme ? FindExtreme(nodes[i], extreme) : computed[i];
            claims.Add(
                new CheckedClaim(file.Paper, claim, value, usesModel: nodes[i].Op != Op.Constant)
                {
                    HasRecord = file.HasRecord,
                }
            );
        }
        return claims;
    }

    /// <summary>Whether a claim that differs rests on a curve that was fitted to patients' delays.</summary>
    private bool NamesFittedDelays(List<CheckedClaim> claims)
    {
        HashSet<string> fitted =
        [
            .. from patients in PatientSet.In(joint)
            from name in (string[])[DelayModel.MedianName, DelayModel.MeanName]
            select patients.Owner.Prefix + name,
        ];
        return file
            .Claims.Where((_, i) => claims[i].Verdict == Verdict.Differs)
            .Any(claim => claim.Compute?.References().Any(each => fitted.Contains(each.Name)) == true);
    }

    private Node Bind(Claim claim) => claim.Compute is null ? Node.Constant(double.NaN) : joint.Bind(claim.Compute);

    private void Calibrate(FitOptions options)
    {
        var parts = file.Joint.Parts.Where(part => part.Value.HasObservations).ToList();
        Dictionary<string, double>[] fits = options.Map($"Calibrating {file.Paper}", parts.Count, i =>
            Fit(parts[i].Key, parts[i].Value, options.Nested)
        );

        Dictionary<string, double> estimates = fits.SelectMany(fit => fit).ToDictionary();
        foreach (ProblemParameter parameter in joint.Parameters)
        {
            if (estimates.TryGetValue(parameter.Name, out double estimate))
                values[parameter.Index] = estimate;
        }
    }

    /// <summary>A part's estimates, by their names in the joint problem. They are NaN if its fit fails.</summary>
    private Dictionary<string, double> Fit(string part, ProblemSpec spec, FitOptions options)
    {
        Optimum optimum = Optimum.Find(new ProblemObjective(Problem.Load(spec, tables)), options);
        Dictionary<string, double> estimates = [];
        foreach ((int i, double value) in optimum.Values.Index())
            estimates[$"{part}.{optimum.Space.Scales[i].Parameter.Name}"] = optimum.IsUsable ? value : double.NaN;
        return estimates;
    }

    /// <summary>When all move at once, each takes the end that is the more extreme when it moves alone.</summary>
    private double FindExtreme(Node node, Extreme extreme)
    {
        var output = new VariedOutput(joint, node, values, extreme.FromBaseline);
        double[] allMoved = [.. values];
        List<double> outcomes = [];
        foreach (ProblemParameter parameter in joint.Parameters)
        {
            if (parameter.Range is not { } range || !output.DependsOn(parameter))
                continue;

            double atLow = output.With(parameter, range.Low);
            double atHigh = output.With(parameter, range.High);
            bool isHighFurther = extreme.IsGreatest ? atHigh > atLow : atHigh < atLow;
            bool takesHigh = isHighFurther || !double.IsFinite(atLow);
            double outcome = takesHigh ? atHigh : atLow;
            if (double.IsFinite(outcome))
            {
                outcomes.Add(outcome);
                allMoved[parameter.Index] = takesHigh ? range.High : range.Low;
            }
        }

        if (extreme.MovesAll)
            return output.At(allMoved);
        if (outcomes.Count == 0)
            return double.NaN;
        return extreme.IsGreatest ? outcomes.Max() : outcomes.Min();
    }
}
