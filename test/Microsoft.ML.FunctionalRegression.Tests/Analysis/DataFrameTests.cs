using Microsoft.Data.Analysis;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Tests.Transforms;
using static Microsoft.ML.FunctionalRegression.Tests.Analysis.ScoredRows;

namespace Microsoft.ML.FunctionalRegression.Tests.Analysis;

public class DataFrameTests
{
    private static readonly ScoredRow Small = new()
    {
        Id = "=1+1",
        Points = [5, 3],
        Label = [1, double.NaN],
        Score = [2, 4],
        Variance = [0.25, 9],
        LowerBound = [0, -2],
        UpperBound = [3, 10],
        Samples = [10, 11, 20, 21],
    };

    private readonly MLContext _ml = new(seed: 1);

    [Fact]
    public void Predictions_have_a_row_for_each_point_in_the_callers_order()
    {
        DataFrame frame = View(new ScoredRow(), Small).ToPredictionDataFrame();

        Assert.Equal(["row", "id", "t", "observed", "mean", "variance", "lower", "upper"], frame.Columns.Select(column => column.Name));
        Assert.Equal(
            [
                [1L, "=1+1", 5.0, 1.0, 2.0, 0.25, 0.0, 3.0],
                [1L, "=1+1", 3.0, null, 4.0, 9.0, -2.0, 10.0],
            ],
            Cells(frame)
        );
    }

    [Fact]
    public void Samples_have_a_row_for_each_sample_and_point() =>
        Assert.Equal(
            [
                [5.0, 1.0, 10.0],
                [3.0, 1.0, 11.0],
                [5.0, 2.0, 20.0],
                [3.0, 2.0, 21.0],
            ],
            Cells(View(Small).ToSampleDataFrame()).Select(row => row[2..])
        );

    [Fact]
    public void Points_of_two_dimensions_get_two_columns()
    {
        DataFrame frame = View(Small with { Points = [1, 2, 3, 4] }).ToPredictionDataFrame();

        Assert.Equal(
            [
                [1.0, 2.0],
                [3.0, 4.0],
            ],
            frame.Rows.Select(row => new[] { row["t1"], row["t2"] })
        );
    }

    [Fact]
    public void Observations_are_paired_only_on_the_same_grid()
    {
        IDataView data = View(Small).Without("Points", "Id").OnGrid("Score", 10, 20);

        Assert.Equal([0L, "0", 10.0, 1.0], Cells(data.ToPredictionDataFrame())[0][..4]);
        Assert.Equal(1.0, data.OnGrid("Label", 10, 20.000001).ToPredictionDataFrame()["observed"][0]);
        Assert.Null(data.OnGrid("Label", 10, 30).ToPredictionDataFrame()["observed"][0]);
    }

    [Fact]
    public void Columns_may_have_other_names_and_types()
    {
        IDataView data = _ml.Data.LoadFromEnumerable([
            new
            {
                Key = 7,
                Guess = new[] { 1.5f },
                Label = 2,
            },
        ]);

        DataFrame frame = data.ToPredictionDataFrame(new CurveViewOptions { IdColumnName = "Key", ScoreColumnName = "Guess" });

        Assert.Equal([0L, "7", 0.0, 2.0, 1.5, null, null, null], Cells(frame).Single());
        Assert.Matches("'Score'", Assert.Throws<ArgumentOutOfRangeException>(() => data.ToPredictionDataFrame()).Message);
    }

    [Fact]
    public void Each_curves_errors_equal_its_own_evaluation()
    {
        ScoredRow[] rows = [Sine(1), Sine(2, noise: 3), Small, Sine(3) with { Score = new double[20] }];

        foreach ((DataFrameRow errors, ScoredRow row) in View(rows).ToErrorDataFrame().Rows.Zip(rows))
        {
            DataFrameRow metrics = _ml.Regression.EvaluateCurves(View(row)).ToDataFrame().Rows.Single();
            foreach (string name in new[] { "mae", "rmse", "coverage", "correlation" })
                Assert.Equal(
                    (double?)metrics[name == "correlation" ? "meanCorrelation" : name] ?? double.NaN,
                    (double?)errors[name] ?? double.NaN,
                    1e-5
                );
        }
    }

    [Fact]
    public void Folds_have_a_row_each()
    {
        var folds = _ml.Regression.CrossValidateCurves(
            _ml.Data.LoadFromEnumerable(MaterialsPipelineTests.Material.Examples()),
            MaterialsPipelineTests.Pipeline(_ml),
            2
        );

        Assert.Equal(
            folds.Select(fold => new object[] { fold.Fold, fold.Metrics.Regression.RootMeanSquaredError }),
            folds.ToDataFrame().Rows.Select(row => new[] { row["fold"], row["rmse"] })
        );
    }

    private static object[][] Cells(DataFrame frame) => [.. frame.Rows.Select(row => row.ToArray())];
}
