namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>
/// How a search sees its data. Without noise, a likelihood is so badly conditioned that the last bit of one sum can send the search to
/// another optimum. So its numbers are rounded, and its dimensions put in an order of their own, and then the same data in another
/// order or other units give it the very same bits. The fit itself uses the data as they are.
/// </summary>
internal static class CanonicalRows
{
    // In standard deviations: far below the least noise that a ridge stands for, and far above the rounding of a change of units.
    private const int Bits = 26;

    public static double Round(double value) => Math.ScaleB(Math.Round(Math.ScaleB(value, Bits)), -Bits);

    public static Matrix Round(Matrix values) => Matrix.Create(values.Rows, values.Columns, (i, j) => Round(values[i, j]));

    /// <summary>One row of the domain.</summary>
    public static double[] Of(double[] row, KernelDomain domain) => Array.ConvertAll(domain.Order, j => Round(row[j]));

    /// <summary>The kernel, for rows in that form.</summary>
    public static Kernel KernelOf(KernelOptions options, KernelDomain domain, string name, double linearWeight)
    {
        double[]? InOrder(IReadOnlyList<double>? values) =>
            domain.PerDimension(values, name) is { } all ? Array.ConvertAll(domain.Order, j => all[j]) : null;

        Bend[] ranges = Array.ConvertAll(domain.Order, j => new Bend(Round(domain.Ranges[j].Low), Round(domain.Ranges[j].High), 0));
        var ordered = new KernelOptions(options.Kind, InOrder(options.Scale) ?? [])
        {
            Bend = InOrder(options.Bend),
            Period = options.Period,
        };
        return (domain with { Ranges = ranges }).Create(ordered, name, linearWeight);
    }
}
