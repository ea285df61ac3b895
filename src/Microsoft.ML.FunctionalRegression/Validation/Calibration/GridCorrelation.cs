using System.Numerics.Tensors;
using MathNet.Numerics.Random;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>On a grid the errors' leading components are the correlation's factor, once their noise is smoothed away.</summary>
internal static class GridCorrelation
{
    // The factor has columns until it holds this share of the variance, within these budgets.
    private const double FactorShare = 0.995;
    private const int MostFactorColumns = 48;
    private const int FewestFactorColumns = 12;
    private const int MostFactorValues = 1_000_000;

    // The smoother's width is chosen on about this many values, and grows while the risk falls by this share.
    private const int ValuesToChooseWidth = 10_000;
    private const int FewestCurvesToChooseWidth = 12;
    private const double LeastFall = 0.001;

    // The local part's share is one of these, chosen at this many nodes on one curve in so many, which the factor has not seen.
    private const int JudgedNodes = 48;
    private const int CurvesPerJudge = 4;
    private static readonly double[] LocalShares = [0.1, 0.3, 0.6, 0.9];

    /// <param name="scores">Some curves' normal scores, with NaN at holes. No group has curves far apart in the list.</param>
    /// <param name="grid">It has a line of at least three points.</param>
    /// <param name="workers">The threads.</param>
    public static ErrorCorrelation Of(double[][] scores, Nodes grid, Workers workers)
    {
        double[] noiseShares = NoiseShares.Of(scores, grid.Lines);
        Matrix filled = Matrix.FromRows(Array.ConvertAll(scores, curve => Filled(curve, grid.Lines)));
        Matrix curves = SmootherFor(filled, noiseShares.Average(), grid.Lines, workers)?.Smooth(filled, workers) ?? filled;

        int rank = Math.Clamp(MostFactorValues / grid.Count, FewestFactorColumns, MostFactorColumns);
        Nodes judged = grid.Thinned(JudgedNodes);
        int[] columns = grid.StencilAt(judged.Points).NearestNodes();
        int seen = curves.Rows - Math.Max(1, curves.Rows / CurvesPerJudge);
        Matrix ofSeen = FactorOf(curves.SelectColumns(columns).SelectRows(new Interval(0, seen).ToArray()), rank, workers);
        Matrix unseen = filled.SelectColumns(columns).SelectRows(new Interval(seen, curves.Rows).ToArray());
        double[] judgedShares = Array.ConvertAll(columns, node => noiseShares[node]);
        var trial = new ErrorCorrelation(judged, ofSeen, judgedShares, LocalShare: 1, LocalScale: 1);
        ErrorCorrelation best = WithLikeliestLocalPart(trial, unseen);
        return best with { Nodes = grid, Factor = SinglePrecision.Round(FactorOf(curves, rank, workers)), NoiseShares = noiseShares };
    }

    private static double[] Filled(double[] curve, GridLines lines)
    {
        if (!TensorPrimitives.IsNaNAny<double>(curve))
            return curve;

        double[] filled = [.. curve];
        lines.FillGaps(filled);
        return filled;
    }

    // The one with the least risk by Mallows' Cp, or none. Its trace is estimated by smoothing random signs.
    private static LineSmoother? SmootherFor(Matrix curves, double noiseShare, GridLines lines, Workers workers)
    {
        int count = Math.Max(FewestCurvesToChooseWidth, ValuesToChooseWidth / curves.Columns);
        Matrix some = curves.SelectRows([.. CurveSet.EvenOrder(curves.Rows).Take(count)]);
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        Matrix signs = Matrix.Create(count, curves.Columns, (_, _) => random.NextBoolean() ? 1 : -1);
        double noise = noiseShare * some.Dot(some) / curves.Columns;
        double Risk(LineSmoother smoother)
        {
            Matrix removed = smoother.Smooth(some, workers).Add(some, -1);
            return removed.Dot(removed) + 2 * noise * smoother.Smooth(signs, workers).Dot(signs) / count;
        }

        // Unsmoothed, the risk is twice the noise.
        LineSmoother? best = null;
        double least = 2 * noise * curves.Columns;
        foreach (double width in NodeProfiles.Widths(lines))
        {
            var smoother = LineSmoother.OfWidth(lines, width);
            double risk = Risk(smoother);
            if (!(risk < (1 - LeastFall) * least))
                break;

            best = smoother;
            least = risk;
        }

        return best;
    }

    /// <summary>The leading components, one a column, from whichever of the curves and the nodes are fewer.</summary>
    private static Matrix FactorOf(Matrix curves, int rank, Workers workers)
    {
        Matrix byNode = curves.Transpose(workers);
        bool hasFewerCurves = curves.Rows < curves.Columns;
        SymmetricEigen eigen = SymmetricEigen.Of(Product.Gram(hasFewerCurves ? curves : byNode, workers), workers);
        int count = 1;
        while (count < rank && eigen.Values[..count].Sum() < FactorShare * eigen.Values.Sum())
            count++;

        eigen = eigen.Leading(count);
        return hasFewerCurves
            ? Product.TimesTransposed(byNode, eigen.Vectors, workers)
            : eigen.Vectors.ScaleRows(Array.ConvertAll(eigen.Values, Math.Sqrt)).Transpose(workers);
    }

    private static ErrorCorrelation WithLikeliestLocalPart(ErrorCorrelation trial, Matrix scores)
    {
        Matrix points = trial.Nodes.Points;
        Matrix rows = ErrorCorrelation.UnitRows(trial.Factor, trial.Nodes.StencilAt(points));
        double[] deviations = Array.ConvertAll(trial.NoiseShares, share => Math.Sqrt(1 - share));
        double Deviance(ErrorCorrelation candidate)
        {
            Matrix shared = candidate.Between(points, rows, points, rows).ScaleRows(deviations).ScaleColumns(deviations);
            for (int i = 0; i < shared.Rows; i++)
                shared[i, i] = 1 + ErrorCorrelation.LeastNoiseShare;
            Cholesky factor = Cholesky.Factor(_ => Matrix.Lower(points.Rows).Add(shared), Workers.Serial);
            Matrix whitened = factor.Forward(scores.Clone(), Workers.Serial);
            return whitened.Dot(whitened) + scores.Rows * factor.LogDeterminant;
        }

        // From half the points' range down to half their spacing.
        double extent = points.Transpose().ToRows().Max(axis => axis.Max() - axis.Min());
        extent = extent > 0 ? extent : 1;
        List<ErrorCorrelation> candidates = [];
        for (int parts = 2; parts <= 2 * JudgedNodes; parts *= 2)
            candidates.AddRange(LocalShares.Select(share => trial with { LocalShare = share, LocalScale = extent / parts }));
        return candidates.MinBy(Deviance)!;
    }
}
