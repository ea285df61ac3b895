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
    ];

    public static Family Named(string name) => All.Single(family => family.Name == name);

    private static double Bell(double t, double center, double width) => Math.Exp(-Math.Pow((t - center) / width, 2));

    private static double Resonance(double ratio, double damping) => 1 / double.Hypot(1 - ratio * ratio, 2 * damping * ratio);
}
