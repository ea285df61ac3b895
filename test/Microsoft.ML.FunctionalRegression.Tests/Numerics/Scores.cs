using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>A model's outputs at each row's own points, laid one row after another.</summary>
internal sealed class Scores
{
    private readonly ScoringBlock _block;
    private readonly CurveModel _model;
    private readonly Row[] _rows;

    public Scores(CurveModel model, Row[] rows)
    {
        (_model, _rows, _block) = (model, rows, new ScoringBlock(model, rows.Length));
        foreach (Row row in rows)
            _block.Add(row.Features, row.Points);
    }

    public double[] Means => [.. _rows.SelectMany((_, i) => _block.Mean(i).ToArray())];

    public double[] Variances => [.. _rows.SelectMany((_, i) => _block.Variance(i).ToArray())];

    public double Rmse =>
        Math.Sqrt(
            Means.Zip(_rows.SelectMany(row => row.Values), (mean, value) => Math.Pow(mean - value, 2)).Where(double.IsFinite).Average()
        );

    public double Coverage => Inside(BandKind.Pointwise).SelectMany(curve => curve).Average(inside => inside ? 1.0 : 0);

    /// <summary>The share of curves that lie wholly inside the simultaneous band.</summary>
    public double CurveCoverage => Inside(BandKind.Simultaneous).Average(curve => curve.All(inside => inside) ? 1.0 : 0);

    private IEnumerable<bool[]> Inside(BandKind band) =>
        _rows.Select(
            (row, i) =>
            {
                double multiplier = _model.Predictor.Uncertainty.Multiplier(_model.Settings with { Band = band }, row.Values.Length);
                return row
                    .Values.Index()
                    .Where(entry => !double.IsNaN(entry.Item))
                    .Select(entry =>
                        Math.Abs(entry.Item - _block.Mean(i)[entry.Index]) <= multiplier * Math.Sqrt(_block.Variance(i)[entry.Index])
                    )
                    .ToArray();
            }
        );
}
