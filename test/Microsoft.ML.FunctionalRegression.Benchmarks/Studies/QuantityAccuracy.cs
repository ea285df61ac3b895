using MathNet.Numerics;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Studies;

/// <summary>How often the interval of a quantity holds that of the true curve, which is read from 50,001 points.</summary>
internal static class QuantityAccuracy
{
    private const int Models = 12;
    private const int Rows = 15;

    private static readonly double[] Fine = Generate.LinearSpaced(50_001, 0, 1);

    public static void Run()
    {
        KnownFamily decay = new("decay", 3, 0.02, (x, t) => (1 + x[0]) * Math.Exp(-(2 + (3 * x[1])) * Math.Pow(t + 0.05, 1 + (x[2] / 2))));
        KnownFamily band = new("band", 3, 0.02, (x, t) =>
            (1 + x[0]) * Math.Exp(-Math.Pow((t - 0.4 - (0.2 * x[1])) / (0.1 + (0.1 * x[2])), 2))
        );
        (KnownFamily Family, string[] Quantities)[] cases =
        [
            (band, ["peak", "peakAt", "width", "area", "at(0.5)", "slope(0.4)", "cross(0.5)"]),
            (decay, ["halfLife", "area", "at(0.5)", "slope(0.4)", "cross(0.5)"]),
            (KnownFamily.Oscillator, ["trough", "troughAt", "area", "at(0.5)", "slope(0.4)", "cross(0.5)"]),
            (KnownFamily.Growth, ["area", "at(0.5)", "slope(0.4)", "cross(0.5)"]),
        ];
        foreach ((KnownFamily family, string[] quantities) in cases)
        {
            bool[][][] held = [.. Enumerable.Range(1, Models).Select(seed => Held(family, quantities, new Random(seed)))];
            foreach ((int way, string name) in new[] { (0, "predicted"), (1, "filled in") })
            {
                double Share(int i) => held.SelectMany(own => own[way].Chunk(quantities.Length)).Average(row => row[i] ? 1 : 0);
                Console.WriteLine($"{family.Name}, {name}: {string.Join(", ", quantities.Select((own, i) => $"{own} {Share(i):P0}"))}");
            }
        }
    }

    private static bool[][] Held(KnownFamily family, string[] quantities, Random random)
    {
        var ml = new MLContext(seed: 1);
        CurveTransformer model = family.Fit(ml, family.Draw(50, random));
        Curve Partial(Curve curve) =>
            curve with { Label = [.. curve.Label.Select((value, i) => i < curve.Label.Length / 3 ? value : double.NaN)] };
        Curve[] curves = [.. family.Draw(Rows, random).Select(Partial)];
        double[] truths = [.. curves.SelectMany(curve => quantities.Select(own => Truth(own, t => family.Truth(curve.Features, t))))];
        bool[] Try(bool fillIn)
        {
            IDataView found = ml.Regression.PredictQuantities(model, Curve.View(ml, curves), quantities, new() { FillIn = fillIn });
            var rows = truths.Zip(found.GetColumn<double>("Lower"), found.GetColumn<double>("Upper"));
            return [.. rows.Select(row => row.Second <= row.First && row.First <= row.Third)];
        }

        return [Try(false), Try(true)];
    }

    private static double Truth(string quantity, Func<double, double> at)
    {
        double[] curve = [.. Fine.Select(at)];
        (double peak, double least) = (curve.Max(), curve.Min());
        double Crossing(double level) =>
            Array.FindIndex(curve, value => value > level != curve[0] > level) is > 0 and int i
                ? Fine[i] - (Fine[1] * (curve[i] - level) / (curve[i] - curve[i - 1]))
                : double.NaN;
        return quantity switch
        {
            "peak" => peak,
            "trough" => least,
            "peakAt" => Fine.MaxBy(at),
            "troughAt" => Fine.MinBy(at),
            "area" => (curve.Sum() - ((curve[0] + curve[^1]) / 2)) * Fine[1],
            "width" => curve.Count(value => value > (peak + least) / 2) * Fine[1],
            "at(0.5)" => at(0.5),
            "slope(0.4)" => (at(0.4001) - at(0.3999)) / 0.0002,
            "halfLife" => Crossing(peak / 2),
            _ => Crossing(0.5),
        };
    }
}
