using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Studies;

/// <summary>
/// A generated laboratory. A run gives a spectrum with one peak, whose height, place and width follow its features, or it fails. The aim
/// is the highest peak in a window of places, or the narrowest peak above some height, and the best run is on that requirement's edge.
/// </summary>
internal sealed class Laboratory
{
    private const double Noise = 0.01;

    private readonly Func<double[], double>[] _shares;
    private readonly Func<double[], double> _risk;
    private readonly double _mostRisk;

    public Laboratory(int seed)
    {
        var random = new Random(seed);
        FeatureCount = 4 + (seed % 5);
        SeeksHeight = seed % 2 == 0;
        double[][] sample = [.. Enumerable.Range(0, 4000).Select(_ => Draw(random))];
        _shares = [Surface(random, sample, bowl: -1), Surface(random, sample, bowl: 0.2), Surface(random, sample, bowl: 1)];
        _risk = Surface(random, sample, bowl: 0.3);
        static double Quantile(IEnumerable<double> values, double share) => values.Order().ElementAt((int)(share * 3999));
        _mostRisk = Quantile(sample.Select(_risk), 0.8);

        // The requirement rules out the run that would be best without it.
        (Low, High) = (double.NegativeInfinity, double.PositiveInfinity);
        double free = Bounded(Climb(sample, random));
        double[] all = [.. sample.Select(Bounded)];
        double side = free > Quantile(all, 0.5) ? 0.15 : 0.65;
        (Low, High) = SeeksHeight ? (Quantile(all, side), Quantile(all, side + 0.2)) : (Math.Max(Quantile(all, 0.7), free + 0.05), High);
        Low = Math.Min(Low, Quantile(all, 0.9));
        Optimum = Score(Climb(sample, random));
        Worst = sample.Min(Aim);
    }

    public static double[] Grid { get; } = Generate.LinearSpaced(151, 400, 700);

    public int FeatureCount { get; }

    public bool SeeksHeight { get; }

    public double Low { get; }

    public double High { get; }

    public double Optimum { get; }

    /// <summary>What a campaign scores if none of its runs counts.</summary>
    public double Worst { get; }

    public string[] Requirements => SeeksHeight ? [$"peakAt>={Low}", $"peakAt<={High}"] : [$"peak>={Low}"];

    public double[] Draw(Random random) => [.. Enumerable.Range(0, FeatureCount).Select(_ => random.NextDouble())];

    public bool Fails(double[] run) => _risk(run) > _mostRisk;

    public double Aim(double[] run) => SeeksHeight ? Height(run) : -Width(run);

    public double Bounded(double[] run) => SeeksHeight ? Place(run) : Height(run);

    public double Score(double[] run) => !Fails(run) && Bounded(run) >= Low && Bounded(run) <= High ? Aim(run) : double.NegativeInfinity;

    public Curve Measure(double[] run, Random random)
    {
        (double height, double place, double width) = (Height(run), Place(run), Width(run));
        double At(double t) => Normal.Sample(random, height * Math.Pow(16, -Math.Pow((t - place) / width, 2)), Noise);
        return new(run, Array.ConvertAll(Grid, At), []);
    }

    private double Height(double[] run) => 0.4 + (1.6 * _shares[0](run));

    private double Place(double[] run) => 480 + (140 * _shares[1](run));

    private double Width(double[] run) => 20 + (50 * _shares[2](run));

    /// <summary>A bowl, a slope and a ripple, with features of unequal importance, scaled to run from 0 to 1.</summary>
    private Func<double[], double> Surface(Random random, double[][] sample, double bowl)
    {
        (double[] center, double[] slope, double[] wave) = (Draw(random), Draw(random), Draw(random));
        double[] importance = Array.ConvertAll(Draw(random), share => Math.Pow(5, -share));
        double Raw(double[] run) =>
            run.Select((x, i) => importance[i] * ((2 * bowl * Math.Pow(x - center[i], 2)) + ((slope[i] - 0.5) * x))).Sum()
            + (0.1 * Math.Sin(run.Select((x, i) => 8 * importance[i] * (wave[i] - 0.5) * x).Sum() + (6 * wave[0])));
        (double low, double high) = (sample.Min(Raw), sample.Max(Raw));
        return run => (Raw(run) - low) / (high - low);
    }

    private double[] Climb(double[][] sample, Random random)
    {
        double[] From(double[] best)
        {
            for (int step = 0; step < 6000; step++)
            {
                double reach = 0.2 * Math.Pow(0.01, step / 6000.0);
                double[] next = Array.ConvertAll(best, x => Math.Clamp(Normal.Sample(random, x, reach), 0, 1));
                best = Score(next) > Score(best) ? next : best;
            }

            return best;
        }

        return sample.OrderByDescending(Score).Take(3).Select(From).MaxBy(Score)!;
    }
}
