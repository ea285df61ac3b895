using Microsoft.Data.Analysis;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Pipeline;

/// <summary>The same numbers give the same model, however they arrive.</summary>
public sealed class InputTests
{
    private static readonly Curve[] Counts =
    [
        .. SampleCurves
            .OnGrid()
            .Select(curve =>
                curve with
                {
                    Features = [.. curve.Features.Select(x => Math.Floor(4 * x))],
                    Label = [.. curve.Label.Select(y => Math.Round(16 * y))],
                }
            ),
    ];

    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [InlineData(DataKind.Single)]
    [InlineData(DataKind.Byte)]
    [InlineData(DataKind.SByte)]
    [InlineData(DataKind.Int16)]
    [InlineData(DataKind.UInt16)]
    [InlineData(DataKind.Int32)]
    [InlineData(DataKind.UInt32)]
    [InlineData(DataKind.Int64)]
    [InlineData(DataKind.UInt64)]
    public void A_text_loader_with_features_of_any_numeric_type(DataKind type)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllLines(
                path,
                Counts.Select(curve => string.Join('\t', curve.Features.Concat(curve.Label).Select(value => $"{(int)value}")))
            );
            IDataView data = _ml.Data.LoadFromTextFile(
                path,
                [new("Features", type, 0, 1), new TextLoader.Column("Label", DataKind.Double, 2, 7)]
            );
            Assert.Equal(FitAndScore(Counts.View()), FitAndScore(data));
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void A_data_frame_is_read_and_left_as_it_was()
    {
        var frame = new DataFrame(
            new VBufferDataFrameColumn<double>("Features", Counts.Select(curve => new VBuffer<double>(2, [.. curve.Features]))),
            new VBufferDataFrameColumn<double>("Label", Counts.Select(curve => new VBuffer<double>(6, [.. curve.Label])))
        );

        Assert.Equal(FitAndScore(Counts.View()), FitAndScore(frame));
        IDataView scored = _ml.Regression.Trainers.FunctionalLinear().Fit(frame).Transform(frame);
        Assert.Equal(Counts.View().Rows("Features", "Label"), scored.Rows().Select(row => string.Join(" | ", row.Split(" | ")[..2])));
        Assert.Equal(Counts.View().Rows("Features", "Label"), ((IDataView)frame).Rows());
        Assert.Equal(
            24,
            _ml.Regression.CrossValidateCurves(frame, _ml.Regression.Trainers.FunctionalLinear(), 3).Sum(fold => fold.Metrics.CurveCount)
        );
    }

    [Fact]
    public void Sparse_vectors_equal_dense_ones()
    {
        IDataView sparse = _ml.Data.LoadFromEnumerable(
            Counts.Select(curve => new SparseRow { Features = Sparse(curve.Features), Label = Sparse(curve.Label) })
        );

        Assert.Contains(sparse.GetColumn<VBuffer<double>>("Features"), features => !features.IsDense);
        Assert.Equal(FitAndScore(Counts.View()), FitAndScore(sparse));

        static VBuffer<double> Sparse(double[] values)
        {
            int[] kept = [.. Enumerable.Range(0, values.Length).Where(i => values[i] != 0)];
            return new(values.Length, kept.Length, [.. kept.Select(i => values[i])], kept);
        }
    }

    [Fact]
    public void Scalars_are_vectors_of_one()
    {
        var frame = new DataFrame(
            new Int32DataFrameColumn("Features", Counts.Select(curve => (int)curve.Features[0])),
            new DoubleDataFrameColumn("Label", Counts.Select(curve => curve.Label[2]))
        );

        Assert.Equal(
            FitAndScore(Counts.Select(curve => curve with { Features = curve.Features[..1], Label = curve.Label[2..3] }).View()),
            FitAndScore(frame)
        );
    }

    [Fact]
    public void The_grid_is_the_option_else_the_slot_names_else_a_count()
    {
        IDataView named = Counts.NamedView(["a", "b"], ["0_1", "0_2", "0.5_1", "0.5_2", "1E-07_1", "-1_2"]);
        CurveTrainer given = CurveModelKind.FunctionalLinear.Trainer(options => options.Points = [9, 8, 7, 6, 5, 4.5]);
        CurveTrainer unset = CurveModelKind.FunctionalLinear.Trainer();

        Assert.Equal(["9", "8", "7", "6", "5", "4.5"], given.Fit(named).Transform(named).Schema["Score"].Slots());
        Assert.Equal(named.Schema["Label"].Slots(), unset.Fit(named).Transform(named).Schema["UpperBound"].Slots());
        Assert.Equal(2, unset.Fit(named).Model.PointDimension);
        Assert.Equal([0, 1, 2, 3, 4, 5], unset.Fit(Counts.NamedView(["a", "b"], ["1", "2", "3", "4", "5", "six"])).Model.Points);
    }

