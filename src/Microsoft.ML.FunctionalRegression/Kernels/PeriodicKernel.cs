namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>
/// A Gaussian kernel on a line that is wound into a circle whose circumference is the period. Over short distances it is the
/// Gaussian kernel of the same scale.
/// </summary>
internal sealed record PeriodicKernel(double Period, double Scale) : Kernel
{
    public const string Name = "periodic";

    public static KernelType Type { get; } = new(ReadFields) { Kinds = [KernelKind.Periodic], Create = Create };

    protected override string Tag => Name;

    private DistanceKernel OnCircle => DistanceKernel.Isotropic(KernelKind.Gaussian, Scale, 2);

    public override KernelBasis On(Matrix centers) => new Functions(this, centers, OnCircle.On(Wind(centers)));

    public override Operand Formula(Matrix centers, Operand x) =>
        throw new NotSupportedException("A model with a periodic kernel on its features cannot be exported.");

    public override void AddGradient(KernelGradient gradient, WeightedPairs pairs)
    {
        var onCircle = new KernelGradient(2);
        OnCircle.AddGradient(onCircle, pairs with { X = Wind(pairs.X), Centers = Wind(pairs.Centers) });
        gradient.LogScales[0] += onCircle.LogScales.Sum();
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(Period);
        writer.Write(Scale);
    }

    private static PeriodicKernel ReadFields(ModelReader reader, int dimension, Func<int, Kernel> readInner)
    {
        reader.Require(dimension == 1, "a periodic kernel has several dimensions");
        return new PeriodicKernel(reader.ReadPositive(), reader.ReadPositive());
    }

    private static PeriodicKernel Create(KernelOptions options, double[] scales, KernelDomain domain) =>
        domain.Factors is [double factor] && options.Period is double period
            ? new PeriodicKernel(period * (factor > 0 ? factor : 1), scales[0])
            : throw new ArgumentException("PointKernel is periodic, which needs a Period and points of one dimension.");

    private Matrix Wind(Matrix points, Matrix? reuse = null)
    {
        Matrix circle = reuse ?? new Matrix(points.Rows, 2);
        double radius = Period / Math.Tau;
        for (int row = 0; row < points.Rows; row++)
        {
            (double sine, double cosine) = Math.SinCos(points[row, 0] / radius);
            circle[row, 0] = radius * cosine;
            circle[row, 1] = radius * sine;
        }

        return circle;
    }

    private sealed class Functions(PeriodicKernel kernel, Matrix centers, KernelBasis onCircle) : KernelBasis(kernel, centers)
    {
        public override Matrix Evaluate(Matrix x, Matrix destination, Workspace workspace) =>
            onCircle.Evaluate(kernel.Wind(x, workspace.Take(x, 2)), destination, workspace);
    }
}
