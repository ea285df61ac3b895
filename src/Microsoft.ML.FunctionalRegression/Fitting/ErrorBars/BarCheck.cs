namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// Finds whether error bars are too small. Held-out errors are noise, whose variance is c times the bar's square, plus the model's own
/// error, which does not know the bars. So c is a slope, in a regression of squared errors on both.
/// </summary>
internal static class BarCheck
{
    // Bars that are right but for this factor are not worth a warning, and neither is an excess within this many standard errors.
    private const double TolerableFactor = 1.5;
    private const double ChanceErrors = 3;
    private const int Reweightings = 20;

    /// <summary>The factor by which the bars are clearly too small, or null.</summary>
    /// <param name="errors">The held-out errors.</param>
    /// <param name="typical">The bar that their relative noise is in units of.</param>
    /// <param name="differ">Whether the bars differ.</param>
    public static double? Shortfall(RunErrors[] errors, double typical, bool differ)
    {
        Square[] squares = [.. errors.SelectMany(run => differ ? OfValues(run, typical) : OfSteps(run, typical))];
        if (squares.Length == 0)
            return null;

        // Squares scatter in proportion to their mean, so each is weighed by the inverse square of its fitted value.
        (double ofBar, double ofModel, double variance) = (squares.Average(square => square.Value), 0, 0);
        for (int step = 0; step < Reweightings && ofBar > 0; step++)
        {
            (double bb, double bm, double mm, double by, double my) = (0, 0, 0, 0, 0);
            foreach ((double value, double bar, double model) in squares)
            {
                double weight = Math.Pow((ofBar * bar) + (ofModel * model), -2);
                (bb, bm, mm) = (bb + (weight * bar * bar), bm + (weight * bar * model), mm + (weight * model * model));
                (by, my) = (by + (weight * bar * value), my + (weight * model * value));
            }

            double determinant = (bb * mm) - (bm * bm);
            ofModel = Math.Max(0, ((bb * my) - (bm * by)) / determinant);
            (ofBar, variance) = ((by - (bm * ofModel)) / bb, 2 * mm / determinant);
        }

        bool isClear = ofBar > TolerableFactor * TolerableFactor && ofBar - (ChanceErrors * Math.Sqrt(variance)) > 1;
        return isClear ? Math.Sqrt(ofBar) : null;
    }

    private static IEnumerable<Square> OfValues(RunErrors run, double typical) =>
        run.Errors.Zip(run.Noise ?? [], (error, noise) => new Square(Math.Pow(error / typical, 2), noise, Model: 1));

    /// <summary>Equal bars cannot tell the two apart, but neighbours can: the model's error changes little between them.</summary>
    private static IEnumerable<Square> OfSteps(RunErrors run, double typical)
    {
        (double[] Point, double Error)[] values =
        [
            .. run.Points.Chunk(run.Points.Length / run.Errors.Length)
                .Zip(run.Errors)
                .Where(value => !double.IsNaN(value.Second))
                .OrderBy(value => value.First[0]),
        ];
        return from lag in (int[])[1, 2]
               from pair in values.Zip(values.Skip(lag))
               let gap = MathNet.Numerics.Distance.Euclidean(pair.First.Point, pair.Second.Point)
               select new Square(Math.Pow((pair.First.Error - pair.Second.Error) / typical, 2) / 2, Bar: 1, gap);
    }

    /// <summary>A squared error in units of the typical bar's, and what the bars and the model's own error each contribute to it.</summary>
    private sealed record Square(double Value, double Bar, double Model);
}
