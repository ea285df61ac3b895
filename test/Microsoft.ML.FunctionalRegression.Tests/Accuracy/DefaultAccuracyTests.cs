using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Accuracy;

/// <summary>What a user gets with no options on the paper's artificial data.</summary>
public class DefaultAccuracyTests
{
    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [InlineData(1, 0.21)]
    [InlineData(5, 0.22)]
    public void Dense_sines_are_predicted_to_the_noise_with_honest_bands(int step, double mostError)
    {
        IDataView Load(string file)
        {
            IDataView data = _ml.Data.LoadCurves(TestPaths.Fixture($"sine_dense/{file}.csv"));
            return data.Curves("Features")
                .Zip(data.Curves("Label"), (features, label) =>
                    new Curve { Features = features, Label = [.. label.Where((_, j) => j % step == 0)] }
                )
                .ToArray()
                .View();
        }

        CurveTransformer model = _ml.Regression.Trainers.Krfd().Fit(Load("train"));
        CurveMetrics metrics = _ml.Regression.EvaluateCurves(model.Transform(Load("test")));
        Assert.InRange(metrics.Regression.RootMeanSquaredError, 0.19, mostError);
        Assert.InRange(metrics.Coverage, 0.93, 0.97);

        CurveTransformer wide = _ml
            .Regression.Trainers.Krfd(new KrfdTrainer.Options(model.Model.Hyperparameters) { Band = BandKind.Simultaneous })
            .Fit(Load("train"));
        Assert.InRange(_ml.Regression.EvaluateCurves(wide.Transform(Load("test"))).CurveCoverage, 0.92, 0.99);

        double[] far = new double[model.Model.PointCount];
        model.Model.Predict([12, 12, 9, 9, 12], new double[far.Length], far);
        Assert.True(far.Min() > model.Transform(Load("train")).Curves("Variance").Max(row => row.Max()));
    }

    [Fact]
    public void Sparse_sines_are_predicted_near_the_noise_and_training_curves_are_filled_in()
    {
        IDataView train = _ml.Data.LoadCurves(TestPaths.Fixture("sine_sparse/train.csv"));
        CurveTransformer model = _ml.Regression.Trainers.Krsfd().Fit(train);
        CurveMetrics metrics = _ml.Regression.EvaluateCurves(
            model.Transform(_ml.Data.LoadCurves(TestPaths.Fixture("sine_sparse/test.csv")))
        );
        Assert.InRange(metrics.Regression.RootMeanSquaredError, 0.19, 0.23);
        Assert.InRange(metrics.Coverage, 0.93, 0.97);

        double[] grid = MathNet.Numerics.Generate.LinearSpaced(21, 0, 2);
        IEnumerable<double> errors = train
            .Curves("Features")
            .Zip(model.At(grid).Transform(train).Curves("Score"))
            .SelectMany(pair =>
                grid.Select(
                    (t, j) =>
                        pair.Second[j] - (pair.First[0] * Math.Sin(pair.First[1] * t + pair.First[2]) + pair.First[3] * t + pair.First[4])
                )
            );
        Assert.InRange(MathNet.Numerics.Statistics.Statistics.RootMeanSquare(errors), 0, 0.1);
    }

    // The features of dti_rcst say very little. The mean curve's own share is 1.
    [SkippableTheory]
    [InlineData("dti_rcst", 142, 0.999)]
    [InlineData("dorrit_eem", 27, 0.98)]
    public void Real_grids_with_holes_train_on_every_row_and_beat_the_mean_curve(string name, int rows, double mostShareOfMeanCurve)
    {
        IDataView data = _ml.Data.LoadCurves(TestPaths.Shared($"data/{name}/data.csv"));
        CurveTransformer model = _ml.Regression.Trainers.Krfd().Fit(data);
        Assert.Equal(rows, model.Model.GetTrainingFeatures().Length);
        Assert.InRange(model.Model.HeldOutRmse.Value, 0, mostShareOfMeanCurve * model.Model.MeanCurveRmse.Value);
    }
}
