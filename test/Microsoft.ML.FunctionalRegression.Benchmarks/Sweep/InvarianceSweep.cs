namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Fits a case again with its rows and columns shuffled and in other units, which should change nothing.</summary>
internal static class InvarianceSweep
{
    private const double MostShareOfError = 0.01;

    // Of the labels' spread. An exact fit's error is rounding, which any change of order changes altogether.
    private const double Rounding = 1e-6;

    // One case in this many, which shares no factor with the counts of families and designs.
    private const int Stride = 7;

    public static IEnumerable<string> Run(SweepOptions options)
    {
        double[] moves = options.Map(options.Among(SweepCase.Count / Stride), turn =>
        {
            SweepCase recipe = SweepCase.Numbered(turn * Stride, options.Seed);
            SweepData data = SweepData.Of(recipe);
            double[][] means = DefaultFit.Of(data, options.Log).Means;
            double error = Math.Max(data.ErrorOf(means), Rounding * data.Spread);
            double move = SweepData.Distance(means, Rearrangement.Predict(data, new Draws((ulong)recipe.Seed), options.Log)) / error;
            Console.WriteLine($"{turn,3} {recipe,-54}{error / data.Spread,10:G2}{move,10:G2}");
            return move;
        });
        Console.WriteLine($"{moves.Length} cases; predictions move by at most {moves.Max():G2} of the error");
        return moves.All(move => move < MostShareOfError) ? [] : [$"order and units move predictions by under {MostShareOfError:P0}"];
    }
}
