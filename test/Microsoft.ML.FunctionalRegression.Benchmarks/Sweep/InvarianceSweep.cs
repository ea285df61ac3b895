namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Fits a case again with its rows and columns shuffled and in other units, which should change nothing.</summary>
internal static class InvarianceSweep
{
    private const double MostShareOfError = 0.01;

    // One case in this many, which shares no factor with the counts of families and designs.
    private const int Stride = 7;

    public static IEnumerable<string> Run(SweepOptions options)
    {
        double[] moves = options.Map(options.Among(SweepCase.Count / Stride), turn =>
        {
            SweepCase recipe = SweepCase.Numbered(turn * Stride, options.Seed);
            SweepData data = SweepData.Of(recipe);
            double[][] means = DefaultFit.Of(data, options.Log).Means;
            double move = SweepData.Distance(means, Rearranged(data, new Draws((ulong)recipe.Seed), options)) / data.ErrorOf(means);
            Console.WriteLine($"{turn,3} {recipe,-54}{move,10:G2}");
            return move;
        });
        Console.WriteLine($"{moves.Length} cases; predictions move by at most {moves.Max():G2} of the error");
        return moves.All(move => move < MostShareOfError) ? [] : [$"order and units move predictions by under {MostShareOfError:P0}"];
    }

    // The predictions of the changed data, brought back to the order and the unit of the first.
    private static double[][] Rearranged(SweepData data, Draws draws, SweepOptions options)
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
        double[][] means = DefaultFit.Of(changed, options.Log).Means;
        return Array.ConvertAll(means, row => Array.ConvertAll(places, place => row[place] / LabelUnit));
    }
}
