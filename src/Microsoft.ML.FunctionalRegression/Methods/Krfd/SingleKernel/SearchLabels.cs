namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// The labels as the search for an input kernel needs them. Smoothing and prediction commute, so the curves are smoothed once. Many
/// points are then replaced by a few components, after which an evaluation's cost does not depend on them.
/// </summary>
internal sealed record SearchLabels
{
    private const int ComponentCurves = 150;

    public required ScaledCurves Curves { get; init; }

    /// <summary>The smoothed curves, with one column a curve, scaled by the roots of the weights.</summary>
    public required Matrix Values { get; init; }

    /// <summary>What smoothing takes from each curve's deviation, and so adds to its error.</summary>
    public required Matrix Roughness { get; init; }

    /// <summary>The squared length of each curve's deviation outside the components.</summary>
    public required double[] Outside { get; init; }

    /// <summary>The constant curve of unit length, in the rows of <see cref="Values"/>.</summary>
    public required double[] Level { get; init; }

    /// <summary>Zero at a hole. Null if there are none, or if their guesses must stand in for measurements.</summary>
    public Matrix? Measured { get; init; }

    /// <summary>The mean squared length of the deviations.</summary>
    public required double Size { get; init; }

    /// <param name="curves">The curves, with their holes.</param>
    /// <param name="filled">The same without.</param>
    /// <param name="smoother">Null until one has been chosen.</param>
    /// <param name="standardized">Whether deviations are from the other groups' mean. Otherwise they are from zero.</param>
    /// <param name="workers">The threads.</param>
    public static SearchLabels Of(ScaledCurves curves, ScaledCurves filled, PointSmoother? smoother, bool standardized, Workers workers)
    {
        Matrix raw = filled.ValuesByCurve();
        Matrix deviations = standardized ? raw.Clone().Add(GridValues.MeanOfOthersByCurve(filled), -1) : raw.Clone();
        deviations.ScaleRows(curves.RootWeights);
        Matrix values = (smoother?.Smooth(raw, workers) ?? raw).ScaleRows(curves.RootWeights);
        Matrix roughness = smoother?.Roughness(deviations, workers) ?? new Matrix(raw.Rows, raw.Columns);
        double[] squares = deviations.RowDots(deviations);
        double[] level = MatrixArithmetic.Repeat(1 / Math.Sqrt(raw.Columns), raw.Columns);
        bool keepsPoints = raw.Columns <= (curves.HasHoles ? 4 : 1.5) * KrfdBudgets.SearchComponents;
        if (keepsPoints)
        {
            return new SearchLabels
            {
                Curves = curves,
                Values = values.Transpose(),
                Roughness = roughness.Transpose(),
                Outside = new double[curves.Count],
                Level = level,
                Measured = curves.HasHoles ? GridValues.Measured(curves) : null,
                Size = squares.Average(),
            };
        }

        Matrix directions = Directions(values, level, workers);
        Matrix inside = Product.TimesTransposed(deviations, directions, workers);
        return new SearchLabels
        {
            Curves = curves,
            Values = Product.TimesTransposed(directions, values, workers),
            Roughness = Product.TimesTransposed(directions, roughness, workers),
            Outside = [.. squares.Zip(inside.RowDots(inside), (whole, part) => Math.Max(0, whole - part))],
            Level = Product.Apply(directions, level),
            Size = squares.Average(),
        };
    }

    /// <summary>The labels of some of the curves.</summary>
    public SearchLabels For(ScaledCurves some)
    {
        Dictionary<long, int> places = Curves.Index().ToDictionary(entry => entry.Item.Row, entry => entry.Index);
        int[] columns = [.. some.Select(curve => places[curve.Row])];
        return this with
        {
            Curves = some,
            Values = Values.SelectColumns(columns),
            Roughness = Roughness.SelectColumns(columns),
            Outside = Array.ConvertAll(columns, column => Outside[column]),
            Measured = Measured?.SelectColumns(columns),
        };
    }

    // The leading components of the curves' shapes, and then the level.
    private static Matrix Directions(Matrix values, double[] level, Workers workers)
    {
        Matrix shapes = values.SelectRows([.. CurveSet.EvenOrder(values.Rows).Take(ComponentCurves)]);
        shapes.AddOuter(Product.Apply(shapes, level), level, -1);
        SymmetricEigen eigen = SymmetricEigen.OfColumns(shapes, workers).WithoutRoundingError();
        int count = eigen.Values[0] > 1e-20 * values.Dot(values) ? Math.Min(eigen.Values.Length, KrfdBudgets.SearchComponents - 1) : 0;
        return Matrix.FromRows([.. Enumerable.Range(0, count).Select(eigen.Vectors.Row), level]);
    }
}
