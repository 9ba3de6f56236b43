using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using TbCalibrate.Numerics;

namespace TbCalibrate.Tests.Numerics;

/// <summary>The quick routines of the inner loops, against MathNet's.</summary>
public class QuickRoutineTests
{
    [Fact]
    public void Choleskys_factor_solves_and_inverts() => ForAll(Gen.Select(Gen.Int[1, 23], Gen.Int), 40, sample =>
        {
            (int size, int seed) = sample;
            Matrix<double> root = Matrix<double>.Build.Random(size + 3, size, seed);
            Matrix<double> matrix = root.TransposeThisAndMultiply(root);
            double[] factor = matrix.ToRowMajorArray();
            var inverse = new double[size * size];
            double[] solved = matrix.Column(0).ToArray();

            Assert.True(Cholesky.Factor(factor, size));
            Cholesky.Invert(factor, size, inverse);
            Cholesky.Solve(factor, solved);

            Assert.All(matrix.Inverse().ToRowMajorArray().Zip(inverse), pair =>
                Assert.Equal(pair.First, pair.Second, 1e-9)
            );
            Assert.All(solved.Index(), each => Assert.Equal(each.Index == 0 ? 1 : 0, each.Item, 1e-9));
        });

    [Fact]
    public void Students_distribution_is_right_to_nine_places() =>
        ForAll(Gen.Select(Gen.Double[-10, 10], Gen.Double[0, 9]), 2000, sample =>
        {
            (double t, double degrees) = (Math.Round(sample.Item1, 2), Math.Exp(sample.Item2));

            Assert.Equal(StudentT.CDF(0, 1, degrees, t), Special.StudentCdf(t, degrees), 1e-9);
        });
}
