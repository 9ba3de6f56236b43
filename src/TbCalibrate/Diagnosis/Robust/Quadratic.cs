using TbCalibrate.Numerics;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// A deviance as a function of a step δ from the optimum, with the model taken as linear: D(δ) = D₀ − 2 gᵀδ + δᵀ I δ.
/// </summary>
internal sealed class Quadratic(int parameters)
{
    /// <summary>D₀.</summary>
    public double AtOptimum { get; set; }

    /// <summary>g, the gradient of the log-likelihood.</summary>
    public double[] Gradient { get; } = new double[parameters];

    /// <summary>I, row-major.</summary>
    public double[] Information { get; } = new double[parameters * parameters];

    public int Count => parameters;

    /// <summary>Adds the square of (error − slopesᵀδ).</summary>
    public void AddSquare(double error, ReadOnlySpan<double> slopes)
    {
        AtOptimum += error * error;
        for (int i = 0; i < parameters; i++)
        {
            if (slopes[i] == 0)
                continue;

            Gradient[i] += error * slopes[i];
            Vectors.AddScaled(Information.AsSpan(i * parameters), slopes[i], slopes[..parameters]);
        }
    }

    public void Add(Quadratic other, double weight)
    {
        AtOptimum += weight * other.AtOptimum;
        Vectors.AddScaled(Gradient, weight, other.Gradient);
        Vectors.AddScaled(Information, weight, other.Information);
    }

    /// <summary>The same function, with further parameters on which it does not depend.</summary>
    public Quadratic Extended(int count)
    {
        var wider = new Quadratic(count) { AtOptimum = AtOptimum };
        Gradient.CopyTo(wider.Gradient, 0);
        for (int i = 0; i < parameters; i++)
            Array.Copy(Information, i * parameters, wider.Information, i * count, parameters);
        return wider;
    }

    /// <summary>The parameters that it depends on.</summary>
    public int[] UsedParameters() =>
        [.. Enumerable.Range(0, parameters).Where(i => Information[i * parameters + i] > 0)];

    /// <summary>As a function of some parameters alone, with the steps of the others held at 0.</summary>
    public Quadratic Of(int[] kept)
    {
        var part = new Quadratic(kept.Length) { AtOptimum = AtOptimum };
        for (int i = 0; i < kept.Length; i++)
        {
            part.Gradient[i] = Gradient[kept[i]];
            for (int j = 0; j < kept.Length; j++)
                part.Information[i * kept.Length + j] = Information[kept[i] * parameters + kept[j]];
        }
        return part;
    }

    /// <summary>
    /// As a function of some parameters alone, with the others at their best, by Gaussian elimination.
    /// </summary>
    public Quadratic MinimisedOverAllBut(int[] kept)
    {
        var copy = new Quadratic(parameters);
        copy.Add(this, 1);
        foreach (int parameter in Enumerable.Range(0, parameters).Except(kept))
            copy.Eliminate(parameter);
        return copy.Of(kept);
    }

    public double At(double[] step) => AtOptimum - 2 * Vectors.Dot(Gradient, step) + Form(Information, step);

    /// <summary>vᵀ M v, for a row-major square M.</summary>
    public static double Form(double[] matrix, double[] vector)
    {
        double sum = 0;
        for (int i = 0; i < vector.Length; i++)
            sum += vector[i] * Vectors.Dot(matrix.AsSpan(i * vector.Length, vector.Length), vector);
        return sum;
    }

    private void Eliminate(int parameter)
    {
        double[] row = Information[(parameter * parameters)..((parameter + 1) * parameters)];
        double pivot = row[parameter];
        double gradient = Gradient[parameter];
        if (!(pivot > 0))
            return;

        AtOptimum -= gradient * gradient / pivot;
        for (int i = 0; i < parameters; i++)
        {
            double share = row[i] / pivot;
            Gradient[i] -= share * gradient;
            Vectors.AddScaled(Information.AsSpan(i * parameters), -share, row);
        }
    }
}
