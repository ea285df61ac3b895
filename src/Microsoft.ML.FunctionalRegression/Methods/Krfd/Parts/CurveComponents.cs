namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The principal components of some curves, after smoothing. Each curve is then a few scores.</summary>
internal sealed class CurveComponents
{
    // The decomposition's time grows with the cube of the lesser of the curves and the points.
    private const int LargestDecomposition = 200;
    private const int MostCurves = 2000;

    // Outputs of equal size would be mixed at random. So where each has its own unit, it keeps this power of its size, which leaves
    // unlike outputs in components of their own.
    private const double KeptPowerOfSize = 0.15;

    private readonly PartLabels _labels;
    private readonly double[] _emphases;
    private readonly Matrix _directions;
    private readonly bool _isForSearch;

    /// <param name="labels">How the curves are prepared.</param>
    /// <param name="curves">The curves.</param>
    /// <param name="count">The most components to keep.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="isForSearch">Whether the values are rounded as <see cref="CanonicalRows"/> are.</param>
    public CurveComponents(PartLabels labels, ScaledCurves curves, int count, Workers workers, bool isForSearch = false)
    {
        _labels = labels;
        _isForSearch = isForSearch;
        double largest = labels.Units.Max();
        double power = labels.Scaling == PointScaling.Own ? KeptPowerOfSize : 0;
        _emphases = Array.ConvertAll(labels.Units, unit => CanonicalRows.Round(Math.Pow(unit / largest, power)));
        ScaledCurves some = curves.EvenSubset(curves.RequiredGrid.Count <= LargestDecomposition ? MostCurves : LargestDecomposition);
        some = labels.Data.Imputer.FillAndWeigh(some);
        _directions = PrincipalComponents.Of(Prepare(some, workers), count, workers, [.. some.Select(curve => curve.Weight)]).Directions;
    }

    /// <summary>It is less than was asked for if the curves span fewer directions.</summary>
    public int Count => _directions.Rows;

    /// <summary>One row a component and one column a curve, scaled by the roots of the weights.</summary>
    public Matrix ScoresOf(ScaledCurves curves, Workers workers) =>
        Product.TimesTransposed(_directions, Prepare(curves, workers), workers).ScaleColumns(curves.RootWeights);

    /// <summary>One row a point and one column a component, in the data's scale.</summary>
    public Matrix ToTable() =>
        _directions.Transpose().ScaleRows([.. _labels.Units.Zip(_emphases, (unit, emphasis) => unit / emphasis)]);

    private Matrix Prepare(ScaledCurves curves, Workers workers)
    {
        Matrix rows = _labels.Prepare(curves, workers);
        return (_isForSearch ? CanonicalRows.Round(rows) : rows).ScaleColumns(_emphases);
    }
}
