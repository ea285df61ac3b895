namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Curves with a known truth, as a function of three settings a, b, c and a point t, all between 0 and 1.</summary>
internal sealed record Family(string Name, Func<double, double, double, double, double> Truth)
{
    public static Family[] All { get; } =
    [
        new("peak", (a, b, c, t) => (0.6 + b) * Bell(t, 0.25 + 0.5 * a, 0.04 + 0.07 * c)),
        new("ringing", (a, b, c, t) => (1 + c) * Math.Exp(-(1 + 3 * b) * t) * Math.Cos((12 + 8 * a) * t)),
        new("saturating", (a, b, c, t) => Math.Min(5, c + (4 + 9 * a) * Math.Pow(t, 1 + b))),
        new("decay", (a, b, c, t) => Math.Pow(10, 1.5 * b) * (Math.Exp(-(6 + 14 * a) * t) + 1e-7 * (1 + c))),
        new("signed", (a, b, c, t) => a + b * (1 - t * t) + c * (1 + t) - 0.6),
        new("regime", (a, b, c, t) => 1 + b * t + 0.3 * c * Math.Sin(5 * t) + (a > 0.75 ? 2 * Bell(t, 0.6, 0.25) : 0)),
        new("step", (a, b, c, t) => 0.5 * c + (t > 0.3 + 0.4 * a ? 1 + b : 0)),
        new("wave", (a, b, c, t) => 2 + (0.3 + a) * Math.Sin(4 * t + 2 * b) + 0.6 * c * t),
        new("growth", (a, b, c, t) => (1 + 2 * c) / (1 + Math.Exp(-(8 + 12 * b) * (t - 0.3 - 0.4 * a)))),
        new("resonance", (a, b, c, t) => (1 + c) * Resonance((0.2 + 1.8 * t) / (0.8 + 0.4 * a), 0.08 + 0.2 * b)),
        new("power-law", (a, b, c, t) => Math.Pow(10, 4 - 7 * t) * (0.2 + (0.5 + b) * Bell(t, 0.3 + 0.4 * a, 0.2 + 0.2 * c))),
        new("onset", (a, b, c, t) => (1 + b) * Math.Pow(Math.Max(0, t - 0.2 - 0.5 * a), 1 + c)),
        new("offset", (a, b, c, t) => 300 + 5 * Math.Cos(6 * t) + 2 * a * b + Math.Sin(3 * c) * Bell(t, 0.4, 0.15)),
        new("line", (a, b, c, t) => (0.6 + 0.4 * b) * Line(t, 0.2 + 0.45 * a + 0.15 * a * c, 0.01 + 0.008 * c)),
        new("two-peaks", (a, b, c, t) => Bell(t, 0.15 + 0.25 * a, 0.025) + (0.4 + 0.8 * c) * Bell(t, 0.6 + 0.25 * b, 0.02 + 0.015 * a)),
        new("front", (a, b, c, t) => 0.3 * c * t + (0.7 + 0.5 * b) / (1 + Math.Exp((0.2 + 0.4 * a + 0.2 * a * b - t) / 0.006))),
        new("sums", (a, b, c, t) => Math.Sin(3 * t + 6 * a) + 2 * b * b * Math.Cos(5 * t) + Bell(t, b, 0.4)) { ActsThroughSums = true },
    ];

    /// <summary>Further shapes that move, which only the check of aligned members draws.</summary>
    public static Family[] Moving { get; } =
    [
        new("dip", (a, b, c, t) => 1 + (0.3 + c) * t - (0.4 + 0.3 * b) * Line(t, 0.2 + 0.6 * a, 0.012 + 0.006 * b)),
        new("crossing", (a, b, c, t) => Bell(t, 0.2 + 0.6 * a, 0.03) + (0.5 + 0.3 * c) * Bell(t, 0.2 + 0.6 * b, 0.02)),
        new("leaving", (a, b, c, t) => (0.6 + 0.4 * b) * Line(t, 0.4 + 0.75 * a, 0.015 + 0.01 * c)),
        new("beside-fixed", (a, b, c, t) => (1 + c) * Bell(t, 0.12, 0.04) + (0.5 + 0.3 * b) * Line(t, 0.35 + 0.5 * a, 0.015)),
    ];

    /// <summary>Whether a and b are two weighted sums of all the features. Otherwise a, b and c are the first three.</summary>
    public bool ActsThroughSums { get; init; }

    public static Family Named(string name) => All.Concat(Moving).Single(family => family.Name == name);

    public double At(double[] features, double point)
    {
        if (!ActsThroughSums)
            return Truth(features[0], features[1], features[2], point);

        double Sum(int which) =>
            0.5 + features.Select((x, j) => Math.Sin(which * (j + 1.3) * (j + 2)) * (x - 0.5)).Sum() / Math.Sqrt(features.Length);
        return Truth(Sum(1), Sum(2), 0, point);
    }

    private static double Line(double t, double center, double halfWidth) => 1 / (1 + Math.Pow((t - center) / halfWidth, 2));

    private static double Bell(double t, double center, double width) => Math.Exp(-Math.Pow((t - center) / width, 2));

    private static double Resonance(double ratio, double damping) => 1 / double.Hypot(1 - ratio * ratio, 2 * damping * ratio);
}
