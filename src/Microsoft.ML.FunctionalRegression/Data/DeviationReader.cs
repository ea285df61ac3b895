using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>
/// Reads the standard deviation of each of a row's values, from a column laid out like the label or with one number a row.
/// </summary>
internal sealed class DeviationReader(DataViewRow row, DataViewSchema.Column column)
{
    private readonly NumericReader _numbers = NumericReader.Open(row, column);

    /// <summary>One for each value. Where a value is not measured, its deviation may be anything.</summary>
    public double[] Read(ReadOnlySpan<double> values)
    {
        if (!values.ContainsAnyExcept(double.NaN))
            return new double[values.Length];
        ReadOnlySpan<double> given = _numbers.Read();
        double[] bars = column.Size() == 1 ? MatrixArithmetic.Repeat(given[0], values.Length) : given.ToArray();
        if (bars.Length != values.Length)
            throw row.Error($"has {values.Length} values, but {bars.Length} standard deviations in column '{column.Name}'.");
        for (int i = 0; i < bars.Length; i++)
        {
            if (!double.IsNaN(values[i]) && bars[i] is not (>= 0 and < double.PositiveInfinity))
                throw row.Error(
                    Invariant($"has {bars[i]} at slot {i} of column '{column.Name}'. ")
                        + "The standard deviation of a measured value must be a finite number, zero or more."
                );
        }

        return bars;
    }
}
