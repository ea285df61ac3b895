using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Adds one point, curve or useless feature at each count where a fit changes course, or adds partial curves.</summary>
internal static class CliffSweep
{
    private const int Seeds = 5;
    private const double MostGrowth = 1.3;

    private static readonly SweepCase OnGrid = new(Family.All[0], Design.Random, Noise.Additive, Layout.Grid, 40, 3, 30, Seed: 0);
    private static readonly SweepCase Irregular = OnGrid with { Layout = Layout.Irregular, Runs = 50, Points = 8 };

    public static IEnumerable<string> Run(SweepOptions options)
    {
        (SweepCase Before, SweepCase After)[] steps = [.. Steps()];
        double[] growths = options.Map(options.Among(steps.Length), number =>
        {
            // The seed also says which family meets which step.
            Family family = Family.All[(number + 5 * options.Seed) % Family.All.Length];
            double MedianError(SweepCase recipe) =>
                Enumerable
                    .Range(1000 * options.Seed, Seeds)
                    .Select(seed => SweepData.Of(recipe with { Family = family, Seed = seed }))
                    .Select(data => data.ErrorOf(DefaultFit.Of(data, options.Log).Means))
                    .Median();

            (SweepCase before, SweepCase after) = steps[number];
            (double from, double to) = (MedianError(before), MedianError(after));
            string step = $"{number,3} {before with { Family = family },-48} to {after.Size,-12}";
            Console.WriteLine($"{step}{from,10:G3}{to,10:G3}{to / from,7:F2}");
            return to / from;
        });
        Console.WriteLine($"{growths.Length} steps; the error changes {growths.Min():F2} to {growths.Max():F2} times");
        return growths.All(growth => growth <= MostGrowth) ? [] : [$"no step makes the error over {MostGrowth} times larger"];
    }

    private static IEnumerable<(SweepCase, SweepCase)> Steps()
    {
        foreach (Layout layout in (Layout[])[Layout.Grid, Layout.Holes, Layout.StopsEarly])
        {
            foreach (int points in (int[])[48, 72, 128, 192, 200])
                yield return (OnGrid with { Layout = layout, Points = points }, OnGrid with { Layout = layout, Points = points + 1 });
        }

        foreach (int points in (int[])[30, 128, 129, 300])
            yield return (OnGrid with { Runs = 25, Points = points }, OnGrid with { Runs = 25, Points = points, PartialRuns = 25 });

        foreach (SweepCase start in (SweepCase[])[OnGrid with { Runs = 50 }, OnGrid with { Runs = 120 }, Irregular])
        {
            foreach (int features in (int[])[3, 25, 32, 64])
                yield return (start with { Features = features }, start with { Features = features + 1 });
        }

        foreach (int runs in (int[])[7, 9, 11, 150, 200, 249, 500])
            yield return (OnGrid with { Runs = runs }, OnGrid with { Runs = runs + 1 });
        foreach ((int runs, int features) in ((int, int)[])[(7, 3), (11, 3), (29, 3), (62, 3), (65, 33), (112, 3)])
            yield return (Irregular with { Runs = runs, Features = features }, Irregular with { Runs = runs + 1, Features = features });
        yield return (Irregular with { Points = 10 }, Irregular with { Points = 11 });
    }
}
