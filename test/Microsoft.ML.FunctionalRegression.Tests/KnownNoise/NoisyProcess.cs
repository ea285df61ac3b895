using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Tests.KnownNoise;

/// <summary>
/// Runs of one draw from a known Gaussian process, each value with its own noise of 0.01 to 0.3, and the exact posterior.
/// </summary>
internal sealed class NoisyProcess
{
    public static readonly double[] Grid = [.. Enumerable.Range(0, 12).Select(i => i / 11.0)];

    private const int Waves = 300;
    private static readonly double[] Lengths = [0.7, 0.7, 0.35];

    private readonly Random _random;
    private readonly (double[] Frequency, double Phase)[] _waves;

    public NoisyProcess(int seed)
    {
        _random = new Random(seed);
        _waves =
        [
            .. Enumerable.Range(0, Waves)
                .Select(_ => (Array.ConvertAll(Lengths, length => Noise(1 / length)), 2 * Math.PI * _random.NextDouble())),
        ];
    }

    public double Truth(double[] x, double t) =>
        Math.Sqrt(2.0 / Waves)
            * _waves.Sum(wave => Math.Cos((wave.Frequency[0] * x[0]) + (wave.Frequency[1] * x[1]) + (wave.Frequency[2] * t) + wave.Phase));

    /// <param name="count">How many runs.</param>
    /// <param name="onGrid">Whether they share their points.</param>
    /// <param name="actualNoise">The noise that a value with this bar really has; by default, the bar.</param>
    /// <param name="bar">One bar for all values, in place of those that differ.</param>
    public Run[] Runs(int count, bool onGrid, Func<double, double> actualNoise = null, double? bar = null) =>
        [
            .. Enumerable.Range(0, count).Select(_ =>
            {
                double[] x = [_random.NextDouble(), _random.NextDouble()];
                double[] points = onGrid ? Grid : [.. Grid.Select(_ => _random.NextDouble())];
                double[] bars = [.. points.Select(_ => bar ?? 0.01 * Math.Pow(30, _random.NextDouble()))];
                double[] values = [.. points.Select((t, i) => Truth(x, t) + Noise(actualNoise?.Invoke(bars[i]) ?? bars[i]))];
                return new Run { Features = x, Points = points, Label = values, Sd = bars };
            }),
        ];

    /// <summary>The error against the truth, on the grid, at new features.</summary>
    public double ErrorOf(Func<double[], double[]> predict)
    {
        var random = new Random(0);
        IEnumerable<double[]> features = Enumerable.Range(0, 100).Select(_ => new[] { random.NextDouble(), random.NextDouble() });
        return Math.Sqrt(features.SelectMany(x => predict(x).Zip(Grid, (mean, t) => Math.Pow(mean - Truth(x, t), 2))).Average());
    }

    public static Func<double[], double[]> Exact(Run[] runs)
    {
        double[][] places = [.. runs.SelectMany(run => run.Points.Select(t => (double[])[.. run.Features, t]))];
        double[] bars = [.. runs.SelectMany(run => run.Sd)];
        static double Kernel(double[] one, double[] other) =>
            Math.Exp(-Lengths.Select((length, d) => Math.Pow((one[d] - other[d]) / length, 2)).Sum() / 2);

        Vector<double> weights = Matrix<double>
            .Build.Dense(places.Length, places.Length, (i, j) => Kernel(places[i], places[j]) + (i == j ? bars[i] * bars[i] : 0))
            .Cholesky()
            .Solve(Vector<double>.Build.DenseOfEnumerable(runs.SelectMany(run => run.Label)));
        return x => Array.ConvertAll(Grid, t => places.Select((place, i) => weights[i] * Kernel(place, [.. x, t])).Sum());
    }

    private double Noise(double size) => Normal.Sample(_random, 0, size);

    public sealed class Run
    {
        public double[] Features { get; set; }

        public double[] Points { get; set; }

        public double[] Label { get; set; }

        public double[] Sd { get; set; }
    }
}
