namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>Regresses the residuals on the features, with a sandwich covariance from the held-out errors of the user's groups.</summary>
internal static class ResidualTrendsFit
{
    // These keep the work and the saved numbers small beside the fit's.
    private const int MostCurves = 500;
    private const int MostNodes = 100;
    private const int MostTerms = 48;

    // With fewer curves for each term, squares are left out, and below half of this there is no trend at all.
    private const int CurvesPerTerm = 4;

    public static ResidualTrends? Fit(HeldOutCurve[] heldOut, Blend mean, TrainingData data, Workers workers)
    {
        HeldOutCurve[] curves = [.. CurveSet.EvenOrder(heldOut.Length).Take(MostCurves).Select(i => heldOut[i])];
        int groups = curves.DistinctBy(GroupOf).Count();
        int featureCount = data.Sample.FeatureCount;
        if (featureCount > Math.Min(MostTerms, 2 * (groups - 1) / CurvesPerTerm))
            return null;
        bool HasMiddle(int feature) => curves.DistinctBy(own => own.Curve.Features[feature]).Skip(2).Any();
        int[] squared = [.. Enumerable.Range(0, featureCount).Where(HasMiddle)];
        squared = featureCount + squared.Length <= Math.Min(MostTerms, groups / CurvesPerTerm) ? squared : [];

        // A = (XᵀX)⁺Xᵀ takes values to slopes, and the pseudo-inverse allows for a mixture's or a category's constant sum.
        Matrix terms = Centered(Matrix.FromRows([.. curves.Select(own => ResidualTrends.Terms(own.Curve.Features, squared))]));
        SymmetricEigen eigen = SymmetricEigen.OfColumns(terms, workers).WithoutRoundingError();
        if (!(eigen.Values[0] > 0))
            return null;
        Matrix scores = Product.TimesTransposed(eigen.Vectors, terms, workers).ScaleRows([.. eigen.Values.Select(value => 1 / value)]);
        Matrix toSlopes = Times(eigen.Vectors.Transpose(), scores);

        Matrix nodes = data.Nodes.Thinned(MostNodes).Points;
        (Matrix residuals, Matrix errors) = AtNodes(curves, mean, data.Sample.Grid, nodes, workers);
        errors = Centered(errors.Add(Times(terms, Times(toSlopes, errors)), -1));
        double[] deviations = [.. errors.Transpose().ToRows().Select(column => Math.Sqrt(column.Average(error => error * error)))];
        errors.ScaleColumns([.. deviations.Select(deviation => deviation > 0 ? 1 / deviation : 0)]);

        double freedom = groups - 1.0 - eigen.Values.Length;
        Matrix products = Product.TimesTransposed(errors, errors, workers);
        double inflation = groups / freedom / Math.Max(1, deviations.Count(deviation => deviation > 0));
        ulong[] keys = Array.ConvertAll(curves, GroupOf);
        Matrix within = Matrix.Create(keys.Length, keys.Length, (i, j) => keys[i] == keys[j] ? inflation * products[i, j] : 0);
        Matrix covariance = Product.TimesTransposed(Times(toSlopes, within), toSlopes, workers);
        var trends = new ResidualTrends(squared, nodes, Times(toSlopes, residuals), covariance, deviations, freedom);
        return double.IsFinite(deviations.Sum() + covariance.Dot(covariance) + trends.Slopes.Dot(trends.Slopes)) ? trends : null;
    }

    private static ulong GroupOf(HeldOutCurve own) => own.Curve.Key ?? (ulong)own.Curve.Row;

    private static Matrix Centered(Matrix rows) => rows.AddToRows(rows.MeanRow(), -1);

    private static Matrix Times(Matrix left, Matrix right) => Product.TimesTransposed(left, right.Transpose(), Workers.Serial);

    /// <summary>Each curve's residuals and held-out errors, interpolated from its own points.</summary>
    private static (Matrix Residuals, Matrix Errors) AtNodes(HeldOutCurve[] curves, Blend mean, Nodes? grid, Matrix nodes, Workers workers)
    {
        int[]? columns = grid?.StencilAt(nodes).NearestNodes();
        Matrix features = Matrix.FromRows([.. curves.Select(own => own.Curve.Features)]);
        Matrix? fitted = grid is null ? null : mean.Predict(features, mean.At(nodes), workers);
        (double[] Residuals, double[] Errors) Of(int index, Workers own)
        {
            Curve curve = curves[index].Curve;
            int[] places = columns ?? [.. CurveSet.EvenOrder(curve.Values.Length).Take(MostNodes)];
            Matrix points = columns is null ? Matrix.FromRows(curve.Points, nodes.Columns).SelectRows(places) : nodes;
            double[] predicted = fitted?.Row(index) ?? mean.Predict(Matrix.FromRows([curve.Features]), mean.At(points), own).Row(0);
            int[] known = [.. Enumerable.Range(0, places.Length).Where(i => !double.IsNaN(curve.Values[places[i]]))];
            double[] residuals = Array.ConvertAll(known, i => curve.Values[places[i]] - predicted[i]);
            double[] errors = Array.ConvertAll(known, i => curves[index].ErrorAt(places[i]));
            if (known.Length == 0 || known.Length == columns?.Length)
                return known.Length == 0 ? (new double[nodes.Rows], new double[nodes.Rows]) : (residuals, errors);
            Stencil stencil = new Nodes(points.SelectRows(known)).StencilAt(nodes);
            return (stencil.Apply(residuals), stencil.Apply(errors));
        }

        (double[] Residuals, double[] Errors)[] rows = workers.Map(Enumerable.Range(0, curves.Length).ToArray(), Of);
        return (Matrix.FromRows([.. rows.Select(row => row.Residuals)]), Matrix.FromRows([.. rows.Select(row => row.Errors)]));
    }
}
