using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>
/// Fits a(t) and b(t) to held-out errors by local likelihood. For a given share θ of the variance that comes from v(x), the
/// best size is a plain mean, so a short table of shares replaces any iteration. Cross-validation over curves picks how far
/// to pool along the curve, and also gives standardised errors that their own variances have not seen.
/// </summary>
internal sealed class VarianceFit
{
    private const int MostFolds = 12;

    // A node with few errors leans this much on the overall size, and on the overall share with the weight of this many curves.
    private const double PooledSizeWeight = 0.1;
    private const double PooledShareWeight = 100;
    private const double LeastVariance = 1e-24;

    private static readonly double[] Shares = [0.002, 0.01, 0.03, 0.08, 0.18, 0.35, 0.55, 0.75, 0.9, 0.98];

    private readonly ErrorSample[] _samples;
    private readonly int _nodeCount;
    private readonly double _typicalNovelty;
    private readonly double[] _priorScores;
    private readonly int[] _folds;
    private readonly int _foldCount;

    /// <param name="samples">At least two curves.</param>
    /// <param name="nodes">The nodes.</param>
    /// <param name="ridge">A Gaussian process would give v(x) the share v / (v + ridge), which serves as a weak prior.</param>
    /// <param name="workers">The threads.</param>
    public VarianceFit(ErrorSample[] samples, Nodes nodes, double ridge, Workers workers)
    {
        (_samples, _nodeCount) = (samples, nodes.Count);
        _typicalNovelty = samples.Average(sample => sample.Novelty) + 1e-14;
        double expected = Math.Clamp(Math.Log(_typicalNovelty / ridge), -5, 3);
        _priorScores = Array.ConvertAll(Shares, share => -Math.Pow((Math.Log(share / (1 - share)) - expected) / 2, 2) / 2);
        Dictionary<int, int> groups = samples
            .Select(sample => sample.Curve.Group)
            .Distinct()
            .Order()
            .Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        _foldCount = Math.Min(MostFolds, groups.Count > 1 ? groups.Count : samples.Length);
        _folds = [.. samples.Select((sample, i) => (groups.Count > 1 ? groups[sample.Curve.Group] : i) % _foldCount)];

        Matrix sums = Sums();
        (double[][] smoothed, VarianceProfile[] byFold, _) = NodeSmoothers
            .Of(nodes, workers)
            .Select(smoother =>
            {
                Matrix local = Product.Multiply(sums, smoother, workers);
                double[][] rows = [.. Enumerable.Range(0, local.Rows).Select(local.Row)];
                var profiles = new VarianceProfile[_foldCount];
                workers.For(_foldCount, 1e4 * _nodeCount, fold => profiles[fold] = Estimate(rows, fold));
                return (rows, profiles, Loss: Loss(profiles));
            })
            .MinBy(candidate => candidate.Loss);
        Profile = Estimate(smoothed, without: -1);
        Standardized = [.. samples.Select((sample, i) => byFold[_folds[i]].Standardize(sample))];
    }

    public VarianceProfile Profile { get; }

    /// <summary>Each sample's errors, in standard deviations that were fitted without its fold.</summary>
    public double[][] Standardized { get; }

    private static int RowsPerFold => 2 * Shares.Length + 1;

    // For each fold: Σ error² / h for each share, Σ log h for each share, and the count. One column a node.
    private Matrix Sums()
    {
        var sums = new double[_foldCount * RowsPerFold * _nodeCount];
        foreach ((int index, ErrorSample sample) in _samples.Index())
        {
            Span<double> own = sums.AsSpan(_folds[index] * RowsPerFold * _nodeCount);
            for (int k = 0; k < Shares.Length; k++)
            {
                double shape = Shares[k] * sample.Novelty / _typicalNovelty + (1 - Shares[k]) / sample.Curve.Weight,
                    reciprocal = 1 / shape,
                    log = Math.Log(shape);
                for (int i = 0; i < sample.Errors.Length; i++)
                {
                    own[k * _nodeCount + sample.Nodes[i]] += sample.Errors[i] * sample.Errors[i] * reciprocal;
                    own[(Shares.Length + k) * _nodeCount + sample.Nodes[i]] += log;
                }
            }

            foreach (int node in sample.Nodes)
                own[2 * Shares.Length * _nodeCount + node]++;
        }

        return Matrix.FromRows(sums, _nodeCount);
    }

    private VarianceProfile Estimate(double[][] rows, int without)
    {
        double[] Total(int row)
        {
            var total = new double[_nodeCount];
            foreach (int fold in Enumerable.Range(0, _foldCount).Where(fold => fold != without))
                TensorPrimitives.Add(total, rows[fold * RowsPerFold + row], total);
            return total;
        }

        double[] counts = Total(2 * Shares.Length);
        double count = counts.Sum();
        (double[][] sizes, double[][] scores) = (new double[Shares.Length][], new double[Shares.Length][]);
        for (int k = 0; k < Shares.Length; k++)
        {
            (double[] size, double[] score) = (sizes[k], scores[k]) = (Total(k), Total(Shares.Length + k));
            double pooled = size.Sum() / count + LeastVariance;
            for (int node = 0; node < _nodeCount; node++)
            {
                size[node] = (size[node] + PooledSizeWeight * pooled) / (counts[node] + PooledSizeWeight);
                score[node] = -(counts[node] * Math.Log(size[node]) + score[node]) / 2;
            }

            TensorPrimitives.Add(score, Math.Min(PooledShareWeight, _samples.Length) * score.Sum() / count + _priorScores[k], score);
        }

        var profile = new VarianceProfile(new double[_nodeCount], new double[_nodeCount]);
        var chances = new double[Shares.Length];
        for (int node = 0; node < _nodeCount; node++)
        {
            for (int k = 0; k < Shares.Length; k++)
                chances[k] = scores[k][node];
            TensorPrimitives.Subtract(chances, TensorPrimitives.Max<double>(chances), chances);
            TensorPrimitives.SoftMax<double>(chances, chances);
            for (int k = 0; k < Shares.Length; k++)
            {
                profile.Slope[node] += chances[k] * sizes[k][node] * Shares[k] / _typicalNovelty;
                profile.Floor[node] += chances[k] * sizes[k][node] * (1 - Shares[k]);
            }
        }

        return profile;
    }

    private double Loss(VarianceProfile[] byFold)
    {
        double loss = 0;
        foreach ((int index, ErrorSample sample) in _samples.Index())
        {
            for (int i = 0; i < sample.Errors.Length; i++)
            {
                double variance = byFold[_folds[index]].VarianceOf(sample, i);
                loss += Math.Log(variance) + sample.Errors[i] * sample.Errors[i] / variance;
            }
        }

        return loss;
    }
}
