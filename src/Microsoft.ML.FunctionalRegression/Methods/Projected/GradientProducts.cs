namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// A quick way to the directions in which the features move some scores. A kernel regression is fitted, the outer products of its
/// gradients are summed, and the next regression measures distances by that sum (Radhakrishnan and others' recursive feature machine).
/// </summary>
internal static class GradientProducts
{
    private const int Rounds = 6;

    // Of the Matérn 3/2 kernel, on rows whose mean squared length is 1. Only its gradients' directions matter, so it is not tuned.
    private const double Scale = 3;
    private const double Ridge = 1e-3;

    /// <summary>A square map of the features, whose rows are orthogonal and fall in length as they matter less.</summary>
    /// <param name="fit">The curves and their scores.</param>
    /// <param name="mayRotate">Otherwise each row of the map is one feature, as with a scale for each.</param>
    public static Matrix Learn(ScoreFit fit, bool mayRotate)
    {
        Workers workers = Workers.Serial;
        Matrix x = fit.Curves.Features;
        Matrix map = Normalized(Matrix.Create(x.Columns, x.Columns, (i, j) => i == j ? 1 : 0), x);
        for (int round = 0; round < Rounds; round++)
        {
            Matrix weights = fit.Scores.Clone();
            KernelOn(map).Factor(fit.Curves, workers).Solve(weights, workers);
            weights.ScaleColumns(fit.Curves.RootWeights);

            // The gradient at row i is Σₖ weightₖ slopeᵢₖ (zₖ − zᵢ), by the mapped features z.
            Matrix z = Product.TimesTransposed(x, map, workers);
            Matrix squares = Product.RowPairsInto<AddSquaredDifferences>(new Matrix(x.Rows, x.Rows), z, z, workers);
            Matrix slopes = Matrix.Create(x.Rows, x.Rows, (i, k) => Math.Exp(-Math.Sqrt(3 * squares[i, k]) / Scale));
            Matrix products = Matrix.Lower(x.Columns);
            foreach (double[] own in weights.ToRows())
            {
                Matrix byMapped = Product.TimesTransposed(slopes, z.Transpose().ScaleColumns(own), workers);
                byMapped.Add(z.Clone().ScaleRows(Product.Apply(slopes, own)), -1);
                products.Add(Product.Gram(Product.TimesTransposed(map.Transpose(), byMapped, workers), workers));
            }

            map = Normalized(mayRotate ? RootOf(products) : DiagonalRootOf(products), x);
        }

        return map;
    }

    /// <summary>The squared error of such a regression, on the curves that it has not seen.</summary>
    public static double ErrorOn(Split split, ScoreFit all, bool mayRotate, FitProblem problem)
    {
        Matrix map = Learn(all.Subset(new Interval(0, split.Training.Count).ToArray()), mayRotate);
        Matrix errors = all.PredictHeldOut(split, KernelOn(map), retuned: null, problem, Workers.Serial).Transpose();
        Matrix measured = all.Scores.SelectColumns(new Interval(split.Training.Count, all.Curves.Count).ToArray());
        errors.ScaleColumns(split.HeldOut.RootWeights).Add(measured, -1);
        return errors.Dot(errors);
    }

    private static PartKernel KernelOn(Matrix map) =>
        new(new MappedKernel(DistanceKernel.Isotropic(KernelKind.Matern32, Scale, map.Rows), new WeightedSums(map)), Ridge, 0, 0);

    private static Matrix RootOf(Matrix products)
    {
        SymmetricEigen eigen = SymmetricEigen.Of(products, Workers.Serial);
        return eigen.Vectors.ScaleRows(Array.ConvertAll(eigen.Values, Math.Sqrt));
    }

    private static Matrix DiagonalRootOf(Matrix products) =>
        Matrix.Create(products.Rows, products.Rows, (i, j) => i == j ? Math.Sqrt(products[i, i]) : 0);

    private static Matrix Normalized(Matrix map, Matrix x)
    {
        Matrix z = Product.TimesTransposed(x, map, Workers.Serial);
        return map.Scale(1 / Math.Sqrt(z.Dot(z) / z.Rows + 1e-200));
    }
}
