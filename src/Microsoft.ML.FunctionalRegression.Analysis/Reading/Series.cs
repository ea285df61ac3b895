namespace Microsoft.ML.FunctionalRegression.Analysis.Reading;

/// <summary>Values at points, which are stored one point after another.</summary>
internal sealed record Series(double[] Points, double[] Values)
{
    public static Series Empty { get; } = new([], []);

    public int Dimension => Values.Length == 0 ? 1 : Points.Length / Values.Length;

    public double Coordinate(int index, int axis) => Points[(index * Dimension) + axis];
}
