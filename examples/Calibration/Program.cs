using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Studies;

// Two rates of one material, from experiments at six doses. One curve fixes only their sum, and the simulator leaves something out.
const double Noise = 0.005;
double[] truth = [0.25, 0.45];
double[] hours = [.. Enumerable.Range(0, 26).Select(step => 0.2 * step)];
var random = new Random(1);
var ml = new MLContext(seed: 1);

// The features are the rate in the dark, the rate under a unit dose, and the dose.
double[] Simulate(double[] x) => Array.ConvertAll(hours, t => x[2] * Math.Exp(-(x[0] + (x[1] * x[2])) * t));
double[] Measure(double dose) =>
    [.. Simulate([.. truth, dose]).Zip(hours, (value, t) => Normal.Sample(random, value + (0.02 * Math.Sin(2 * t)), Noise))];

// An emulator of the simulator, from a first design.
FeatureRange[] ranges = [new("dark", 0.1, 0.6), new("light", 0.1, 0.8), new("dose", 0.4, 2.1)];
double[][] design = [.. ml.Regression.SuggestFirstRuns(new() { Count = 80, Ranges = ranges }).GetColumn<double[]>("Features")];
CurveTransformer emulator = ml.Regression.Trainers.Krfd().Fit(ml.Data.LoadCurves(design, [.. design.Select(Simulate)], hours));

// The dose is known, and NaN marks what is not. Features from arrays are named by their places.
double[] doses = [0.5, 0.8, 1.1, 1.4, 1.7, 2];
double[][] known = [.. doses.Select(dose => new[] { double.NaN, double.NaN, dose })];
IDataView measured = ml.Data.LoadCurves(known, [.. doses.Select(Measure)], hours);
foreach (bool learns in new[] { false, true })
{
    var options = new InferenceOptions
    {
        StandardDeviation = Noise,
        SharedFeatures = ["Features.0", "Features.1"],
        LearnDiscrepancy = learns,
    };
    CurveInference inference = ml.Regression.InferFeatures(emulator, measured, options);
    double[] Read(string column) => [.. inference.Estimates.GetColumn<double>(column)];
    (double[] estimates, double[] lower, double[] upper) = (Read("Estimate"), Read("Lower"), Read("Upper"));
    Console.WriteLine(learns ? "With a discrepancy:" : "Taking the simulator for right:");
    for (int i = 0; i < truth.Length; i++)
        Console.WriteLine($"  {ranges[i].Feature} {estimates[i]:F3} ({lower[i]:F3} to {upper[i]:F3}); the truth is {truth[i]}");
    foreach (string warning in inference.Warnings)
        Console.WriteLine($"  {warning}");
    if (!learns)
        continue;

    double size = Math.Sqrt(inference.Fits.GetColumn<double[]>("Discrepancy").SelectMany(curve => curve).Average(value => value * value));
    int missed = truth.Where((rate, i) => rate < lower[i] || rate > upper[i]).Count();
    Console.WriteLine($"Rates missed {missed}; the discrepancy's root mean square is {size:F3}");
}
