using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>What a fit with no options predicts for the test rows. It takes one thread, so that cases can run side by side.</summary>
/// <param name="Means">One row a test curve.</param>
/// <param name="Coverage">The share of the test measurements inside the 95% band.</param>
/// <param name="SetAside">How many values and curves the fit took for gross errors.</param>
internal sealed record DefaultFit(double[][] Means, double Coverage, int SetAside)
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
        IDataView scored = model.Transform(Curve.View(ml, data.Test));
        double coverage = new Scoring.Outcome().Add(scored).Coverage;
        return new DefaultFit([.. scored.GetColumn<double[]>("Score")], coverage, model.Model.Outliers.Count);
    }
}
