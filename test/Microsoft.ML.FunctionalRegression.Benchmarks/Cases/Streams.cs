using System.Globalization;
using Microsoft.ML.FunctionalRegression.Benchmarks.Scoring;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Cases;

/// <summary>Low-rank fits with no options, each in a process of its own. Each throws if it misses its bound.</summary>
internal static class Streams
{
    private const double MostGigabytes = 1;

    public static void RunStream() => Compare([17_000, 201_000, 1_000_000], [0.1, 0.01, 0]);

    public static void RunShortStream() => Compare([17_000], [0.01, 0], ("smooth", 201_000, 0.1));

    public static void RunTenMillion() => Compare([10_000_000], [0.1]);

    public static void RunGroups()
    {
        foreach ((int specimens, int scans) in new[] { (100, 200), (300, 3334) })
        {
            double[] result = FreshProcess.Run(nameof(FitSpecimens), $"{specimens}", $"{scans}");
            Console.WriteLine(
                $"{specimens} specimens of {scans} scans: {result[0]:F1} s; held-out RMSE {result[1]:F4}; "
                    + $"on new specimens {result[2]:F4}, with coverage {result[3]:P1}"
            );
            Require(Math.Abs(result[1] / result[2] - 1) <= 0.2 && result[3] >= 0.9, "The held-out error is not that of new specimens.");
        }
    }

    public static double[] FitWaves(string[] arguments)
    {
        var ml = new MLContext(seed: 1);
        double noise = double.Parse(arguments[2], CultureInfo.InvariantCulture);
        IDataView Draw(int count, int seed) => Curve.View(ml, Families.Waves(count, seed, noise, rough: arguments[0] == "rough"));

        int curves = int.Parse(arguments[1], CultureInfo.InvariantCulture);
        (CurveTransformer model, double seconds) = Timing.Once(() => ml.Regression.Trainers.Krfd().Fit(Draw(curves, 1)));
        double peak = Timing.PeakGigabytes;
        Outcome outcome = new Outcome().Add(model.Transform(Draw(3000, 2)));
        return [seconds, peak, outcome.Rmse, outcome.Coverage, model.Model.InducingCount ?? 0, model.Model.Warnings.Count];
    }

    public static double[] FitSpecimens(string[] arguments)
    {
        var ml = new MLContext(seed: 1);
        int[] sizes = Array.ConvertAll(arguments, text => int.Parse(text, CultureInfo.InvariantCulture));
        KrfdTrainer trainer = ml.Regression.Trainers.Krfd(new KrfdTrainer.Options { GroupColumnName = nameof(Scan.Specimen) });
        (CurveTransformer model, double seconds) = Timing.Once(() =>
            trainer.Fit(ml.Data.LoadFromEnumerable(Families.Specimens(sizes[0], sizes[1], 1)))
        );
        Outcome outcome = new Outcome().Add(model.Transform(ml.Data.LoadFromEnumerable(Families.Specimens(3000, 1, 7))));
        return [seconds, model.Model.HeldOutRmse ?? double.NaN, outcome.Rmse, outcome.Coverage];
    }

    private static void Compare(int[] counts, double[] noises, params (string Family, int Count, double Noise)[] more)
    {
        string[] families = ["smooth", "rough"];
        var cases = from family in families from count in counts from noise in noises select (family, count, noise);
        foreach ((string family, int count, double noise) in cases.Concat(more))
        {
            double[] result = FreshProcess.Run(nameof(FitWaves), family, $"{count}", $"{noise}");
            Console.WriteLine(
                $"{family}, {count} curves, noise {noise}: {result[0]:F1} s; peak {result[1]:F2} GB; RMSE {result[2]:G4}; "
                    + $"coverage {result[3]:P1}; {result[4]} inducing inputs; {result[5]} warnings"
            );
            Require(result[1] < MostGigabytes, "The fit took too much memory.");

            // No smooth kernel follows kinks exactly, and without noise there is no floor to reach.
            double floor = family == "smooth" ? 0.001 : 0.06;
            Require(result[2] <= 1.03 * double.Hypot(noise, floor), "The fit is too far from the noise.");
        }
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
            throw new InvalidOperationException(message);
    }
}
