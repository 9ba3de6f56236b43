using TbCalibrate.Inference;
using TbCalibrate.Numerics;

namespace TbCalibrate.Problems;

/// <summary>Sums a problem's log-likelihood, its gradient and its information over the blocks, on one thread.</summary>
internal sealed class ProblemEvaluator(ProblemObjective objective, int? quantity) : IScoringEvaluator
{
    private readonly ProblemBlock[] blocks = objective.Problem.Blocks(quantity);
    private readonly int[] free = objective.Free;
    private readonly double[] allValues = [.. objective.Values];
    private readonly double[] quantityGradient = new double[objective.Free.Length];
    private Precision precision;

    public double Quantity { get; private set; }

    public ReadOnlySpan<double> QuantityGradient => quantityGradient;

    public bool IsExact => true;

    public void SetRough(bool rough) => precision = rough ? Precision.Rough : Precision.Full;

    public double LogLikelihood(ReadOnlySpan<double> values)
    {
        SetFreeValues(values);
        double sum = 0;
        foreach (BlockRun<Real> run in BlockRun<Real>.For(objective.Problem, blocks))
        {
            run.Load(allValues);
            run.Run(precision);
            run.Read(0);
            sum += run.LogLikelihood(objective.Likelihoods, withInformation: false).Value;
            if (run.Block.HasQuantity)
                Quantity = run.Quantity.Value;
        }
        return sum;
    }

    public double Derivatives(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> slopes,
        Span<double> gradient,
        Span<double> information
    )
    {
        if (free.Length == 0)
            return LogLikelihood(values);

        SetFreeValues(values);
        gradient.Clear();
        information.Clear();
        double sum = 0;
        foreach (BlockRun<Dual> run in BlockRun<Dual>.For(objective.Problem, blocks))
        {
            Seed(run, slopes);
            run.Run(precision);
            for (int pass = 0; pass < run.Passes; pass++)
            {
                run.Read(pass);
                double share = AddPass(run, pass, gradient, information);
                if (!double.IsFinite(share))
                    return share;
                sum += pass == 0 ? share : 0;
            }
            AddInformation(run, information);
        }
        return sum;
    }

    public IKeptSlopes KeepSlopes(IKeptSlopes? earlier)
    {
        BlockRun<Dual>[] runs = BlockRun<Dual>.For(objective.Problem, blocks);
        KeptReadings kept = earlier as KeptReadings ?? new KeptReadings(runs);
        kept.Keep(runs);
        return kept;
    }

    public double DerivativesWith(
        IKeptSlopes kept,
        ReadOnlySpan<double> values,
        Span<double> gradient,
        Span<double> information
    )
    {
        double logLikelihood = LogLikelihood(values);
        gradient.Clear();
        information.Clear();
        BlockRun<Real>[] solved = BlockRun<Real>.For(objective.Problem, blocks);
        BlockRun<Dual>[] runs = BlockRun<Dual>.For(objective.Problem, blocks);
        for (int block = 0; block < runs.Length && double.IsFinite(logLikelihood); block++)
        {
            for (int pass = 0; pass < runs[block].Passes; pass++)
            {
                ((KeptReadings)kept).Restore(block, pass, solved[block], runs[block]);
                AddPass(runs[block], pass, gradient, information);
            }
            AddInformation(runs[block], information);
        }
        return logLikelihood;
    }

    private void SetFreeValues(ReadOnlySpan<double> values)
    {
        for (int j = 0; j < free.Length; j++)
            allValues[free[j]] = values[j];
    }

    /// <summary>Gives each of the block's free parameters a lane of its own, four to a pass.</summary>
    private void Seed(BlockRun<Dual> run, ReadOnlySpan<double> slopes)
    {
        run.Load(allValues);
        int[] own = run.Block.Free;
        for (int k = 0; k < own.Length; k++)
        {
            int parameter = free[own[k]];
            Dual variable = Dual.Variable(allValues[parameter], k % Dual.Lanes, slopes[own[k]]);
            run.InputsOf(k / Dual.Lanes)[parameter] = variable;
        }
    }

    /// <summary>Adds the gradient of the pass that was last read, and returns the block's log-likelihood.</summary>
    private double AddPass(BlockRun<Dual> run, int pass, Span<double> gradient, Span<double> information)
    {
        run.Information.BeginPass(pass);
        Dual share = run.LogLikelihood(objective.Likelihoods, withInformation: !information.IsEmpty);

        int[] own = run.Block.Free;
        int first = pass * Dual.Lanes;
        int lanes = Math.Min(Dual.Lanes, own.Length - first);
        for (int lane = 0; lane < lanes; lane++)
        {
            gradient[own[first + lane]] += share.Slopes[lane];
            if (run.Block.HasQuantity)
                quantityGradient[own[first + lane]] = run.Quantity.Slopes[lane];
        }

        if (run.Block.HasQuantity)
            Quantity = run.Quantity.Value;
        return share.Value;
    }

    private void AddInformation(BlockRun<Dual> run, Span<double> information)
    {
        if (information.IsEmpty)
            return;

        int[] own = run.Block.Free;
        run.Information.CopyTo(run.InformationMatrix);
        for (int i = 0; i < own.Length; i++)
        {
            for (int j = 0; j < own.Length; j++)
                information[own[i] * free.Length + own[j]] += run.InformationMatrix[i * own.Length + j];
        }
    }
}
