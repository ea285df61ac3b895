using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Studies;

/// <summary>Calibrating exact simulators to noisy measurements, alone and in groups, with and without a discrepancy.</summary>
internal static class CalibrationAccuracy
{
    private const int Campaigns = 40;
    private const double Noise = 0.01;

    private static readonly double[] Grid = Generate.LinearSpaced(30, 0, 1);
    private static readonly double[] Doses = [0.15, 0.5, 0.85];

    private static readonly KnownFamily[] Families =
    [
        KnownFamily.Oscillator with { Grid = Grid },
        new("two rates", 3, 0, (x, t) => (0.5 + x[2]) * Math.Exp(-(0.75 + (2 * x[0]) + (3 * x[1] * (0.5 + x[2]))) * t)) { Grid = Grid },
        new("saturation", 3, 0, (x, t) => (1 + x[0]) * (0.5 + x[2]) * t / (0.1 + (0.4 * x[1]) + ((0.5 + x[2]) * t))) { Grid = Grid },
    ];

    private enum Flaw
    {
        None,
        Own,
        Common,
    }

    public static void Run()
    {
        var ml = new MLContext(seed: 1);
        foreach (KnownFamily family in Families)
        {
            CurveTransformer model = family.Fit(ml, family.Draw(80, new Random(1)));
            void Try(string name, bool isShared, Flaw flaw, double? deviation, bool? learns) =>
                Console.WriteLine($"{family.Name}, {name}: {Judge(family, model, isShared, flaw, deviation, learns)}");
            if (family == Families[0])
            {
                Try("noise estimated", false, Flaw.None, null, null);
                Try("noise given", false, Flaw.None, Noise, null);
                Try("noise given, discrepancy", false, Flaw.Own, Noise, null);
            }

            Try("shared, none allowed for", true, Flaw.None, Noise, false);
            Try("shared, noise given", true, Flaw.None, Noise, null);
            Try("shared, noise estimated", true, Flaw.None, null, null);
            Try("shared, discrepancy not allowed for", true, Flaw.Own, Noise, false);
            Try("shared, discrepancy", true, Flaw.Own, Noise, null);
            Try("shared, discrepancy, noise estimated", true, Flaw.Own, null, null);
            Try("shared, the same discrepancy in all", true, Flaw.Common, Noise, null);
        }
    }

    private static string Judge(KnownFamily family, CurveTransformer model, bool isShared, Flaw flaw, double? sd, bool? learns)
    {
        var ml = new MLContext(seed: 1);
        var random = new Random(2);
        int unknown = isShared ? 2 : 3;
        List<(double Error, double Least, bool IsInside, double Width, bool IsExplained)> found = [];
        for (int campaign = 0; campaign < Campaigns; campaign++)
        {
            double[] truth = [.. family.DrawFeatures(random).Select(x => 0.1 + (0.8 * x))];
            double[][] runs = isShared ? [.. Doses.Select(dose => new[] { truth[0], truth[1], dose })] : [truth];
            double[] common = Discrepancy(random);
            Curve Measure(double[] run)
            {
                double[] off = flaw == Flaw.None ? new double[Grid.Length] : flaw == Flaw.Own ? Discrepancy(random) : common;
                double[] values = [.. family.TrueCurve(run).Zip(off, (value, more) => Normal.Sample(random, value + more, Noise))];
                return new([.. run.Select((x, i) => i < unknown ? double.NaN : x)], values, []);
            }

            Curve[] curves = [.. runs.Select(Measure)];
            var options = new InferenceOptions
            {
                StandardDeviation = sd,
                LearnDiscrepancy = learns,
                SharedFeatures = isShared ? ["Features.0", "Features.1"] : [],
            };
            CurveInference inference = ml.Regression.InferFeatures(model, Curve.View(ml, curves), options);
            double[] Read(string column) => [.. inference.Estimates.GetColumn<double>(column)];
            (double[] value, double[] lower, double[] upper) = (Read("Estimate"), Read("Lower"), Read("Upper"));
            double[] least = LeastSquaresError(family, runs, curves, unknown);
            bool isExplained = inference.Curves.GetColumn<bool>("IsExplained").All(own => own);
            for (int i = 0; i < unknown; i++)
                found.Add((value[i] - truth[i], least[i], lower[i] <= truth[i] && truth[i] <= upper[i], upper[i] - lower[i], isExplained));
        }

        double ratio = Math.Sqrt(found.Sum(own => own.Error * own.Error) / found.Sum(own => own.Least * own.Least));
        return $"{found.Average(own => own.IsInside ? 1 : 0):P0} inside, width {found.Average(own => own.Width):G3}, "
            + $"error {ratio:F2} times least squares', {found.Average(own => own.IsExplained ? 0 : 1):P0} unexplained";
    }

    /// <summary>Three slow waves, with a root mean square of three times the noise.</summary>
    private static double[] Discrepancy(Random random)
    {
        double[] shares = [.. Enumerable.Range(0, 9).Select(_ => random.NextDouble())];
        double At(double t) => shares.Chunk(3).Sum(own => own[0] * Math.Sin(((1 + (9 * own[1])) * t) + (7 * own[2])));
        double[] values = Array.ConvertAll(Grid, At);
        double size = Math.Sqrt(values.Average(value => value * value));
        return Array.ConvertAll(values, value => 3 * Noise * value / size);
    }

    /// <summary>Gauss–Newton on the true formula, from the truth.</summary>
    private static double[] LeastSquaresError(KnownFamily family, double[][] runs, Curve[] curves, int unknown)
    {
        double[] Moved(double[] run, Vector<double> off) => family.TrueCurve([.. run.Select((x, i) => i < unknown ? x + off[i] : x)]);
        Vector<double> Predict(Vector<double> off) => CreateVector.DenseOfEnumerable(runs.SelectMany(run => Moved(run, off)));
        Vector<double> error = CreateVector.Dense<double>(unknown);
        for (int step = 0; step < 5; step++)
        {
            Vector<double> Slope(int axis) =>
                (Predict(error + CreateVector.Dense(unknown, i => i == axis ? 1e-6 : 0)) - Predict(error)) / 1e-6;
            Matrix<double> slopes = CreateMatrix.DenseOfColumnVectors(Enumerable.Range(0, unknown).Select(Slope));
            error += slopes.QR().Solve(CreateVector.DenseOfEnumerable(curves.SelectMany(curve => curve.Label)) - Predict(error));
        }

        return error.ToArray();
    }
}
