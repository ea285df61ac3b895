using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace PaperTables;

internal sealed record Curve(double[] Features, double[] Points, double[] Label);

/// <summary>The paper's artificial data: y = a sin(bt + c) + dt + e, plus noise of 0.2, for t in [0, 2].</summary>
internal static class SineCurves
{
    private const double Noise = 0.2;

    private static readonly (double Low, double High)[] Ranges = [(1, 5), (1, 5), (0, 3), (-2, 2), (-3, 3)];

    public static double[] EvenPoints(int count) => Generate.LinearSpaced(count, 0, 2);

    /// <summary>Three ways of measuring the same functions: at 51 points, at every fifth of those, and at 2 to 20 random points.</summary>
    public static (Curve[] Dense, Curve[] Reduced, Curve[] Sparse) Draw(int count, Random random)
    {
        double[][] features =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Ranges.Select(range => ContinuousUniform.Sample(random, range.Low, range.High)).ToArray()),
        ];
        Curve[] dense = [.. features.Select(x => Measure(x, EvenPoints(51), random))];
        Curve[] reduced = [.. dense.Select(curve => curve with { Points = EveryFifth(curve.Points), Label = EveryFifth(curve.Label) })];
        Curve[] sparse =
        [
            .. features.Select(x => Measure(x, [.. ContinuousUniform.Samples(random, 0, 2).Take(random.Next(2, 21))], random)),
        ];
        return (dense, reduced, sparse);
    }

    private static Curve Measure(double[] x, double[] points, Random random) =>
        new(x, points, [.. points.Select(t => Normal.Sample(random, (x[0] * Math.Sin((x[1] * t) + x[2])) + (x[3] * t) + x[4], Noise))]);

    private static double[] EveryFifth(double[] values) => [.. values.Where((_, i) => i % 5 == 0)];
}
