using MathNet.Numerics.LinearAlgebra;

namespace StreamDetect.Training.Diffusion;

/// <summary>The Fréchet distance between the normal distributions that fit two sets of rows. On a classifier's features, this is FID.</summary>
internal static class Frechet
{
    public static double Distance(float[][] first, float[][] second)
    {
        var ((firstMean, firstCovariance), (secondMean, secondCovariance)) = (Fit(first), Fit(second));
        var eigen = firstCovariance.Evd(Symmetricity.Symmetric);
        var root = eigen.EigenVectors * eigen.D.Map(Root) * eigen.EigenVectors.Transpose();
        var shared = (root * secondCovariance * root).Evd(Symmetricity.Symmetric).EigenValues.Sum(value => Root(value.Real));
        return Math.Pow((firstMean - secondMean).L2Norm(), 2) + firstCovariance.Trace() + secondCovariance.Trace() - (2 * shared);
    }

    private static double Root(double value) => Math.Sqrt(Math.Max(0, value));

    private static (Vector<double> Mean, Matrix<double> Covariance) Fit(float[][] rows)
    {
        var table = Matrix<double>.Build.Dense(rows.Length, rows[0].Length, (row, column) => rows[row][column]);
        var mean = table.ColumnSums() / rows.Length;
        var centred = table.MapIndexed((_, column, value) => value - mean[column], Zeros.Include);
        return (mean, centred.TransposeThisAndMultiply(centred) / (rows.Length - 1));
    }
}
