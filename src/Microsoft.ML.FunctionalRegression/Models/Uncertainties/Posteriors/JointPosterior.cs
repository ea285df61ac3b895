using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Matrix = Microsoft.ML.FunctionalRegression.LinearAlgebra.Matrix;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// The paper's KRSFD covariance, σ² hᵀ(HᵀH + λI)⁻¹h′ with h = g(x) ⊗ τ(t), which does not split into a row's part and a point's. A new
/// curve's own deviation is added to it.
/// </summary>
/// <param name="noiseVariance">σ².</param>
/// <param name="system">The fit's equations.</param>
/// <param name="isPivoted">
/// Whether samples come from eigenvectors and pivots, whose signs and order rounding can change. Models that were saved so keep
/// their samples. Others use roots that are continuous in the covariance, and so are alike on every processor.
/// </param>
internal sealed class JointPosterior(double noiseVariance, IProductSystem system, bool isPivoted = false) : NormalUncertainty
{
    private const int QueriesPerSolve = 1152;

    // A deviation is drawn at this many points at most, and interpolated between them.
    private const int MostDeviationNodes = 500;
    private const double DeviationJitter = 1e-10;

    protected override Form SavedForm => isPivoted ? Form.PivotedJointPosterior : Form.JointPosterior;

    private CurveNoise Noise => system.Design.Noise;

    // Models of format 1 count the deviation as independent noise, and keep their outputs.
    private double CorrelatedRatio => Noise.IsFormat1 ? 0 : Noise.Ratio;

    /// <summary>A solution's posterior, for when its noise variance is known.</summary>
    public static Func<double, Uncertainty> Over(IProductSystem system) => noiseVariance => new JointPosterior(noiseVariance, system);

    public static JointPosterior ReadFields(ModelReader reader, Expansion expansion, bool isPivoted)
    {
        (Basis input, Basis point) = OnlyBases(reader, expansion);
        double noiseVariance = reader.ReadNonNegative();
        double ridge = reader.ReadPositive();
        var noise = new CurveNoise(reader.ReadNonNegative(), reader.ReadPositive())
        {
            IsFormat1 = reader.Version == 1 || reader.ReadBoolean(),
        };
        var design = new ProductDesign(input, point, ridge, noise);
        return new JointPosterior(
            noiseVariance,
            reader.ReadEnum<ProductSystemForm>() switch
            {
                ProductSystemForm.Dual => new DualSystem(Observations.Read(reader, design)),
                ProductSystemForm.Iterative => new IterativeSystem(
                    Observations.Read(reader, design),
                    Math.Clamp(reader.ReadInt32(), 1, 1_000_000)
                ),
                _ => PrimalSystem.Read(reader, design),
            },
            isPivoted
        );
    }

    public override Matrix Summarize(Matrix features, Workspace workspace) => system.Design.Input.Evaluate(features, workspace);

    public override PointProfile ProfileAt(PointSet points) =>
        new(
            points.Basis,
            MatrixArithmetic.Repeat(noiseVariance * (1 + Noise.Ratio - CorrelatedRatio), points.Count),
            new Lazy<Matrix>(points.Basis)
        );

    public override void Variances(Matrix summaries, ReadOnlySpan<PointSet?> points, Span<double> destination, Workspace workspace)
    {
        List<(int Row, PointSet Set, int Point)> queries = [];
        for (int row = 0; row < points.Length; row++)
        {
            for (int point = 0; points[row] is { } set && point < set.Count; point++)
                queries.Add((row, set, point));
        }

        foreach (Interval part in Interval.Chunks(queries.Count, system.QueriesAtOnce(QueriesPerSolve)))
        {
            List<(int Row, PointSet Set, int Point)> some = queries.GetRange(part.Start, part.Length);
            Matrix tau = Matrix.Create(some.Count, system.Design.Point.Width, (i, j) => some[i].Set.Basis[some[i].Point, j]);
            double[] variances = system
                .Query(summaries.SelectRows([.. some.Select(query => query.Row)]), tau, workspace.Workers)
                .Diagonal();
            for (int i = 0; i < variances.Length; i++)
                destination[part.Start + i] = noiseVariance * (Math.Max(0, variances[i]) + CorrelatedRatio);
        }
    }

    // The covariance of the row's coefficients c(x) is small, and serves any number of points.
    public override Matrix Factor(double[] summary, PointSet points, Workers workers)
    {
        int width = system.Design.Point.Width;
        Matrix g = Matrix.Create(width, summary.Length, (_, j) => summary[j]);
        Matrix covariance = system.Query(g, new Matrix(width, width).AddToDiagonal(1), workers).Full(workers).Scale(noiseVariance);
        Matrix factor = Product.TimesTransposed(points.Basis, Root(covariance, workers), workers);
        if (CorrelatedRatio == 0)
            return factor;

        Matrix deviation = DeviationRoot(points.Points, workers).Scale(Math.Sqrt(noiseVariance * CorrelatedRatio));
        Matrix both = factor.Grow(points.Count, width + deviation.Columns);
        both.SetColumns(width, deviation);
        return both;
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(noiseVariance);
        writer.Write(system.Design.Ridge);
        writer.Write(Noise.Ratio);
        writer.Write(Noise.Scale);
        writer.Write(Noise.IsFormat1);
        system.Write(writer);
    }

    // K(t, nodes) L⁻ᵀ, where L Lᵀ = K(nodes, nodes).
    private Matrix DeviationRoot(Matrix points, Workers workers)
    {
        if (isPivoted)
            return Noise.CorrelationRoot(points, workers);

        Matrix nodes = new Nodes(points).Thinned(MostDeviationNodes).Points;
        KernelBasis kernel = Noise.KernelIn(points.Columns).On(nodes);
        Matrix Correlations(Matrix at) => kernel.Evaluate(at, new Matrix(at.Rows, nodes.Rows), new Workspace(workers));
        Cholesky root = Cholesky.Factor(_ => Matrix.Lower(nodes.Rows).Add(Correlations(nodes)).AddToDiagonal(DeviationJitter), workers);
        return root.Forward(Correlations(points), workers);
    }

    // V √Λ Vᵀ, or for a pivoted model √Λ Vᵀ with the largest eigenvalue first, which depends on the very signs that Math.NET gives.
    // Its iteration can stall on entries near the ends of the floating-point range.
    private Matrix Root(Matrix covariance, Workers workers)
    {
        int order = covariance.Rows;
        double size = Math.Max(covariance.Diagonal().Max(Math.Abs), 1e-280);
        DenseMatrix scaled = DenseMatrix.Create(order, order, (i, j) => covariance.Symmetric(i, j) / size + (i == j ? 1e-17 : 0));
        if (!scaled.Values.All(value => Math.Abs(value) < 1e100))
            throw Cholesky.Overflowed();

        var eigen = scaled.Evd(Symmetricity.Symmetric);
        double[] roots = [.. eigen.EigenValues.Reverse().Select(value => Math.Sqrt(Math.Max(0, value.Real * size)))];
        Matrix vectors = Matrix.Create(order, order, (i, j) => eigen.EigenVectors.At(i, order - 1 - j));
        return isPivoted
            ? vectors.Transpose().ScaleRows(roots)
            : Product.TimesTransposed(vectors.Clone().ScaleColumns(roots), vectors, workers);
    }
}
