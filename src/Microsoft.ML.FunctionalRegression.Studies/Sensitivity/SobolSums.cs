using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Studies.Sensitivity;

/// <summary>
/// Pick-and-freeze sums at each point. With curves a and b from independent runs, and c from a's run with one feature taken
/// from b's: the variance is E(b − a)²/2, the feature's total part is E(c − a)²/2 (Jansen), and its first-order and total parts
/// add up to E(b − a)(c − a). A feature that explains everything, or nothing, is then found without sampling error.
/// </summary>
internal sealed class SobolSums(int featureCount, int pointCount)
{
    // A point whose standard deviation is below this share of its size is constant but for rounding.
    private const double Rounding = 1e-10;

    private readonly double[] _sizes = new double[pointCount];
    private readonly double[] _squares = new double[pointCount];
    private readonly double[][] _ownSquares = [.. Enumerable.Range(0, featureCount).Select(_ => new double[pointCount])];
    private readonly double[][] _products = [.. Enumerable.Range(0, featureCount).Select(_ => new double[pointCount])];

    public int Count { get; private set; }

    /// <summary>Adds a, b, and then c for each feature. The curves are overwritten.</summary>
    public void Add(ReadOnlySpan<double[]> curves)
    {
        Count++;
        double[] start = curves[0];
        double[] change = curves[1];
        TensorPrimitives.Subtract(change, start, change.AsSpan());
        AddProduct(start, start, _sizes);
        AddProduct(change, change, _squares);
        for (int feature = 0; feature < featureCount; feature++)
        {
            double[] own = curves[feature + 2];
            TensorPrimitives.Subtract(own, start, own.AsSpan());
            AddProduct(own, own, _ownSquares[feature]);
            AddProduct(own, change, _products[feature]);
        }
    }

    public (double First, double Total) At(int feature, int point) =>
        Indices(_squares[point], _ownSquares[feature][point], _products[feature][point], _sizes[point]);

    public (double First, double Total) Whole(int feature) =>
        Indices(_squares.Sum(), _ownSquares[feature].Sum(), _products[feature].Sum(), _sizes.Sum());

    private static void AddProduct(double[] one, double[] other, double[] sums) =>
        TensorPrimitives.MultiplyAdd<double>(one, other, sums, sums);

    private static (double First, double Total) Indices(double squares, double ownSquares, double products, double sizes)
    {
        if (squares <= Rounding * Rounding * sizes)
            return (0, 0);
        double total = Math.Min(1, ownSquares / squares);
        return (Math.Clamp(((2 * products) - ownSquares) / squares, 0, total), total);
    }
}
