using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Evaluation;

/// <summary>Sums, a curve at a time, the metrics that ML.NET's evaluator does not have.</summary>
internal sealed class CurveTally
{
    private long _curves;
    private long _correlatedCurves;
    private long _curvesInside;
    private long _pointsInside;
    private double _correlations;
    private double _widths;

    /// <summary>The last curve's labels at the points that counted.</summary>
    public List<double> Labels { get; } = [];

    /// <summary>The last curve's scores at the points that counted.</summary>
    public List<double> Scores { get; } = [];

    public long ObservationCount { get; private set; }

    /// <summary>How many measured points had a NaN score.</summary>
    public long UnscoredCount { get; private set; }

    /// <summary>The bounds are empty where there is no band.</summary>
    public void Add(ReadOnlySpan<double> label, ReadOnlySpan<double> score, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Labels.Clear();
        Scores.Clear();
        int inside = 0;
        for (int i = 0; i < label.Length; i++)
        {
            if (double.IsNaN(label[i]) || double.IsNaN(score[i]))
            {
                UnscoredCount += double.IsNaN(label[i]) ? 0 : 1;
                continue;
            }

            Labels.Add(label[i]);
            Scores.Add(score[i]);
            if (!lower.IsEmpty)
            {
                inside += lower[i] <= label[i] && label[i] <= upper[i] ? 1 : 0;
                _widths += upper[i] - lower[i];
            }
        }

        if (Labels.Count == 0)
            return;
        _curves++;
        ObservationCount += Labels.Count;
        _pointsInside += inside;
        _curvesInside += inside == Labels.Count ? 1 : 0;
        if (Varies(Labels))
        {
            _correlatedCurves++;
            _correlations += Varies(Scores) ? Correlation.Pearson(Labels, Scores) : 0;
        }
    }

    public CurveMetrics ToMetrics(RegressionMetrics regression, bool hasBand) =>
        new(regression)
        {
            MeanCorrelation = _correlations / _correlatedCurves,
            Coverage = hasBand ? (double)_pointsInside / ObservationCount : double.NaN,
            CurveCoverage = hasBand ? (double)_curvesInside / _curves : double.NaN,
            MeanBandWidth = hasBand ? _widths / ObservationCount : double.NaN,
            CurveCount = _curves,
            ObservationCount = ObservationCount,
        };

    private static bool Varies(List<double> values) => CollectionsMarshal.AsSpan(values).ContainsAnyExcept(values[0]);
}
