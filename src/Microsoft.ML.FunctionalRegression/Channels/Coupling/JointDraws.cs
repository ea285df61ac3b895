using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Microsoft.ML.FunctionalRegression.Channels;

/// <summary>
/// Samples one output's curve so that it goes with the other outputs'. A sample is made of independent normal draws ξ, and its scores are
/// about Bξ. The orthonormal directions Q of ξ that best give the shapes V are the polar factor of VB. Along them the draws are
/// replaced by the coupling's sizes, which are standard normal too, so the output's own distribution is exactly as before.
/// </summary>
internal sealed class JointDraws
{
    // A shape that the curve's points cannot show has no direction.
    private const double LeastShare = 1e-8;

    private readonly CurveDistribution _curve;
    private readonly bool _includeNoise;
    private readonly double _strength;

    // Q, with one row a direction, and the rows that give each one's size from the draws of the runs. Both are empty without a coupling.
    private readonly double[][] _directions = [];
    private readonly double[][] _runs = [];

    public JointDraws(CurveDistribution curve, bool includeNoise, ErrorCoupling? coupling, Matrix points)
    {
        (_curve, _includeNoise) = (curve, includeNoise);
        if (coupling is null)
            return;

        Matrix effects = Effects(coupling.ShapesAt(points));
        SymmetricEigen eigen = SymmetricEigen.Of(Product.Gram(effects, Workers.Serial), Workers.Serial);
        int count = eigen.Values.Count(value => value > LeastShare * eigen.Values[0]);
        double[][] turns = eigen.Vectors.ToRows()[..count];
        _directions = [.. turns.Select((turn, i) => Product.CombineRows(effects, [.. turn.Select(x => x / Math.Sqrt(eigen.Values[i]))]))];
        _runs = Array.ConvertAll(turns, turn => Product.CombineRows(coupling.Runs, turn));
        _strength = coupling.Strength;
    }

    private int SharedCount => _curve.Factor.Columns;

    private int PointCount => _curve.Factor.Rows;

    private int DrawCount => SharedCount + (_includeNoise ? PointCount : 0);

    /// <summary>The first samples are the same however many follow.</summary>
    /// <param name="runSeed">The same for all outputs of a row.</param>
    /// <param name="ownSeed">Different for each.</param>
    /// <param name="count">How many samples.</param>
    /// <param name="destination">One sample after another.</param>
    public void Sample(ulong runSeed, ulong ownSeed, int count, Span<double> destination)
    {
        var common = new Xoshiro256StarStar((int)runSeed, threadSafe: false);
        var own = new Xoshiro256StarStar((int)ownSeed, threadSafe: false);
        var draws = new double[DrawCount];
        var ofRuns = new double[_runs.FirstOrDefault()?.Length ?? 0];
        for (int sample = 0; sample < count; sample++)
        {
            Normal.Samples(own, draws, 0, 1);
            Normal.Samples(common, ofRuns, 0, 1);
            foreach ((double[] direction, double[] runs) in _directions.Zip(_runs))
            {
                double drawn = TensorPrimitives.Dot<double>(direction, draws);
                double size = (Math.Sqrt(_strength) * TensorPrimitives.Dot<double>(runs, ofRuns)) + (Math.Sqrt(1 - _strength) * drawn);
                TensorPrimitives.MultiplyAdd(direction, size - drawn, draws, draws);
            }

            double[] shared = Product.Apply(_curve.Factor, draws.AsSpan(0, SharedCount));
            Span<double> values = destination.Slice(sample * PointCount, PointCount);
            for (int i = 0; i < values.Length; i++)
                values[i] = _curve.ValueAt(i, shared[i], _includeNoise ? draws[SharedCount + i] : null);
            _curve.Displace(own, values);
            _curve.Displace(own, values);
        }
    }

    /// <summary>VB: how much each draw adds to each shape.</summary>
    private Matrix Effects(Matrix shapes)
    {
        double[] lengths = Array.ConvertAll(_curve.Factor.RowDots(_curve.Factor), Math.Sqrt);
        var ofShared = new double[PointCount];
        var ofNoise = new double[PointCount];
        for (int i = 0; i < PointCount; i++)
        {
            double? none = _includeNoise ? 0 : null;
            double shared = _curve.ValueAt(i, lengths[i], none) - _curve.ValueAt(i, -lengths[i], none);
            double noise = _includeNoise ? _curve.ValueAt(i, 0, 1) - _curve.ValueAt(i, 0, -1) : 0;
            if (double.Hypot(shared, noise) is > 0 and < double.PositiveInfinity and double both)
                (ofShared[i], ofNoise[i]) = (lengths[i] > 0 ? shared / both / lengths[i] : 0, noise / both);
        }

        Matrix through = Product.TimesTransposed(shapes.Clone().ScaleColumns(ofShared), _curve.Factor.Transpose(), Workers.Serial);
        return Matrix.Create(shapes.Rows, DrawCount, (shape, draw) =>
            draw < SharedCount ? through[shape, draw] : shapes[shape, draw - SharedCount] * ofNoise[draw - SharedCount]
        );
    }
}
