// Predicts how a struck oscillator rings down, from its frequency and damping:
// cross-validate, fit, save, load, and predict with variance and samples.
using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.FunctionalRegression;

const double Noise = 0.05;
const int SampleCount = 3;
double[] times = [.. Enumerable.Range(0, 41).Select(i => i / 10.0)];

var ml = new MLContext(seed: 1);
IDataView train = ml.Data.LoadFromEnumerable(Measure(200, seed: 1));
IDataView test = ml.Data.LoadFromEnumerable(Measure(100, seed: 2));

// Every hyperparameter is left unset, so every one is learned.
var trainer = ml.Regression.Trainers.Krfd(new KrfdTrainer.Options { Points = times, SampleCount = SampleCount });

var folds = ml.Regression.CrossValidateCurves(train, trainer);
Console.WriteLine($"Cross-validated RMSE {folds.Average(fold => fold.Metrics.Regression.RootMeanSquaredError):F3} (the noise is {Noise})");

CurveTransformer model = trainer.Fit(train);
CurveMetrics metrics = ml.Regression.EvaluateCurves(model.Transform(test));
Console.WriteLine(
    $"Test RMSE {metrics.Regression.RootMeanSquaredError:F3}; the 95% band holds {100 * metrics.Coverage:F1}% of new measurements"
);

string path = Path.Combine(Path.GetTempPath(), $"oscillator-{Guid.NewGuid():N}.zip");
ml.Model.Save(model, train.Schema, path);
ITransformer loaded = ml.Model.Load(path, out _);
Console.WriteLine($"Saved and reloaded a model of {new FileInfo(path).Length / 1024} KB");
File.Delete(path);

double[] oscillator = [3.2, 0.4];
using var engine = ml.Model.CreatePredictionEngine<Oscillator, Prediction>(loaded);
Prediction prediction = engine.Predict(new Oscillator { Features = oscillator });

Console.WriteLine($"\nFrequency {oscillator[0]}, damping {oscillator[1]}");
Console.WriteLine("time   truth    mean  variance   lower   upper  samples");
for (int i = 0; i < times.Length; i += 5)
{
    IEnumerable<string> samples = prediction.Samples.Chunk(times.Length).Select(sample => $"{sample[i],6:F3}");
    Console.WriteLine(
        $"{times[i],4:F1} {Displacement(oscillator, times[i]),7:F3} {prediction.Score[i],7:F3} {prediction.Variance[i],9:F4} "
            + $"{prediction.LowerBound[i],7:F3} {prediction.UpperBound[i],7:F3}  {string.Join(' ', samples)}"
    );
}

static double Displacement(double[] features, double time) => Math.Exp(-features[1] * time) * Math.Cos(features[0] * time);

Measurement[] Measure(int count, int seed)
{
    var random = new Random(seed);
    return
    [
        .. Enumerable
            .Range(0, count)
            .Select(_ =>
            {
                double[] features = [2 + (3 * random.NextDouble()), 0.1 + random.NextDouble()];
                return new Measurement
                {
                    Features = features,
                    Label = [.. times.Select(time => Normal.Sample(random, Displacement(features, time), Noise))],
                };
            }),
    ];
}

internal class Oscillator
{
    public double[] Features { get; set; } = [];
}

internal sealed class Measurement : Oscillator
{
    public double[] Label { get; set; } = [];
}

internal sealed class Prediction
{
    public double[] Score { get; set; } = [];

    public double[] Variance { get; set; } = [];

    public double[] LowerBound { get; set; } = [];

    public double[] UpperBound { get; set; } = [];

    public double[] Samples { get; set; } = [];
}
