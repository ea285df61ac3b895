using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Studies;

/// <summary>A known function, and one model of it that the tests share.</summary>
internal static class Lab
{
    public const double Noise = 0.01;

    private static readonly Lazy<CurveTransformer> Fitted = new(() => ML.Regression.Trainers.Krfd().Fit(View(Draw(70, seed: 1))));

    public static MLContext ML { get; } = new(seed: 1);

    public static double[] Grid { get; } = Generate.LinearSpaced(21, 0, 1);

    public static string[] Names => ["height", "shift", "mirror", "site=North", "site=South"];

    public static CurveTransformer Model => Fitted.Value;

    /// <summary>A peak on a slope. The slope is the same at <c>mirror</c> and at 1 − <c>mirror</c>, and the site lifts it all.</summary>
    public static double[] Truth(double[] x) =>
        Array.ConvertAll(Grid, t =>
            ((1 + x[0]) * Math.Exp(-Math.Pow((t - 0.35 - (0.3 * x[1])) / 0.2, 2))) + (4 * Math.Pow(x[2] - 0.5, 2) * t) + (0.3 * x[4])
        );

    public static Curve Measure(double[] features, Random random, string id = "measured") =>
        new()
        {
            Id = id,
            Features = features,
            Label = Array.ConvertAll(Truth(features), value => Normal.Sample(random, value, Noise)),
        };

    public static Curve[] Draw(int count, int seed)
    {
        var random = new Random(seed);
        double[] Features(int row) => [random.NextDouble(), random.NextDouble(), random.NextDouble(), row % 2, 1 - (row % 2)];
        return [.. Enumerable.Range(0, count).Select(row => Measure(Features(row), random, $"c{row}"))];
    }

    public static IDataView View(IEnumerable<Curve> curves) => View(curves, Names, Grid);

    public static IDataView View(IEnumerable<Curve> curves, string[] names, double[] grid) =>
        curves.NamedView(names, [.. grid.Select(t => t.ToString(CultureInfo.InvariantCulture))]);

    public static Curve Unknown(this Curve curve) => curve with { Features = Array.ConvertAll(curve.Features, _ => double.NaN) };

    public static T[] All<T>(this IDataView table, string column) => [.. table.GetColumn<T>(column)];

    public static void Fails(string expected, Func<object> study) =>
        Assert.Contains(expected, Assert.ThrowsAny<ArgumentException>(study).Message, StringComparison.Ordinal);
}
