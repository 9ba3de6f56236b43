using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Problems;

/// <summary>
/// One term of the likelihood: observations, the nodes that give the model's values for them, and the parameters they
/// bring.
/// </summary>
internal sealed record DataSet(
    string Name,
    Observations Observations,
    Node[] Nodes,
    ProblemParameter[] Noise,
    ProblemParameter? Reporting
)
{
    public Likelihood Likelihood => Observations.Likelihood;

    /// <summary>Whether the model's values may be 0 or less.</summary>
    public bool AllowsAnySign => Likelihood is SeriesLikelihood series && series.Kind == LikelihoodKind.Normal;

    /// <summary>Where the term is outside knowledge and not data, the piece in each row.</summary>
    public IReadOnlyList<Knowledge> Knowledge { get; init; } = [];

    public bool IsKnowledge => Knowledge.Count > 0;

    /// <summary>The number of independent observations, which outside knowledge is not.</summary>
    public double Count => IsKnowledge ? 0 : Likelihood.Count;

    /// <summary>Where reporting follows a schedule, the nodes include it, and these are the model's own.</summary>
    public Node[]? BeforeScheduledReporting { get; init; }
}
