using MathNet.Numerics;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Tests.Transforms;

public class ResampleCurvesTests
{
    private const double NaN = double.NaN;

    private readonly MLContext _ml = new(seed: 1);

    [Fact]
    public void Equals_the_steps_done_one_at_a_time()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 100; trial++)
        {
            double[] points = [.. Enumerable.Range(0, random.Next(2, 40)).Select(_ => 10 * random.NextDouble())];
            double[] values = Array.ConvertAll(points, _ => random.NextDouble());
            double[] grid = Generate.LinearSpaced(random.Next(9, 50), -1, 11);
            int reach = random.Next(5);

            var line = Interpolate.Linear([.. points], [.. values]);
            double[] onGrid = Array.ConvertAll(grid, t => line.Interpolate(Math.Clamp(t, points.Min(), points.Max())));
            double[] smooth = [.. onGrid.Select((_, i) => onGrid.Where((_, j) => Math.Abs(i - j) <= reach).Average())];
            double[] cropped = [.. smooth.Where((_, i) => grid[i] is >= 0.123 and <= 9.876)];

            Assert.Equal(
                cropped.Select(value => value / cropped.Sum()),
                Resample(
                    new()
                    {
                        Points = grid,
                        SmoothingWindow = (2 * reach) + 1,
                        CropStart = 0.123,
                        CropEnd = 9.876,
                        UnitSum = true,
                    },
                    points,
                    values
                ),
                (expected, actual) => Math.Abs(expected - actual) < 1e-11
            );
        }
    }

    [Fact]
    public void The_papers_settings_leave_its_470_points()
    {
        ResampleCurvesTransformer model = _ml
            .Transforms.ResampleCurves(
                points: Generate.LinearSpaced(500, -6.5, 10.5),
                smoothingWindow: 17,
                cropStart: -6,
                cropEnd: 10,
                unitSum: true
            )
            .Fit(Irregular([0, 1], [1, 2]));

        Assert.Equal(470, model.Points.Count);
    }

    [Fact]
    public void Holes_are_bridged_and_repeats_averaged() =>
        Assert.Equal([1, 2, 3, 4, 5], Resample(new() { Points = [0, 1, 2, 3, 4] }, [4, 2, 0, 4, NaN], [4, NaN, 1, 6, NaN]));

    [Fact]
    public void Without_extrapolation_the_ends_stay_unmeasured_through_every_step() =>
        Assert.Equal(
            [NaN, 0.25, 1.0 / 3, 5.0 / 12, NaN],
            Resample(
                new()
                {
                    Points = [0, 1, 2, 3, 4],
                    Extrapolate = false,
                    SmoothingWindow = 3,
                    UnitSum = true,
                },
                [1, 3],
                [2, 6]
            )
        );

    [Fact]
    public void A_grid_in_any_order_is_smoothed_along_the_axis_and_keeps_its_order() =>
        Assert.Equal([3, 0, 4.5, 0], Resample(new() { Points = [2, 0, 3, 1], SmoothingWindow = 3 }, [0, 1, 2, 3], [0, 0, 0, 9]));

    [Fact]
    public void Empty_flat_and_one_point_curves_are_legal()
    {
        var options = new ResampleCurvesOptions { Points = [0, 1], UnitSum = true };

        Assert.Equal([NaN, NaN], Resample(options, [], []));
        Assert.Equal([0, 0], Resample(options, [0, 1], [0, 0]));
        Assert.Equal([0.5, 0.5], Resample(options, [7], [3]));
    }

    [Fact]
    public void A_point_that_misses_the_edge_by_rounding_is_kept() =>
        Assert.Equal(4, Resample(new() { Points = [0, 0.1, 0.2, 3 * 0.1, 0.4], CropEnd = 0.3 }, [0], [1]).Length);

    [Fact]
    public void The_source_grid_is_the_option_else_the_slot_names_else_positions()
    {
        IDataView plain = _ml.Data.LoadFromEnumerable([new OnGrid { Label = [0, 10, 20] }]);
        IDataView named = _ml.Transforms.ResampleCurves(new ResampleCurvesOptions { SourcePoints = [0, 2, 4] }).Fit(plain).Transform(plain);
        static float Only(ITransformer model, IDataView data) => model.Transform(data).GetColumn<float[]>("Label").Single().Single();
        ResampleCurvesEstimator atOne = _ml.Transforms.ResampleCurves(points: [1]);

        Assert.Equal(["0", "2", "4"], named.Schema["Label"].SlotNames());
        Assert.Equal(10, Only(atOne.Fit(plain), plain));
        Assert.Equal(5, Only(atOne.Fit(named), named));
        Assert.Equal(5, Only(atOne.Fit(named), plain));
        Assert.Equal(5, Only(atOne.Fit(plain), named));
        Assert.Equal(
            2.5,
            Only(_ml.Transforms.ResampleCurves(new ResampleCurvesOptions { Points = [1], SourcePoints = [0, 4, 8] }).Fit(named), named)
        );
    }

    [Fact]
    public void The_points_column_becomes_the_new_grid()
    {
        IDataView data = Irregular([0, 4], [0, 8]);

        IDataView resampled = _ml.Transforms.ResampleCurves(points: [1, 2, 3], cropStart: 2).Fit(data).Transform(data);

        Assert.Equal([2, 3], resampled.GetColumn<double[]>("Points").Single());
    }

    [Fact]
    public void Bad_options_are_named()
    {
        string Refusal(ResampleCurvesOptions options) =>
            Assert.Throws<ArgumentOutOfRangeException>(() => Resample(options, [0], [1])).Message;

        Assert.Matches("SmoothingWindow .* odd", Refusal(new() { Points = [0, 1], SmoothingWindow = 2 }));
        Assert.Matches("SmoothingWindow", Refusal(new() { Points = [0, 1], SmoothingWindow = int.MaxValue }));
        Assert.Matches("CropStart and CropEnd", Refusal(new() { Points = [0, 1], CropStart = 2 }));
        Assert.Matches("Points must all be finite", Refusal(new() { Points = [0, NaN] }));
        Assert.Matches("Points must hold", Refusal(new() { Points = [] }));
        Assert.Matches("Set Points", Refusal(new()));
        Assert.Matches("'Missing'", Refusal(new() { InputColumnName = "Missing", Points = [0] }));
    }

    [Theory]
    [InlineData(new[] { 0.0, 1 }, new[] { 1.0 }, "row 0 .* 1 values in column 'Label', but 2 points in column 'Points'")]
    [InlineData(new[] { 0.0, 1 }, new[] { 1, double.PositiveInfinity }, "infinite at position 1")]
    [InlineData(new[] { NaN }, new[] { 1.0 }, "point is not finite")]
    public void Bad_rows_are_named(double[] points, double[] values, string expected) =>
        Assert.Matches(expected, Assert.Throws<InvalidOperationException>(() => Resample(new() { Points = [0] }, points, values)).Message);

    private double[] Resample(ResampleCurvesOptions options, double[] points, double[] values)
    {
        IDataView data = Irregular(points, values);
        return _ml.Transforms.ResampleCurves(options).Fit(data).Transform(data).GetColumn<double[]>("Label").Single();
    }

    private IDataView Irregular(double[] points, double[] values) =>
        _ml.Data.LoadFromEnumerable([new AtOwnPoints { Points = points, Label = values }]);

    private sealed class AtOwnPoints
    {
        public double[] Points { get; set; }

        public double[] Label { get; set; }
    }

    private sealed class OnGrid
    {
        public float[] Label { get; set; }
    }
}
