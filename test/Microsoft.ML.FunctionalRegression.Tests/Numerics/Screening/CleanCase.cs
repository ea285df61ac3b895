using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Curves;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>Curves with no gross error. The seed picks their family, design, noise and layout.</summary>
internal sealed record CleanCase(string Family, string Description, GeneratedCurves Curves)
{
    // Of three features and a point, all in [0, 1].
    private static readonly (string Name, Func<double[], double, double> Curve)[] Families =
    [
        ("smooth", Smooth),
        ("signed", (x, t) => (2 * x[0] - 1) * Math.Cos(4 * t) + (x[1] - 0.5) * t + 0.2 * x[2]),
        ("peak", (x, t) => (0.5 + x[1]) * Bump(t, 0.2 + 0.6 * x[0], 0.04 + 0.08 * x[2])),
        ("narrow peak", (x, t) => (0.5 + x[1]) * Bump(t, 0.2 + 0.6 * x[0], 0.005 + 0.01 * x[2])),
        ("line on a slope", (x, t) => 0.3 * x[2] * t + (0.5 + x[1]) * Bump(t, 0.2 + 0.6 * x[0], 0.02)),
        ("ringing", (x, t) => (1 + x[2]) * Math.Exp(-(0.5 + 4 * x[1]) * t) * Math.Cos((10 + 15 * x[0]) * t)),
        ("saturating", (x, t) => Math.Min(1, (0.2 + 3 * x[0] * x[1]) * (t + 0.4 * x[2]))),
        ("latch", (x, t) => t > 0.3 + x[0] ? 5 : 0.1 * Smooth(x, t)),
        ("floor", (x, t) => t > 0.5 + 0.6 * (x[0] + x[1]) ? -100 : -10 * t * (1 + x[2])),
        ("decay", (x, t) => Math.Pow(10, 3 * x[0] - (2 + 8 * x[1]) * t)),
        ("growth", (x, t) => Math.Exp(6 * x[0] * x[1] * t) + x[2]),
        ("front", (x, t) => (1 + x[1]) / (1 + Math.Exp((0.2 + x[0] - t) / 0.005))),
        ("threshold", (x, t) => Math.Max(0, x[0] - 0.12) * Smooth(x, t)),
        ("resonance", (x, t) => (1 + t * x[1]) / double.Hypot(1 - Math.Pow(0.5 + x[0], 2), 0.02)),
        ("gain at an edge", (x, t) => Smooth(x, t) * (x[0] > 0.88 ? 3 : 1)),
        ("gain in a window", (x, t) => Smooth(x, t) * (Math.Abs(x[0] - 0.5) < 0.06 ? 4 : 1)),
        ("waves in a window", (x, t) => Smooth(x, t) + (Math.Abs(x[1] - 0.4) < 0.08 ? 2 * Math.Sin(9 * t + x[2]) : 0)),
        ("waves in a corner", (x, t) => x[0] + x[1] > 1.5 ? 2 * Math.Cos(7 * t) : Smooth(x, t)),
    ];

    private static readonly string[] Designs = ["random", "random", "random", "factorial", "one at a time", "clusters", "category", "scan"];

