using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Pipeline;

public sealed class EvaluationTests
{
    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    public void Metrics_match_values_worked_by_hand_however_far_from_zero(double offset)
    {
        CurveMetrics metrics = _ml.Regression.EvaluateCurves(Worked(offset));

        // The errors are 0, 0, 1; 2, 0, 2; 0. The labels' squared deviations sum to 4.
        Assert.Equal((3, 7), (metrics.CurveCount, metrics.ObservationCount));
        Assert.Equal(5.0 / 7, metrics.Regression.MeanAbsoluteError, 1e-9);
        Assert.Equal(Math.Sqrt(9.0 / 7), metrics.Regression.RootMeanSquaredError, 1e-9);
        Assert.Equal(1 - (9.0 / 4), metrics.Regression.RSquared, 1e-9);
        Assert.Equal((Math.Sqrt(27.0 / 28) - 1) / 2, metrics.MeanCorrelation, 1e-6);
        Assert.Equal((5.0 / 7, 2.0 / 3, 3), (metrics.Coverage, metrics.CurveCoverage, metrics.MeanBandWidth));
    }

    [Fact]
    public void Without_a_band_its_metrics_are_NaN_but_a_misspelt_band_is_an_error()
    {
        IDataView data = _ml.Transforms.DropColumns("LowerBound", "UpperBound").Fit(Worked(0)).Transform(Worked(0));

        CurveMetrics metrics = _ml.Regression.EvaluateCurves(data);

        Assert.All([metrics.Coverage, metrics.CurveCoverage, metrics.MeanBandWidth], value => Assert.Equal(double.NaN, value));
        Assert.Contains(
            "'Low'",
            Assert.Throws<ArgumentOutOfRangeException>(() => _ml.Regression.EvaluateCurves(data, lowerBoundColumnName: "Low")).Message
        );
    }

    [Fact]
    public void Flattening_gives_a_row_for_each_measured_point_or_without_a_label_each_scored_one()
    {
        IDataView data = Worked(0);
        CurveFlatteningTransformer flatten = _ml.Transforms.FlattenCurves().Fit(data);

        Assert.Equal(
            ["0 | 1 | 1", "1 | 2 | 2", "2 | 3 | 4", "0 | 1 | 3", "2 | 2 | 2", "3 | 3 | 1", "0 | 2 | 2", "0 | 5 | NaN"],
            flatten.Transform(data).Rows("PointIndex", "Label", "Score")
        );
        Assert.Equal(Math.Sqrt(9.0 / 7), _ml.Regression.Evaluate(flatten.Transform(data)).RootMeanSquaredError, 1e-9);
        Assert.Equal(11, flatten.Transform(_ml.Transforms.DropColumns("Label").Fit(data).Transform(data)).Rows("Score").Length);
    }

    [Fact]
    public void A_label_on_another_grid_is_refused_unless_the_grid_was_an_option()
    {
        IDataView train = SampleCurves.OnGrid().NamedView(["a", "b"]);
        IDataView reversed = SampleCurves.OnGrid().NamedView(["a", "b"], ["1", "0.8", "0.6", "0.4", "0.2", "0"]);
        CurveTransformer model = _ml.Regression.Trainers.FunctionalLinear().Fit(train);
        CurveTransformer rescaled = CurveModelKind.FunctionalLinear.Trainer(options => options.Points = [0, 2, 4, 6, 8, 10]).Fit(train);

        Assert.Contains(
            "different grids",
            Assert.Throws<ArgumentOutOfRangeException>(() => _ml.Regression.EvaluateCurves(model.Transform(reversed))).Message
        );
        Assert.Contains(
            "has 2",
            Assert.Throws<ArgumentOutOfRangeException>(() => _ml.Regression.EvaluateCurves(model.At(0, 1).Transform(train))).Message
        );
        Assert.Equal(24, _ml.Regression.EvaluateCurves(model.At(1, 0.8, 0.6, 0.4, 0.2, 0).Transform(reversed)).CurveCount);
        Assert.Equal(24, _ml.Regression.EvaluateCurves(ViewReading.FromZip(rescaled.ToZip()).Transform(train)).CurveCount);
    }

    [Fact]
    public void Lengths_that_disagree_and_no_rows_are_errors()
    {
        IDataView uneven = _ml.Data.LoadFromEnumerable<Row>([Banded([1], [1], 0), Banded([1, 2], [1], 0)]);

        Assert.Contains("row 1", Assert.Throws<InvalidOperationException>(() => _ml.Regression.EvaluateCurves(uneven)).Message);
        Assert.Contains(
            "row 1",
            Assert.Throws<InvalidOperationException>(() => _ml.Transforms.FlattenCurves().Fit(uneven).Transform(uneven).Rows()).Message
        );
        Assert.Contains(
            "nothing to evaluate",
            Assert.Throws<InvalidOperationException>(() => _ml.Regression.EvaluateCurves(_ml.Data.LoadFromEnumerable<Row>([]))).Message
        );
    }

    private static Row Banded(double[] label, double[] score, double offset) =>
        new()
        {
            Label = [.. label.Select(y => y + offset)],
            Score = [.. score.Select(y => y + offset)],
            LowerBound = [.. score.Select(y => y + offset - 1.5)],
            UpperBound = [.. score.Select(y => y + offset + 1.5)],
        };

    private IDataView Worked(double offset) =>
        _ml.Data.LoadFromEnumerable<Row>([
            Banded([1, 2, 3], [1, 2, 4], offset),
            Banded([1, double.NaN, 2, 3], [3, 9, 2, 1], offset),
            Banded([2], [2], offset),
            Banded([], [7, 7], offset),
            Banded([5], [double.NaN], offset),
        ]);

    private sealed class Row
    {
        public double[] Label { get; set; }

        public double[] Score { get; set; }

        public double[] LowerBound { get; set; }

        public double[] UpperBound { get; set; }
    }
}
