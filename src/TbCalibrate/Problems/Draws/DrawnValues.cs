using TbCalibrate.Formulas;

namespace TbCalibrate.Problems;

/// <summary>Works out some nodes for many values of the parameters.</summary>
internal static class DrawnValues
{
    private const int MostTasks = 16;

    /// <summary>For each node, its value in each draw. Each run of a model is made once for a draw.</summary>
    public static double[][] Of(
        Problem problem,
        IReadOnlyList<Node> nodes,
        IReadOnlyList<double[]> draws,
        FitOptions options
    )
    {
        double[][] values = [.. nodes.Select(_ => new double[draws.Count])];
        if (nodes.Count == 0)
            return values;

        var tape = new Tape(nodes, problem.Parameters.Count);
        int tasks = Math.Min(MostTasks, Math.Min(options.Threads, draws.Count));
        options.Map("Running the draws", tasks, task =>
        {
            var run = new TapeRun<Numerics.Real>(tape);
            for (int draw = task; draw < draws.Count; draw += tasks)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                for (int i = 0; i < tape.InputCount; i++)
                    run.Inputs[i] = draws[draw][i];
                run.Run();
                for (int k = 0; k < values.Length; k++)
                    values[k][draw] = run[k].Value;
            }
            return task;
        });
        return values;
    }
}
