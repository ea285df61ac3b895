namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>Cholesky factors of small matrices that are given entry by entry.</summary>
internal static class Factors
{
    /// <summary>The diagonal is raised a little if rounding calls for it.</summary>
    public static Cholesky Of(int order, Func<int, int, double> entry) => Cholesky.Factor(_ => Lower(order, entry), Workers.Serial);

    private static Matrix Lower(int order, Func<int, int, double> entry)
    {
        Matrix lower = Matrix.Lower(order);
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
                lower[i, j] = entry(i, j);
        }

        return lower;
    }
}
