namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>A linear fit ŷ = S y ignores a hole exactly when the value put there leaves no residual: (I − S_mm) y_m = S_mo y_o.</summary>
internal static class HoleFiller
{
    private const double Tolerance = 1e-10;

    // With no preconditioner, the first guesses are only improved on.
    private const double RoughTolerance = 1e-4;
    private const int RoughIterations = 150;

    /// <param name="curves">Curves with holes.</param>
    /// <param name="imputer">Gives the first guesses.</param>
    /// <param name="residuals">
    /// From weighted values with one row a point, which it may overwrite, to residuals with one row a curve.
    /// </param>
    /// <param name="context">The fit.</param>
    /// <param name="withinCurve">Roughly the entry of I − S for one curve and two of its points, to precondition with.</param>
    /// <param name="isRough">Whether the first guesses are only to be improved on.</param>
    public static ScaledCurves Fill(
        ScaledCurves curves,
        OwnCurveImputer imputer,
        Func<Matrix, Matrix> residuals,
        FitContext context,
        Func<int, int, int, double>? withinCurve = null,
        bool isRough = false
    )
    {
        (int Curve, int[] Points)[] holes =
        [
            .. curves.Select((curve, i) => (i, Points: OwnCurveImputer.Holes(curve))).Where(entry => entry.Points.Length > 0),
        ];
        (int Curve, int Point)[] places = [.. holes.SelectMany(entry => entry.Points.Select(point => (entry.Curve, point)))];
        Cholesky[] blocks = withinCurve is null
            ? []
            : Array.ConvertAll(holes, entry => FactorOver(entry.Points, (j, k) => withinCurve(entry.Curve, j, k)));

        double[] AtHoles(Matrix values)
        {
            Matrix all = residuals(values);
            return [.. places.Select(place => all[place.Curve, place.Point])];
        }

        double[] Apply(double[] values)
        {
            var sparse = new Matrix(curves.RequiredGrid.Count, curves.Count);
            for (int i = 0; i < places.Length; i++)
                sparse[places[i].Point, places[i].Curve] = values[i];
            return AtHoles(sparse);
        }

        double[] Precondition(double[] values)
        {
            double[] solved = [.. values];
            for (int block = 0, start = 0; block < blocks.Length; start += blocks[block++].Order)
                blocks[block].Solve(values.AsSpan(start, blocks[block].Order)).CopyTo(solved, start);
            return solved;
        }

        ScaledCurves filled = imputer.Fill(curves).Map(curve => curve.With([.. curve.Values]));
        IterationResult result = ConjugateGradient.Solve(
            Apply,
            Precondition,
            AtHoles(GridValues.Weighted(filled, context.Workers)),
            isRough ? RoughTolerance : Tolerance,
            isRough ? RoughIterations : context.Settings.MaximumIterations
        );

        // Tiny ridges put the tolerance below rounding error, which is no cause for alarm.
        context.WarnUnlessConverged(result with { Converged = isRough || result.Residual < 1e-4 }, "Filling the holes in the grid");
        for (int i = 0; i < places.Length; i++)
            filled[places[i].Curve].Values[places[i].Point] -= result.Solution[i] / curves.RootWeights[places[i].Curve];
        return filled;
    }

    private static Cholesky FactorOver(int[] points, Func<int, int, double> entry)
    {
        Matrix block = Matrix.Create(points.Length, points.Length, (j, k) => entry(points[j], points[k]));
        return Cholesky.Factor(_ => block.DiagonalBlock(new Interval(0, points.Length)).AddToDiagonal(1e-6), Workers.Serial);
    }
}
