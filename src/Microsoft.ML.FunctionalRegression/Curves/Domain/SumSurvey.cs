using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// Finds constant sums from the features' covariance. Gram–Schmidt takes from each feature what the earlier ones explain. Where nothing
/// is left, and the combination that leaves nothing has only ones and zeros, it is a sum.
/// </summary>
internal sealed class SumSurvey(int featureCount)
{
    /// <summary>A row costs the square of this.</summary>
    public const int MostFeatures = 100;

    // A sum may vary by this share of its steadiest part's deviation, as a mixture does that was written with two decimals.
    private const double Slack = 0.04;
    private const double Rounding = 1e-6;

    private readonly double[] _means = new double[featureCount];
    private readonly double[] _step = new double[featureCount];
    private readonly double[][] _scatter = [.. Enumerable.Range(0, featureCount).Select(_ => new double[featureCount])];
    private long _count;

    public void Add(ReadOnlySpan<double> row)
    {
        double share = 1.0 / ++_count;
        TensorPrimitives.Subtract(row, _means, _step.AsSpan());
        TensorPrimitives.MultiplyAdd<double>(_step, share, _means, _means);
        for (int j = 0; j < featureCount; j++)
            TensorPrimitives.MultiplyAdd<double>(_step, _step[j] * (1 - share), _scatter[j], _scatter[j]);
    }

    public ConstantSum[] Find()
    {
        List<(double[] Weights, double[] Products)> independent = [];
        List<double[]> sums = [];
        foreach (int feature in Enumerable.Range(0, featureCount).Where(j => _scatter[j][j] > 0))
        {
            var weights = new double[featureCount];
            weights[feature] = 1;
            foreach ((double[] other, double[] products) in independent)
                TensorPrimitives.MultiplyAdd<double>(other, -Dot(weights, products) / Dot(other, products), weights, weights);
            if (AsSum(weights, sums) is { } sum)
                sums.Add(sum);
            else if (Spread(weights) > Rounding * Deviation(feature))
                independent.Add((weights, Products(weights)));
        }

        ConstantSum Describe(double[] sum) =>
            new(PartsOf(sum), Decimals.Shortest(Dot(sum, _means), Spread(sum) + Rounding * PartsOf(sum).Sum(j => Math.Abs(_means[j]))));
        return [.. sums.Select(Describe)];
    }

    private static double Dot(double[] one, double[] other) => TensorPrimitives.Dot<double>(one, other);

    private static int[] PartsOf(double[] sum) => [.. Enumerable.Range(0, sum.Length).Where(j => sum[j] != 0)];

    private double[]? AsSum(double[] weights, List<double[]> earlier)
    {
        // A weight that moves the combination by less than what is left of it is only fitting that rounding.
        double left = Spread(weights) + Rounding * weights.Select((weight, j) => Math.Abs(weight) * Deviation(j)).Max();
        double[] sum = [.. weights.Select((weight, j) => Math.Abs(weight) * Deviation(j) > left ? Math.Round(weight) : 0)];

        // A part that two sums share shows as minus the other parts of the earlier one.
        foreach (double[] other in earlier.Where(other => PartsOf(other).Any(j => sum[j] < 0)))
            TensorPrimitives.Add<double>(sum, other, sum);
        int[] parts = PartsOf(sum);
        bool isSum = parts.Length > 1 && _count > parts.Length + 1 && parts.All(j => sum[j] == 1);
        return isSum && Spread(sum) <= Slack * parts.Min(Deviation) ? sum : null;
    }

    private double Deviation(int feature) => Math.Sqrt(_scatter[feature][feature] / _count);

    private double[] Products(double[] weights) => Array.ConvertAll(_scatter, row => Dot(row, weights));

    private double Spread(double[] weights) => Math.Sqrt(Math.Max(0, Dot(weights, Products(weights))) / _count);
}
