using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>Chooses the point kernel's centres from where the curves were measured.</summary>
internal static class DefaultCenters
{
    private const int FewestOnALine = 40;
    private const int MostOnALine = 160;
    private const int Most = 300;
    private const int MostCandidates = 20_000;

    public static Matrix For(CurveSet curves, int dimension)
    {
        int stride = Interval.CountOf(curves.ObservationCount, MostCandidates);
        double[][] points = [.. curves.Spread(Interval.CountOf(curves.Count, stride)).SelectMany(curve => curve.Points.Chunk(dimension))];
        double[][] distinct = [.. points.Distinct(VectorComparer.Instance).OrderBy(point => point[0]).ThenBy(point => point[^1])];

        // Curves with many points can resolve finer detail.
        int perCurve = (int)(1.5 * curves.Average(curve => curve.Values.Length));
        int count =
            dimension == 1 ? Math.Clamp(perCurve, FewestOnALine, MostOnALine) : Math.Clamp(perCurve, Math.Min(Most, 50 * dimension), Most);
        IEnumerable<double> centers =
            distinct.Length <= count ? distinct.SelectMany(point => point)
            : dimension == 1 ? AlongLine([.. points.Select(point => point[0]).Order()], count)
            : FarthestFirst(distinct, count).SelectMany(point => point);
        return Matrix.FromRows([.. centers], dimension);
    }

    // Half way between even spacing and the quantiles: dense where the data are, without leaving gaps elsewhere.
    private static IEnumerable<double> AlongLine(double[] sorted, int count) =>
        Enumerable
            .Range(0, count)
            .Select(index =>
                (double.Lerp(sorted[0], sorted[^1], index / (count - 1.0)) + sorted[(int)((sorted.Length - 1L) * index / (count - 1))]) / 2
            );

    private static IEnumerable<double[]> FarthestFirst(double[][] points, int count)
    {
        double[] gaps = MatrixArithmetic.Repeat(double.PositiveInfinity, points.Length);
        for (int next = 0; count-- > 0; next = TensorPrimitives.IndexOfMax<double>(gaps))
        {
            yield return points[next];
            for (int i = 0; i < points.Length; i++)
                gaps[i] = Math.Min(gaps[i], TensorPrimitives.Distance<double>(points[i], points[next]));
        }
    }
}
