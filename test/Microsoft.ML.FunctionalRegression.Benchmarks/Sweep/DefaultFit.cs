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
    public static DefaultFit Of(SweepData data, Action<string>? log = null)
    {
        var ml = new MLContext(seed: 1);
        if (log is not null)
            ml.Log += (_, entry) => log(entry.RawMessage);

        CurveTrainer trainer = data.Grid is null
            ? ml.Regression.Trainers.Krsfd(new KrsfdTrainer.Options { NumberOfThreads = 1 })
            : ml.Regression.Trainers.Krfd(new KrfdTrainer.Options { NumberOfThreads = 1, Points = data.Grid });
        CurveTransformer model = trainer.Fit(Curve.View(ml, data.Train));
        log?.Invoke(JsonSerializer.Serialize(model.Model.Hyperparameters.Members));
        IDataView scored = model.Transform(Curve.View(ml, data.Test));
        return new DefaultFit([.. scored.GetColumn<double[]>("Score")], new Outcome().Add(scored), model.Model.Outliers.Count);
    }
}
