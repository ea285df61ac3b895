using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>How novel rows are to a Gaussian process that stands in for the model, and how novel its held-out curves were.</summary>
/// <param name="Process">Gives v(x).</param>
/// <param name="Quantiles">Of the held-out curves' v, evenly spaced from the least to the greatest.</param>
internal sealed record NoveltyScale(Novelty Process, double[] Quantiles)
{
    /// <summary>Each row costs the square of this, and fitting its cube.</summary>
    public const int MostCenters = 1000;

    // Rows of many features get fewer centres, so that the model stays small.
    private const int MostCenterValues = 300_000;
    private const int FewestCenters = 200;

    // Below this ridge v is rounding error.
    public const double LeastRidge = 1e-8;

    // For a model with no kernel on the features: a process that is smooth across the data, with some noise.
    private const double DefaultScale = 3;
    private const double DefaultRidge = 0.1;

    // Even where held-out curves were nearly as novel as any row can be, the labels' variance comes in gradually.
    private const double ShortestRise = 0.1;

    private const int QuantileCount = 41;

    public double Median => Quantiles[Quantiles.Length / 2];

    public double Greatest => Quantiles[^1];

    /// <summary>Where v is far below the ridge, errors no longer fall with it.</summary>
    public double Floor => Process.Kernel.Ridge / 10;

    /// <summary>How much v can grow from the most novel held-out curve to a row that the training rows say nothing about.</summary>
    public double Rise => Math.Max(1 - Greatest, ShortestRise);

    /// <summary>From v to the share of held-out curves that were less novel.</summary>
    public PiecewiseLinear Shares { get; } =
        PiecewiseLinear.Through(Quantiles, MathNet.Numerics.Generate.LinearSpaced(Quantiles.Length, 0, 1));

    public static int CenterLimit(int featureCount) => Math.Clamp(MostCenterValues / featureCount, FewestCenters, MostCenters);

    public static Novelty ProcessOn(Matrix centers, Kernel? kernel, double? ridge, Workers workers)
    {
        kernel ??= DistanceKernel.Isotropic(KernelKind.Matern52, DefaultScale * Math.Sqrt(centers.Columns), centers.Columns);
        double[] weights = MatrixArithmetic.Repeat(1, centers.Rows);
        var weighted = new WeightedKernel(Untruncated(kernel).On(centers), weights, Math.Max(ridge ?? DefaultRidge, LeastRidge));
        return new Novelty(weighted, hasConstant: false, weighted.Factor(workers));
    }

    public static NoveltyScale Of(Novelty process, double[] heldOut)
    {
        double[] sorted = [.. heldOut.Order()];
        double[] shares = MathNet.Numerics.Generate.LinearSpaced(QuantileCount, 0, 1);
        double[] quantiles = Array.ConvertAll(shares, share => SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R7));
        return new NoveltyScale(process, [.. quantiles.Select(value => Math.Max(value, double.Epsilon)).Order()]);
    }

    /// <summary>For a model that kept no held-out curves: each of its distinct centres is left out in turn.</summary>
    public static NoveltyScale OfCenters(Matrix rows, Kernel? kernel, double? ridge, Workers workers)
    {
        double[][] distinct = [.. rows.ToRows().Distinct(VectorComparer.Instance)];
        IEnumerable<int> chosen = CurveSet.EvenOrder(distinct.Length).Take(CenterLimit(rows.Columns));
        Novelty process = ProcessOn(Matrix.FromRows([.. chosen.Select(i => distinct[i])]), kernel, ridge, workers);
        double[] precisions = process.Factor(workers).Invert(workers).Diagonal();
        return Of(process, Array.ConvertAll(precisions, precision => 1 / precision - process.Kernel.Ridge));
    }

    public static NoveltyScale Read(ModelReader reader, int featureCount)
    {
        Novelty process = Novelty.Read(reader, featureCount);
        double[] quantiles = reader.ReadFinite(QuantileCount, double.Epsilon);
        reader.Require(quantiles.SequenceEqual(quantiles.Order()), "a table is out of order");
        return new NoveltyScale(process, quantiles);
    }

    public void Write(ModelWriter writer)
    {
        Process.Write(writer);
        writer.Write(Quantiles);
    }

    public double LogNovelty(double novelty) => Math.Log(novelty + Floor);

    /// <summary>The share of held-out curves that were less novel. Beyond them all, the ratio of √v to their greatest.</summary>
    public double Rank(double novelty) =>
        novelty > Greatest ? Math.Sqrt((novelty + Floor * LeastRidge) / (Greatest + Floor * LeastRidge)) : Shares.At(novelty);

    // A truncated kernel need not be positive definite, and then has no variance.
    private static Kernel Untruncated(Kernel kernel) =>
        kernel switch
        {
            DistanceKernel distance => distance with { Threshold = 0 },
            SumKernel(Kernel first, Kernel second) => new SumKernel(Untruncated(first), Untruncated(second)),
            _ => kernel,
        };
}
