namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>A shape that falls with the scaled distance between two rows.</summary>
/// <param name="Kind">The shape.</param>
/// <param name="Scales">One for each dimension.</param>
/// <param name="Threshold">Values at or below this become zero: the paper's truncation.</param>
internal sealed record DistanceKernel(KernelKind Kind, double[] Scales, double Threshold = 0) : Kernel
{
    public const string Name = "distance";

    public static KernelType Type { get; } =
        new((reader, size, _) => new DistanceKernel(ReadKind(reader), reader.ReadFinite(size, double.Epsilon), reader.ReadNonNegative()))
        {
            Kinds = [KernelKind.Gaussian, KernelKind.Laplacian, KernelKind.Matern32, KernelKind.Matern52],
            Create = (options, scales, _) => new DistanceKernel(options.Kind.GetValueOrDefault(), scales),
        };

    /// <summary>Whether the distance adds absolute differences. Otherwise it adds squared ones.</summary>
    public bool AddsAbsoluteDifferences => Kind == KernelKind.Laplacian;

    protected override string Tag => Name;

    public static DistanceKernel Isotropic(KernelKind kind, double scale, int dimension) =>
        new(kind, MatrixArithmetic.Repeat(scale, dimension));

    /// <summary>How the distance between typical rows, and so a sensible scale, grows with their dimension.</summary>
    public static double TypicalDistance(KernelKind kind, int dimension) =>
        kind == KernelKind.Laplacian ? 1.5 * dimension : Math.Sqrt(dimension);

    public static KernelKind ReadKind(ModelReader reader)
    {
        KernelKind kind = reader.ReadEnum<KernelKind>();
        reader.Require(Type.Kinds.Contains(kind), "a kernel has the wrong kind");
        return kind;
    }

    public override KernelBasis On(Matrix centers) => new Functions(this, centers);

    public override Operand Formula(Matrix centers, Operand x)
    {
        (double[]? reciprocals, double factor) = Scaling();
        if (reciprocals is not null)
            (centers, x) = (centers.Clone().ScaleColumns(reciprocals), x * reciprocals);
        return KernelShape.Formula(this, (AddsAbsoluteDifferences ? x.AbsoluteDistances(centers) : x.SquaredDistances(centers)) * factor);
    }

    public override void AddGradient(KernelGradient gradient, WeightedPairs pairs) => DistanceGradient.Add(this, gradient, pairs);

    public Matrix Distances(Matrix destination, Matrix a, Matrix b, Workers workers) =>
        AddsAbsoluteDifferences
            ? Product.RowPairsInto<AddAbsoluteDifferences>(destination, a, b, workers)
            : Product.RowPairsInto<AddSquaredDifferences>(destination, a, b, workers);

    /// <summary>This kernel with the given share of its Gram matrix's entries cut to zero, by the paper's rule.</summary>
    public DistanceKernel Truncate(double share, Matrix centers, Workers workers)
    {
        long index = (long)Math.Floor((double)centers.Rows * centers.Rows * share - 1);
        if (index < 0)
            return this;

        // The whole matrix, sorted, is each entry below the diagonal twice and then the diagonal's ones.
        Matrix gram = On(centers).Gram(workers);
        double[] below = [.. Enumerable.Range(0, gram.Rows).SelectMany(i => Enumerable.Range(0, i).Select(j => gram[i, j]))];
        Array.Sort(below);
        return this with { Threshold = index / 2 < below.Length ? below[index / 2] : 1 };
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write((int)Kind);
        writer.Write(Scales);
        writer.Write(Threshold);
    }

    // One scale is applied to the distances, which saves a copy of the centres. Several are applied to the rows.
    private (double[]? OfRows, double OfDistances) Scaling() =>
        Scales.All(scale => scale == Scales[0])
            ? (null, Math.Min(1e300, Math.Pow(Scales[0], AddsAbsoluteDifferences ? -1 : -2)))
            : (Array.ConvertAll(Scales, scale => 1 / scale), 1);

    private sealed class Functions : KernelBasis
    {
        private readonly DistanceKernel _kernel;
        private readonly double[]? _reciprocalScales;
        private readonly double _distanceFactor;
        private readonly Matrix _scaledCenters;

        public Functions(DistanceKernel kernel, Matrix centers)
            : base(kernel, centers)
        {
            _kernel = kernel;
            (_reciprocalScales, _distanceFactor) = kernel.Scaling();
            _scaledCenters = _reciprocalScales is null ? centers : centers.Clone().ScaleColumns(_reciprocalScales);
        }

        public override Matrix Evaluate(Matrix x, Matrix destination, Workspace workspace)
        {
            Matrix scaled = x.IsSameViewAs(Centers) ? _scaledCenters : Scale(x, workspace);
            _kernel.Distances(destination, scaled, _scaledCenters, workspace.Workers);
            if (x.IsVector)
                KernelShape.Values(_kernel, _distanceFactor, destination.Strip(0), destination.Strip(0));
            else
                ApplyShape(destination, destination, workspace.Workers);
            return destination;
        }

        public override (Matrix Own, Matrix Other) GramWith(KernelBasis other, Workers workers)
        {
            if (other is not Functions second || !HasDistancesOf(second))
                return base.GramWith(other, workers);

            Matrix distances = _kernel.Distances(NewGram(), Centers, Centers, workers);
            Matrix secondGram = second.ApplyShape(distances, NewGram(), workers);
            return (ApplyShape(distances, distances, workers), secondGram);
        }

        private bool HasDistancesOf(Functions other) =>
            _scaledCenters.IsSameViewAs(other._scaledCenters) && _kernel.AddsAbsoluteDifferences == other._kernel.AddsAbsoluteDifferences;

        private Matrix Scale(Matrix x, Workspace workspace) =>
            _reciprocalScales is null ? x : workspace.Copy(x).ScaleColumns(_reciprocalScales);

        private Matrix ApplyShape(Matrix distances, Matrix destination, Workers workers)
        {
            workers.For(distances.StripCount, 50.0 * distances.Rows * distances.Columns, strip =>
                KernelShape.Values(_kernel, _distanceFactor, distances.Strip(strip), destination.Strip(strip))
            );
            return destination;
        }
    }
}
