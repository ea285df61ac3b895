using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The mean and the principal components of some curves once they are aligned. Each curve is then a few scores.</summary>
internal sealed class Alignment
{
    // Interpolation blunts a sharp peak. So only what the components miss of the measurements is interpolated, again and again.
    private const int Rounds = 3;
    private const int SharpeningComponents = 4;

    // The template is finer than the data, since each curve samples it at other places. Long curves are fine enough already.
    private const int PlacesPerPoint = 3;
    private const int EnoughPlaces = 900;
    private const int MostCurves = 100;

    // Of the least room that any curve has beside its landmarks: the share that is shifted with them.
    private const double MarginShare = 0.7;

    // Of the leading component's variance: the least noise that scores are estimated with.
    private const double LeastNoise = 1e-9;

    private readonly double[] _ridges;

    public Alignment(MarkedTrace[] curves, RankAxis axis, bool keepsEnds, int componentCount, int rounds = Rounds)
    {
        double[] landmarks = Matrix.FromRows(Array.ConvertAll(curves, curve => curve.Landmarks)).MeanRow();
        double[] room = [curves.Min(curve => curve.Landmarks[0]), 1 - curves.Max(curve => curve.Landmarks[^1])];
        var warp = new Warp(axis, landmarks, keepsEnds ? Array.ConvertAll(room, side => MarginShare * Math.Max(0, side)) : []);
        Trace[] warped = [.. CurveSet.EvenOrder(curves.Length).Take(MostCurves).Select(i => Warped(curves[i], warp))];

        int points = warped.Max(trace => trace.Places.Length);
        double first = warped.Min(trace => trace.Places[0]);
        double last = Math.Max(first + 1.0 / points, warped.Max(trace => trace.Places[^1]));
        double density = rounds == 1 ? points : Math.Max(points, Math.Min(EnoughPlaces, PlacesPerPoint * points));
        EvenPlaces template = EvenPlaces.Between(first, last, 2 + (int)(density * Math.Min(last - first, 2)));

        var rows = new Matrix(warped.Length, template.Count);
        for (int round = 1; ; round++)
        {
            for (int i = 0; i < warped.Length; i++)
                rows.SetRow(i, Corrected(rows.Row(i), warped[i], template));

            var components = PrincipalComponents.Of(rows, round < rounds ? SharpeningComponents : componentCount, Workers.Serial);
            if (round == rounds)
            {
                Side = new AlignedCurves(warp, template, components.Mean, components.Directions.Transpose());
                double noise = Math.Max(components.Residual, LeastNoise * components.Variances[0] / template.Count);
                _ridges = Array.ConvertAll(components.Variances, variance => (noise + double.Epsilon) / (variance + 1e-200));
                return;
            }

            rows = components.Project(rows);
        }
    }

    public AlignedCurves Side { get; }

    /// <summary>One row a curve: its landmarks, and then its scores.</summary>
    public Matrix CoefficientsOf(MarkedTrace[] curves) =>
        Matrix.FromRows(Array.ConvertAll(curves, curve => (double[])[.. curve.Landmarks, .. Regress(curve).Scores]));

    /// <summary>The summed squares of what the components leave of the curves.</summary>
    public double Misfit(MarkedTrace[] curves) => curves.Sum(curve => Regress(curve).Misfit);

    private static Trace Warped(MarkedTrace curve, Warp warp)
    {
        var places = new double[curve.Trace.Places.Length];
        warp.Apply(curve.Landmarks, curve.Trace.Places, places);
        return curve.Trace with { Places = places };
    }

    private static double[] Corrected(double[] row, Trace trace, EvenPlaces template)
    {
        double[] missed = [.. trace.Values.Select((value, j) => value - template.Interpolate(row, trace.Places[j]))];
        TensorPrimitives.Add(row, template.Resample(trace.Places, missed), row);
        return row;
    }

    // A ridge regression of the curve's own measurements on the components, so holes and irregular points need nothing more.
    private (double[] Scores, double Misfit) Regress(MarkedTrace curve)
    {
        (double[] places, double[] values) = Warped(curve, Side.Warp);
        var design = new Matrix(Side.Components.Columns, places.Length);
        var deviations = new double[places.Length];
        for (int j = 0; j < places.Length; j++)
        {
            (int index, double share) = Side.Template.Locate(places[j]);
            deviations[j] = values[j] - Side.Template.Interpolate(Side.Mean, places[j]);
            for (int k = 0; k < design.Rows; k++)
                design[k, j] = double.Lerp(Side.Components[index, k], Side.Components[index + 1, k], share);
        }

        Matrix Normal()
        {
            Matrix normal = Product.Gram(design, Workers.Serial);
            for (int k = 0; k < normal.Rows; k++)
                normal[k, k] += _ridges[k];
            return normal;
        }

        double[] scores = Cholesky.Factor(_ => Normal(), Workers.Serial).Solve(Product.Apply(design, deviations));
        return (scores, Math.Pow(TensorPrimitives.Distance<double>(deviations, Product.CombineRows(design, scores)), 2));
    }
}
