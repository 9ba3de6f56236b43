namespace TbCalibrate.Inference;

/// <summary>A log-likelihood over free parameters, with quantities derived from them.</summary>
internal interface IObjective
{
    IReadOnlyList<Parameter> Parameters { get; }

    Workload Workload { get; }

    /// <summary>
    /// Whether the model's slopes cost many times as much as its values and all else. Its evaluators are then
    /// <see cref="IScoringEvaluator"/>s.
    /// </summary>
    bool HasCostlySlopes => false;

    /// <summary>Starts where another optimum may lie. Each gives values to some parameters, by their places.</summary>
    IEnumerable<Dictionary<int, double>> OfferedStarts => [];

    /// <summary>A function for one thread, from the parameters' values to those of some derived quantities.</summary>
    Func<double[], double[]> CreateCalculator(IReadOnlyList<int> indexes);

    /// <summary>An evaluator for one thread, which also works out the given derived quantity.</summary>
    IEvaluator CreateEvaluator(int? quantity = null);
}

/// <summary>Evaluates an objective without allocating. A log-likelihood that is not finite is undefined.</summary>
internal interface IEvaluator
{
    /// <summary>The derived quantity at the last point.</summary>
    double Quantity { get; }

    /// <summary>Its gradient at the last point given to <see cref="Derivatives"/>.</summary>
    ReadOnlySpan<double> QuantityGradient { get; }

    /// <summary>Whether the information has its off-diagonal terms, and exact derivatives behind it.</summary>
    bool IsExact { get; }

    /// <summary>Whether the information takes far more work than the gradient.</summary>
    bool IsInformationCostly => false;

    /// <summary>Allows, or forbids again, a quicker and rougher solution of the model, far from any answer.</summary>
    void SetRough(bool rough) { }

    double LogLikelihood(ReadOnlySpan<double> values);

    /// <summary>
    /// The log-likelihood with its gradient and expected information, on scales where d value / dz is
    /// <paramref name="slopes"/>. Where the information is not wanted, its span may be empty.
    /// </summary>
    double Derivatives(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> slopes,
        Span<double> gradient,
        Span<double> information
    );
}
