using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>Averages neighbouring points of a long curve, which keeps their evidence and bounds the cost of weighing it.</summary>
internal sealed class CurveBins(int pointCount)
{
    private const int MostBins = 100;

    public int Count { get; } = Math.Min(pointCount, MostBins);

    public double[] Average(ReadOnlySpan<double> values)
    {
        var averages = new double[Count];
        for (int bin = 0; bin < Count; bin++)
        {
            int start = bin * pointCount / Count;
            int end = (bin + 1) * pointCount / Count;
            for (int i = start; i < end; i++)
                averages[bin] += values[i];
            averages[bin] /= end - start;
        }

        return averages;
    }

    /// <summary>The variances of the bins, from those of independent points.</summary>
    public double[] Noise(double[] variances) =>
        [.. Average(variances).Select((mean, bin) => mean / (((bin + 1) * pointCount / Count) - (bin * pointCount / Count)))];

    /// <summary>The covariance of the bins, from that of the points.</summary>
    public Matrix<double> Covariance(double[] covariance)
    {
        double[][] rows = [.. Enumerable.Range(0, pointCount).Select(i => Average(covariance.AsSpan(i * pointCount, pointCount)))];
        return Matrix<double>.Build.DenseOfRowArrays(
            Enumerable.Range(0, Count).Select(bin => Average(Array.ConvertAll(rows, row => row[bin])))
        );
    }
}
