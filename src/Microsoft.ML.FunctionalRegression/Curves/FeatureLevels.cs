using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>What the features' distinct values say of the design.</summary>
internal sealed class FeatureLevels
{
    private const int MostCurves = 500;

    // A category is rare if it has less than this share of the runs.
    private const double RareShare = 0.15;

    public FeatureLevels(CurveSet curves)
    {
        CurveSet some = curves.EvenSubset(MostCurves);
        double[][] levels = [.. Enumerable.Range(0, some.FeatureCount).Select(j => some.Features.Column(j).Distinct().Order().ToArray())];
        Steps = Array.ConvertAll(levels, own => own.Length > 1 ? CanonicalRows.Round(own.Zip(own[1..], (a, b) => b - a).Median()) : 0);

        int settings = some.DistinctBy(curve => curve.Features, VectorComparer.Instance).Count();
        int[] varied = [.. Enumerable.Range(0, levels.Length).Where(j => levels[j].Length > 1)];
        bool IsRare(int j) => some.CountBy(curve => curve.Features[j]).Min(level => level.Value) < RareShare * some.Count;
        IsDesigned = 2 * varied.Count(j => 2 * levels[j].Length <= settings) > varied.Length
            || varied.Any(j => levels[j].Length == 2 && IsRare(j));
    }

    /// <summary>The median step between each feature's distinct values.</summary>
    public double[] Steps { get; }

    /// <summary>
    /// Whether most features repeat a few levels, as in a factorial, or one is a rare category. New rows are then unlike held-out ones.
    /// </summary>
    public bool IsDesigned { get; }
}
