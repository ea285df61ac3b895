namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>The same data with rows, features and points shuffled, and each in other units.</summary>
internal static class Rearrangement
{
    /// <summary>The predictions of the changed data, brought back to the order and the unit of the first.</summary>
    public static double[][] Predict(SweepData data, Draws draws, Action<string>? log = null)
    {
        const double LabelUnit = 37.3;
        static double InPointUnit(double point) => 400 + 273.1 * point;
        double InFeatureUnit(double value, int feature) => Math.Pow(10, 8 * draws.For("unit").Uniform(feature) - 4) * (value + feature % 3);

        int[] features = draws.For("features").Shuffled(data.Train[0].Features.Length);
        int[] points = draws.For("columns").Shuffled(data.Train[0].Label.Length);
        Curve Change(Curve curve) =>
            new(
                Array.ConvertAll(features, j => InFeatureUnit(curve.Features[j], j)),
                Array.ConvertAll(points, j => LabelUnit * curve.Label[j]),
                data.Grid is null ? Array.ConvertAll(points, j => InPointUnit(curve.Points[j])) : []
            );

        SweepData changed = data with
        {
            Train = Array.ConvertAll(draws.For("runs").Shuffled(data.Train.Length), run => Change(data.Train[run])),
            Test = Array.ConvertAll(data.Test, Change),
            Grid = data.Grid is { } grid ? Array.ConvertAll(points, j => InPointUnit(grid[j])) : null,
        };
        int[] places = [.. Enumerable.Range(0, points.Length).OrderBy(place => points[place])];
        double[][] means = DefaultFit.Of(changed, log).Means;
        return Array.ConvertAll(means, row => Array.ConvertAll(places, place => row[place] / LabelUnit));
    }
}
