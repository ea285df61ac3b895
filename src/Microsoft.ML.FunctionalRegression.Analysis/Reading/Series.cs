namespace Microsoft.ML.FunctionalRegression.Analysis.Reading;

/// <summary>Values at points, which are stored one point after another.</summary>
internal sealed record Series(double[] Points, double[] Values)
{
    public static Series Empty { get; } = new([], []);

    public int Dimension => Values.Length == 0 ? 1 : Points.Length / Values.Length;

    public double Coordinate(int index, int axis) => Points[(index * Dimension) + axis];

    /// <summary>Allows for the rounding of points that were written as text or kept in Single.</summary>
    public bool HasPointsOf(Series other)
    {
        if (Values.Length != other.Values.Length || Points.Length != other.Points.Length)
            return false;
        if (Points.AsSpan().SequenceEqual(other.Points))
            return true;

        double tolerance = 1e-6 * (Points.Max() - Points.Min());
        return Points.Zip(other.Points).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance);
    }
}
