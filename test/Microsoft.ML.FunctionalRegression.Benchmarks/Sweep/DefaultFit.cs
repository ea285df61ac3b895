using System.Text.Json;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Benchmarks.Scoring;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>What a fit with no options predicts for the test rows. It takes one thread, so that cases can run side by side.</summary>
/// <param name="Means">One row a test curve.</param>
/// <param name="Band">How the 95% band fared on the test measurements.</param>
/// <param name="SetAside">How many values and curves the fit took for gross errors.</param>
internal sealed record DefaultFit(double[][] Means, Outcome Band, int SetAside)
{
    public required CurveTransformer Transformer { get; init; }

    public static DefaultFit Of(SweepData data, Action<string>? log = null, Action<CurveTrainerOptions>? configure = null)
    {
        var ml = new MLContext(seed: 1);
        if (log is not null)
            ml.Log += (_, entry) => log(entry.RawMessage);

        CurveTrainerOptions options = data.Grid is null ? new KrsfdTrainer.Options() : new KrfdTrainer.Options { Points = data.Grid };
        options.NumberOfThreads = 1;
        configure?.Invoke(options);
        CurveTrainer trainer = options is KrfdTrainer.Options onGrid
            ? ml.Regression.Trainers.Krfd(onGrid)
            : ml.Regression.Trainers.Krsfd((KrsfdTrainer.Options)options);
        CurveTransformer model = trainer.Fit(Curve.View(ml, data.Train));
        log?.Invoke(JsonSerializer.Serialize(model.Model.Hyperparameters.Members));
        IDataView scored = model.Transform(Curve.View(ml, data.Test));
        return new DefaultFit([.. scored.GetColumn<double[]>("Score")], new Outcome().Add(scored), model.Model.Outliers.Count)
        {
            Transformer = model,
        };
    }

    /// <summary>The share of the measurements that the band holds, among the twentieth at which the truth is steepest.</summary>
    public double CoverageWhereSteep(SweepData data)
    {
        IDataView scored = Transformer.Transform(Curve.View(new MLContext(), data.Test));
        double[][] lower = [.. scored.GetColumn<double[]>("LowerBound")];
        double[][] upper = [.. scored.GetColumn<double[]>("UpperBound")];
        List<(double Slope, bool IsHeld)> points = [];
        foreach ((int run, Curve curve) in data.Test.Index())
        {
            double[] t = data.Grid ?? curve.Points;
            int[] order = [.. Enumerable.Range(0, t.Length).OrderBy(j => t[j])];
            foreach ((int before, int j, int after) in order.Zip(order[1..], order[2..]))
            {
                double slope = Math.Abs(data.Truth[run][after] - data.Truth[run][before]) / (t[after] - t[before]);
                points.Add((slope, curve.Label[j] >= lower[run][j] && curve.Label[j] <= upper[run][j]));
            }
        }

        return points.OrderByDescending(point => point.Slope).Take(points.Count / 20).Average(point => point.IsHeld ? 1.0 : 0);
    }
}
