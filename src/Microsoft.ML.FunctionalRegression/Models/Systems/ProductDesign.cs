namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Ridge regression on the products g(x) ⊗ τ(t). It is KRSFD when g and τ are kernel functions, the functional linear model when g is
/// linear, and a Gaussian process with a product kernel when both are whitened.
/// </summary>
internal sealed record ProductDesign(Basis Input, Basis Point, double Ridge, CurveNoise Noise)
{
    /// <summary>If set, g is this factor's inverse times the input basis.</summary>
    public Cholesky? InputWhitening { get; init; }

    /// <summary>If set, τ is this matrix times the point basis.</summary>
    public Matrix? PointWhitening { get; init; }

    /// <summary>How many functions τ has.</summary>
    public int PointWidth => PointWhitening?.Rows ?? Point.Width;

    public long WeightCount => (long)Input.Width * PointWidth;

    /// <summary>g, with one row for each row of features.</summary>
    public Matrix InputValues(Matrix features, Workers workers)
    {
        Matrix values = Input.Evaluate(features, workers);
        return InputWhitening?.Forward(values, workers) ?? values;
    }

    /// <summary>τ, with one row a point. It lives in the workspace.</summary>
    public Matrix PointValues(ReadOnlySpan<double> points, Workspace workspace)
    {
        Matrix values = Point.Evaluate(Matrix.FromRows(points, Point.Dimension), workspace);
        return PointWhitening is { } whitening
            ? Product.RowPairsInto<AddProducts>(workspace.Take(values.Rows, whitening.Rows), values, whitening, workspace.Workers)
            : values;
    }

    /// <summary>The fitted mean, from θ with one row for each function of τ.</summary>
    public Expansion Expand(Matrix weights, Workers workers)
    {
        Matrix coefficients = InputWhitening?.Backward(weights.Clone(), workers) ?? weights;
        if (PointWhitening is { } whitening)
            coefficients = Product.TimesTransposed(whitening.Transpose(), coefficients.Transpose(), workers);

        var centers = new Nodes(Point.Kernel?.Centers ?? throw new InvalidOperationException("The point basis has no centres."));
        return new Expansion([new Part(Input, coefficients)], new BasisFunctions(Point), centers);
    }
}