    [Fact]
    public void Features_are_matched_by_name_when_both_sides_have_names()
    {
        CurveTransformer model = _ml.Regression.Trainers.FunctionalLinear().Fit(Counts.NamedView(["a", "b"]));
        string[] expected = model.Transform(Counts.View()).Rows("Score");
        IEnumerable<Curve> shuffled = Counts.Select(curve => curve with { Features = [curve.Features[1], double.NaN, curve.Features[0]] });

        Assert.Equal(["a", "b"], model.FeatureNames);
        Assert.Equal(expected, model.Transform(shuffled.NamedView(["B", "unused", "a"])).Rows("Score"));
        Assert.Contains(
            "lacks 'b'",
            Assert.Throws<ArgumentOutOfRangeException>(() => model.Transform(Counts.NamedView(["a", "c"]))).Message
        );
    }

    [Theory]
    [InlineData(CurveModelKind.Krfd)]
    [InlineData(CurveModelKind.PointwiseKernelRidge)]
    public void Shared_points_become_a_grid_with_holes(CurveModelKind kind)
    {
        Curve[] holes =
        [
            .. SampleCurves
                .OnGrid()
                .Select((curve, i) => curve with { Label = [.. curve.Label.Select((y, j) => j == i % 6 ? double.NaN : y)] }),
        ];
        Curve[] own =
        [
            .. holes.Select(curve =>
                curve with
                {
                    Points = [.. curve.Points.Where((_, j) => !double.IsNaN(curve.Label[j])).Reverse()],
                    Label = [.. curve.Label.Where(y => !double.IsNaN(y)).Reverse()],
                }
            ),
        ];

        CurveTransformer fromPoints = kind.Trainer().Fit(own.View(withPoints: true));

        Assert.True(fromPoints.HasFixedGrid);
        Assert.Equal(SampleCurves.Grid, fromPoints.Model.Points);
        Assert.Equal(
            kind.Trainer(options => options.Points = SampleCurves.Grid).Fit(holes.View()).Transform(holes.View()).Rows(),
            fromPoints.Transform(holes.View()).Rows()
        );
        Assert.Contains(
            "Krsfd",
            Assert.Throws<InvalidOperationException>(() => kind.Trainer().Fit(SampleCurves.Irregular().View(withPoints: true))).Message
        );
    }

    [Fact]
    public void Points_that_every_curve_has_keep_their_order_and_repeats()
    {
        double[] points = [1, 0.5, 0.5, 0.75, 0, 0.25];

        Assert.Equal(
            points,
            _ml.Regression.Trainers.Krfd().Fit(Counts.Select(curve => curve with { Points = points }).View(withPoints: true)).Model.Points
        );
    }

    [Fact]
    public void Padding_with_NaN_in_points_and_label_is_ignored()
    {
        Curve[] curves = SampleCurves.Irregular();
        IEnumerable<Curve> padded = curves.Select(curve =>
            curve with
            {
                Points = [double.NaN, .. curve.Points],
                Label = [double.NaN, .. curve.Label],
            }
        );
        CurveTrainer trainer = _ml.Regression.Trainers.FunctionalLinear();

        Assert.Equal(
            trainer.Fit(curves.View(true)).Transform(curves.View(true)).Rows(),
            trainer.Fit(padded.View(true)).Transform(curves.View(true)).Rows()
        );
    }

    [Fact]
    public void A_group_key_of_any_type_holds_the_same_rows_out()
    {
        Curve[] curves = [.. SampleCurves.OnGrid().Select((curve, i) => curve with { Id = $"{i / 4}", Weight = i / 4 })];
        IDataView data = _ml.Transforms.Conversion.MapValueToKey("Key", "Id").Fit(curves.View()).Transform(curves.View());
        double HeldOut(string? group) =>
            CurveModelKind.FunctionalLinear.Trainer(options => options.GroupColumnName = group).Fit(data).Model.HeldOutRmse.Value;

        Assert.Equal(HeldOut("Id"), HeldOut("Weight"), 1e-9);
        Assert.Equal(HeldOut("Id"), HeldOut("Key"), 1e-9);
        Assert.NotEqual(HeldOut("Id"), HeldOut(null), 1e-9);
    }

    private string[] FitAndScore(IDataView data) =>
        _ml.Regression.Trainers.FunctionalLinear().Fit(data).Transform(data).Rows("Score", "Variance");

    private sealed class SparseRow
    {
        public VBuffer<double> Features { get; set; }

        public VBuffer<double> Label { get; set; }
    }
}
