using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The stretch of each coordinate over which the training curves were measured, as far as a model's nodes tell.</summary>
/// <param name="predictor">The model.</param>
/// <param name="isGrid">Whether the curves shared their points.</param>
/// <param name="alsoWithin">Further points of the range, in the data's units.</param>
internal sealed class TrainingRange(Predictor predictor, bool isGrid, IReadOnlyList<double> alsoWithin)
{
    // Irregular curves seldom reach the very ends of the range that they are drawn from.
    private const double IrregularMargin = 0.01;

    // Points may come in single precision.
    private const double Rounding = 2e-7;

    private Scaling Units => predictor.Units.Points;

    private Axis[] Axes => field ??= Measure();

    /// <summary>A sentence on the first coordinate that leaves the range, or null if none does.</summary>
    /// <param name="points">In the model's units, one a row.</param>
    public string? DescribeBeyond(Matrix points)
    {
        for (int j = 0; j < Axes.Length; j++)
        {
            Axis axis = Axes[j];
            double farthest = axis.Low;
            for (int i = 0; i < points.Rows; i++)
                farthest = axis.DistanceTo(points[i, j]) > axis.DistanceTo(farthest) ? points[i, j] : farthest;
            if (axis.DistanceTo(farthest) > axis.Margin)
                return Describe(j, farthest);
        }

        return null;
    }

    private string Describe(int coordinate, double farthest)
    {
        // Ten digits of the largest number leave out the rounding of the change of units.
        double[] scaled = [Axes[coordinate].Low, Axes[coordinate].High, farthest];
        double[] values = Array.ConvertAll(scaled, value => Units.Offsets[coordinate] + value / Units.Factors[coordinate]);
        double negligible = 1e-10 * values[..2].Max(Math.Abs);
        values = Array.ConvertAll(values, value => Math.Abs(value) < negligible ? 0 : value);
        string which = Axes.Length > 1 ? $" in t{coordinate + 1}" : "";
        string range = Invariant($"{values[0]:G10} to {values[1]:G10}");
        return Invariant($"Some points lie beyond the training range{which}, {range}, as far as {values[2]:G10}.");
    }

    private Axis[] Measure()
    {
        Nodes nodes = (predictor.Uncertainty as CalibratedUncertainty)?.Nodes ?? predictor.Mean.Main.Nodes;
        double[][] points = [.. nodes.Points.ToRows(), .. Units.Apply([.. alsoWithin]).Chunk(Units.Dimension)];
        Axis Along(int j)
        {
            (double low, double high) = (points.Min(point => point[j]), points.Max(point => point[j]));
            double size = Math.Abs(Units.Offsets[j] * Units.Factors[j]) + Math.Max(-low, high);
            return new Axis(low, high, Rounding * size + (isGrid ? 0 : IrregularMargin * (high - low)));
        }

        return [.. Enumerable.Range(0, Units.Dimension).Select(Along)];
    }

    private sealed record Axis(double Low, double High, double Margin)
    {
        public double DistanceTo(double value) => Math.Max(0, Math.Max(Low - value, value - High));
    }
}
