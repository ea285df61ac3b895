namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// The functional linear model on one grid. Its normal matrix is XᵀX ⊗ ΦᵀΦ + λI, which the eigenvectors of the two
/// small factors make diagonal, so hundreds of features cost little.
/// </summary>
internal sealed class LinearSolver : ISummedSolver<GridSums>
{
    private readonly ScaledCurves _sample;
    private readonly long _count;
    private readonly Basis _input;
    private readonly LinearPointSide _point;
    private readonly double _ridge;
    private readonly OwnCurveImputer _imputer;
    private readonly Workspace _workspace;
    private readonly Matrix? _span;

    /// <param name="sample">The training curves that are in memory.</param>
    /// <param name="count">How many curves there are in all.</param>
    /// <param name="point">The functions along the curve.</param>
    /// <param name="ridge">λ.</param>
    /// <param name="workers">The threads.</param>
    public LinearSolver(ScaledCurves sample, long count, LinearPointSide point, double ridge, Workers workers)
    {
        _sample = sample;
        _count = count;
        _input = InputBasis(sample.FeatureCount);
        _point = point;
        _ridge = ridge;
        _imputer = new OwnCurveImputer(sample, workers);
        _workspace = new Workspace(workers);

        // With more features than curves, only the directions that the curves span are summed.
        if (count == sample.Count && _input.Width > count)
            _span = SymmetricEigen.OfColumns(WeightedInput(sample, workers), workers).Vectors;
    }

    private Workers Workers => _workspace.Workers;

    /// <summary>X: each curve's features and a one, times the root of its weight.</summary>
    public static Matrix WeightedInput(CurveSet curves, Workers workers) =>
        InputBasis(curves.FeatureCount).Evaluate(curves.Features, workers).ScaleRows(curves.RootWeights);

    public GridSums NewSums() => new(_span?.Rows ?? _input.Width, _point.Grid.Count);

    public void Add(GridSums sums, ScaledCurves block)
    {
        _workspace.InUse = 0;
        Matrix features = _input.Evaluate(block.Features, _workspace);
        sums.Add(block, _span is { } span ? Product.TimesTransposed(features, span, Workers) : features, _imputer, _workspace);
    }

    public Solution Solve(GridSums sums)
    {
        SymmetricEigen input = SymmetricEigen.Of(sums.Gram, Workers);
        Matrix cross = _point.Project(Product.TimesTransposed(input.Vectors, sums.Cross, Workers), Workers);
        Matrix weights = _point.Weights(cross, input.Values, _ridge);
        if (_span is { } span)
            input = input with { Vectors = Product.TimesTransposed(input.Vectors, span.Transpose(), Workers) };

        Matrix byFeature = Product.TimesTransposed(input.Vectors.Transpose(), weights, Workers);
        Matrix coefficients = Product.TimesTransposed(_point.Spectrum.Vectors.Transpose(), byFeature, Workers);
        return new Solution(
            new Expansion([new Part(_input, coefficients)], new BasisFunctions(_point.Basis), _point.Grid),
            Math.Max(0, sums.SquaredValues - weights.Dot(cross) - _ridge * weights.Dot(weights)),
            sums.ObservationCount,
            noiseVariance => Posterior(noiseVariance, input)
        );
    }

    /// <summary>Fits the curves in memory. Their holes have no effect at all, whereas a stream's are filled with estimates.</summary>
    public Solution SolveSample(FitContext context)
    {
        ScaledCurves filled = _sample.HasHoles ? FillHoles(context) : _sample;
        return Solve(this.Sum(filled)) with { ObservationCount = _sample.ObservationCount };
    }

    private static Basis InputBasis(int featureCount) => new(featureCount, null, LinearFactor: 1, ConstantFactor: 1);

    // Holes break the Kronecker form. It is restored by counting each cell with its curve's share of measured cells times its
    // point's, so a stretch that few curves measured is as uncertain as those few leave it.
    private SpectralPosterior Posterior(double noiseVariance, SymmetricEigen input)
    {
        if (!_sample.HasHoles)
            return new SpectralPosterior(noiseVariance, _ridge, _input, input, _point.Spectrum);

        double totalWeight = _sample.Sum(curve => curve.Weight);
        double[] pointShares = Array.ConvertAll(GridValues.MomentsOf(_sample).Weights, weight => weight / totalWeight);
        double measuredPerCurve = pointShares.Sum();
        double[] rootCurveShares = [.. _sample.Select(curve => Math.Sqrt(curve.Values.Count(double.IsFinite) / measuredPerCurve))];
        Matrix counted = WeightedInput(_sample, Workers).ScaleRows(rootCurveShares).Scale(Math.Sqrt((double)_count / _sample.Count));
        SymmetricEigen countedInput = SymmetricEigen.OfColumns(counted, Workers);
        return new SpectralPosterior(noiseVariance, _ridge, _input, countedInput, _point.WeightedSpectrum(pointShares, Workers));
    }

    private ScaledCurves FillHoles(FitContext context)
    {
        Matrix features = WeightedInput(_sample, Workers);
        SymmetricEigen input = SymmetricEigen.OfColumns(features, Workers);
        Matrix rotated = Product.TimesTransposed(features, input.Vectors, Workers);
        Matrix columns = rotated.Transpose();
        Matrix eigenvectors = _point.Spectrum.Vectors.Transpose();

        Matrix Residuals(Matrix values)
        {
            Matrix cross = _point.Project(Product.TimesTransposed(columns, values, Workers), Workers);
            Matrix byCenter = Product.TimesTransposed(_point.Weights(cross, input.Values, _ridge).Transpose(), eigenvectors, Workers);
            Matrix effects = Product.TimesTransposed(_point.ByPoint, byCenter, Workers);
            return Product.RowPairsOnto<SubtractProducts>(values.Transpose(Workers), rotated, effects, Workers);
        }

        return HoleFiller.Fill(_sample, _imputer, Residuals, context);
    }
}
