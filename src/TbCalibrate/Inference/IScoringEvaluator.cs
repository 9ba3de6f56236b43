namespace TbCalibrate.Inference;

/// <summary>
/// The slopes of a model's values at one point. Only the kind of evaluator that kept them can read them.
/// </summary>
internal interface IKeptSlopes;

/// <summary>An evaluator whose model gives values at a small share of the cost of their slopes.</summary>
internal interface IScoringEvaluator : IEvaluator
{
    /// <summary>
    /// The slopes that <see cref="IEvaluator.Derivatives"/> has only just found, written over earlier ones if given.
    /// </summary>
    IKeptSlopes KeepSlopes(IKeptSlopes? earlier);

    /// <summary>
    /// The true log-likelihood, with the gradient and the information that it would have if the model's slopes were
    /// those kept. The span for the information may be empty.
    /// </summary>
    double DerivativesWith(
        IKeptSlopes kept,
        ReadOnlySpan<double> values,
        Span<double> gradient,
        Span<double> information
    );
}