    public static CleanCase Draw(int seed, int? count = null)
    {
        var random = new Random((int)(VectorComparer.Mix((ulong)seed) >> 33));
        T Pick<T>(params T[] items) => items[random.Next(items.Length)];

        (string family, Func<double[], double, double> curve) = Families[seed % Families.Length];
        string design = count is null ? Pick(Designs) : "random";
        double[][] x = Design(design, count ?? Pick(10, 14, 20, 30, 40, 60, 100, 300), Pick(3, 3, 3, 5, 8, 30, 100), random);
        string noise = Pick("no", "additive", "proportional");
        string layout = Pick("grid", "grid", "grid", "grid", "holes", "stops", "irregular");
        double[] grid = Generate.LinearSpaced(Pick(10, 15, 30, 30, 60, 150, 500), 0, 1);

        double Truth(double[] run, double t) => design == "category" && run[^1] == 1 ? 2.5 * curve(run, t) + t : curve(run, t);
        double size = Math.Sqrt(x.Average(run => Enumerable.Range(0, 40).Average(i => Math.Pow(Truth(run, i / 39.0), 2))));
        double Measure(double value) =>
            family is "latch" or "floor" && value is 5 or -100 ? value
            : noise == "additive" ? value + Normal.Sample(random, 0, 0.02 * Math.Min(size, 1))
            : noise == "proportional" ? value * Normal.Sample(random, 1, 0.05)
            : value;

        bool isSkewed = design == "random" && random.Next(3) == 0;
        Row RowOf(double[] run)
        {
            double[] points = layout == "irregular" ? [.. Uniform(random.Next(5, 25), random).Order()] : grid;
            double end = layout == "stops" && random.Next(2) == 0 ? 0.3 + 0.7 * random.NextDouble() : 1;
            bool IsMeasured(double t) => t <= end && (layout != "holes" || random.NextDouble() > 0.15);
            double[] values = [.. points.Select(t => IsMeasured(t) ? Measure(Truth(run, t)) : double.NaN)];
            return new Row(design == "scan" ? run[..1] : isSkewed ? [.. run.Select(Skew)] : run, points, values);
        }

        var curves = new GeneratedCurves([.. x.Select(RowOf)], layout == "irregular" ? null : grid);
        string shape = $"{x.Length} x {curves.FeatureCount}{(isSkewed ? " skewed" : "")}, {layout} {curves.Grid?.Length}";
        return new CleanCase(family, $"{seed}: {family}, {design}, {shape}, {noise} noise", curves);
    }

    public static double Smooth(double[] x, double t) => 1.2 + x[0] * Math.Sin(3 * t + 2 * x[1]) + 0.5 * x[2] * t;

    private static double Bump(double t, double place, double width) => Math.Exp(-Math.Pow((t - place) / width, 2));

    private static double[] Uniform(int length, Random random) => [.. Enumerable.Range(0, length).Select(_ => random.NextDouble())];

    // Log-spaced over five decades, Pareto, and Cauchy.
    private static double Skew(double share, int feature) =>
        (feature % 3) switch
        {
            0 => Math.Pow(10, 5 * share),
            1 => 1 / (1 - share),
            _ => Math.Tan(Math.PI * (share - 0.5)),
        };

    private static double[][] Design(string name, int count, int features, Random random)
    {
        double[][] Runs(int runs, Func<int, double[]> run) => [.. Enumerable.Range(0, runs).Select(run)];
        double[] Vector(int length, Func<int, double> entry) => [.. Enumerable.Range(0, length).Select(entry)];

        int levels = random.Next(2, 5);
        int factors = levels == 2 ? random.Next(3, 6) : 3;
        double Level(int level) => level % levels / (levels - 1.0);
        double[][] centers = Runs(Math.Max(4, count / 5), _ => Uniform(features, random));
        return name switch
        {
            "factorial" =>
            [
                .. Runs((int)Math.Pow(levels, factors), i => Vector(factors, j => Level(i / (int)Math.Pow(levels, j)))),
                Vector(factors, _ => 0.5),
            ],
            "one at a time" => Runs(Math.Min(features, 8) * levels, i =>
                Vector(Math.Min(features, 8), j => j == i / levels ? Level(i) : 0.45)
            ),
            "clusters" => Runs(count, i => Vector(features, j => centers[i % centers.Length][j] + 0.002 * random.NextDouble())),
            "category" => Runs(count, i => [.. Uniform(features, random), i < levels - 1 ? 1 : 0]),
            "scan" => Runs(count, i => [i / (count - 1.0), 0.5, 0.5]),
            _ => Runs(count, _ => Uniform(features, random)),
        };
    }
}
