using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Studies;

/// <summary>Two-arm studies of 60 subjects beside least squares at each point, and the effect of a simulator's number.</summary>
internal static class EffectAccuracy
{
    private const int Subjects = 60;
    private const int Studies = 60;
    private const int Peak = 10;

    private static readonly double[] Grid = Generate.LinearSpaced(21, 0, 1);

    public static void Run()
    {
        foreach ((double size, bool isIrregular) in new[] { (0, false), (0.3, false), (0, true), (0.3, true) })
        {
            double[][] found = [.. Enumerable.Range(1, isIrregular ? Studies / 2 : Studies).Select(seed => Trial(size, isIrregular, seed))];
            string peer = isIrregular ? "" : $", and by least squares in {found.Average(own => own[2]):P0}";
            Console.WriteLine(
                $"{(isIrregular ? "irregular" : "grid")}, effect {size}: the band holds {found.Average(own => own[0]):P1}; "
                    + $"found at its peak in {found.Average(own => own[1]):P0} of studies{peer}"
            );
        }

        foreach (KnownFamily family in new[] { KnownFamily.Peak, KnownFamily.Oscillator, KnownFamily.Sines })
            Console.WriteLine($"{family.Name}: the band holds {Enumerable.Range(1, 12).Average(seed => Simulated(family, seed)):P1}");
    }

    private static double[] Trial(double size, bool isIrregular, int seed)
    {
        var random = new Random(seed);
        double Effect(double t) => size * Math.Exp(-Math.Pow((t - 0.5) / 0.25, 2));
        Curve Subject(int row)
        {
            double[] x = [row % 2, random.NextDouble(), random.Next(2)];
            (double level, double tilt) = (Normal.Sample(random, 0, 0.3), Normal.Sample(random, 0, 0.3));
            double Value(double t) => (x[0] * Effect(t)) + ((2 + x[1]) * Math.Sin(3 * t)) + (0.4 * x[2]) + level + (tilt * t);
            double[] points = isIrregular ? [.. Enumerable.Range(0, 8).Select(_ => random.NextDouble())] : Grid;
            return new(x, Array.ConvertAll(points, t => Normal.Sample(random, Value(t), 0.15)), isIrregular ? points : []);
        }

        Curve[] curves = [.. Enumerable.Range(0, Subjects).Select(Subject)];
        var family = new KnownFamily("", 3, 0, (_, _) => 0) { Grid = Grid, IsIrregular = isIrregular };
        (double[] lower, double[] upper) = Band(family, curves, new FeatureChange("Features.0", 0, 1));
        double held = Grid.Select((t, i) => lower[i] <= Effect(t) && Effect(t) <= upper[i] ? 1 : 0).Average();
        return [held, lower[Peak] > 0 || upper[Peak] < 0 ? 1 : 0, !isIrregular && FindsByLeastSquares(curves) ? 1 : 0];
    }

    private static double Simulated(KnownFamily family, int seed)
    {
        Curve[] curves = family.Draw(Subjects, new Random(seed));
        (double[] lower, double[] upper) = Band(family, curves, new FeatureChange("Features.1", 0.2, 0.7));
        double Mean(double value, double t) => curves.Average(own => family.Truth([own.Features[0], value, .. own.Features[2..]], t));
        IEnumerable<double> truths = family.Grid.Select(t => Mean(0.7, t) - Mean(0.2, t));
        return truths.Select((truth, i) => lower[i] <= truth && truth <= upper[i] ? 1 : 0).Average();
    }

    private static (double[] Lower, double[] Upper) Band(KnownFamily family, Curve[] curves, FeatureChange change)
    {
        var ml = new MLContext(seed: 1);
        IDataView effect = ml.Regression.EstimateEffect(family.Fit(ml, curves), change);
        return (effect.GetColumn<double[]>("Lower").Single(), effect.GetColumn<double[]>("Upper").Single());
    }

    private static bool FindsByLeastSquares(Curve[] curves)
    {
        Matrix<double> design = CreateMatrix.DenseOfRowArrays(curves.Select(own => (double[])[.. own.Features, 1]));
        Vector<double> values = CreateVector.DenseOfEnumerable(curves.Select(own => own.Label[Peak]));
        Vector<double> slopes = design.QR().Solve(values);
        int freedom = design.RowCount - design.ColumnCount;
        double variance = Math.Pow((values - (design * slopes)).L2Norm(), 2) / freedom * (design.Transpose() * design).Inverse()[0, 0];
        return Math.Abs(slopes[0]) > StudentT.InvCDF(0, 1, freedom, 0.975) * Math.Sqrt(variance);
    }
}
