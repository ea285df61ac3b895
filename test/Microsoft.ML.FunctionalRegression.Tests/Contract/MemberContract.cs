using Microsoft.ML.FunctionalRegression.Tests.Export;

namespace Microsoft.ML.FunctionalRegression.Tests.Contract;

/// <summary>What every kind of member, kernel and input map must do, on data with two features and points between 0 and 1.</summary>
internal static class MemberContract
{
    /// <returns>The model, after it has been saved and loaded.</returns>
    public static CurveModel Check(CurveTrainerOptions options, IDataView data)
    {
        CurveTransformer fitted = options.Trainer().Fit(data);
        CurveModel model = ((CurveTransformer)ViewReading.FromZip(fitted.ToZip())).Model;
        Assert.Equal(fitted.Model.Hyperparameters.Explain(), model.Hyperparameters.Explain());
        GraphTests.AssertAgrees(model);

        CurveTrainerOptions given = model.Kind == CurveModelKind.Krfd
            ? new KrfdTrainer.Options(model.Hyperparameters)
            : new KrsfdTrainer.Options(model.Hyperparameters);
        (given.Points, given.SampleCount) = (options.Points, 2);
        Assert.Equal(MeanOf(model), MeanOf(given.Trainer().Fit(data).Model), (expected, actual) => Math.Abs(expected - actual) < 1e-7);
        EstimatorContract.Check(given.Trainer(), data, "Features", "Label");
        return model;
    }

    private static double[] MeanOf(CurveModel model)
    {
        var mean = new double[model.PointCount];
        model.Predict([0.3, 0.6], mean);
        return mean;
    }
}
