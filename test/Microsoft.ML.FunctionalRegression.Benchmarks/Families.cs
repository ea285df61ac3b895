using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Benchmarks;

/// <summary>Seeded curves, generated afresh on each pass so that a million of them need no memory.</summary>
internal static class Families
{
    /// <summary>The paper's a sin(bt + c) + dt + e with noise of 0.2: on its grid of 51 points, or at 2 to 20 random ones.</summary>
    public static IEnumerable<Curve> Sines(int count, int seed, bool irregular = false)
    {
        var random = new Random(seed);
        double[] grid = MathNet.Numerics.Generate.LinearSpaced(51, 0, 2);
        double Uniform(double low, double high) => double.Lerp(low, high, random.NextDouble());
        for (int row = 0; row < count; row++)
        {
            double[] x = [Uniform(1, 5), Uniform(1, 5), Uniform(0, 3), Uniform(-2, 2), Uniform(-3, 3)];
            double[] points = irregular ? [.. Enumerable.Range(0, random.Next(2, 21)).Select(_ => Uniform(0, 2))] : grid;
            yield return new Curve(
                x,
                Array.ConvertAll(points, t => Normal.Sample(random, x[0] * Math.Sin(x[1] * t + x[2]) + x[3] * t + x[4], 0.2)),
                irregular ? points : []
            );
        }
    }

    /// <summary>
    /// The shape of the paper's densities of states: 580 descriptors of a mixture of 94 components, and 470 points of shifting
    /// peaks.
    /// </summary>
    public static IEnumerable<Curve> Mixtures(int count, int seed)
    {
        Random table = new(0),
            random = new(seed);
        double[][] properties = [.. Enumerable.Range(0, 94).Select(_ => Enumerable.Range(0, 58).Select(_ => table.NextDouble()).ToArray())];
        double[][] descriptors =
        [
            .. properties.Select(own => Enumerable.Range(0, 580).Select(i => Math.Exp(-Math.Pow(9 * own[i / 10] - i % 10, 2))).ToArray()),
        ];
        for (int row = 0; row < count; row++)
        {
            (int Component, double Amount)[] parts =
            [
                .. Enumerable.Range(0, random.Next(2, 5)).Select(_ => (random.Next(94), 0.2 + random.NextDouble())),
            ];
            double total = parts.Sum(part => part.Amount);
            double Mean(Func<int, double> value) => parts.Sum(part => part.Amount * value(part.Component)) / total;
            double shift = Mean(component => properties[component][0]);
            yield return new Curve(
                [.. Enumerable.Range(0, 580).Select(i => Mean(component => descriptors[component][i]))],
                [
                    .. Enumerable
                        .Range(0, 470)
                        .Select(j =>
                            Normal.Sample(
                                random,
                                Mean(component =>
                                    Math.Exp(-Math.Pow((j / 470.0 - 0.6 * properties[component][1] - 0.4 * shift) / 0.06, 2))
                                ),
                                0.02
                            )
                        ),
                ],
                []
            );
        }
    }
}
