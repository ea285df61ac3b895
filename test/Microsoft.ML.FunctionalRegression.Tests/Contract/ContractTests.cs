using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Tests.Contract;

public sealed class ContractTests
{
    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Trainer_on_a_named_grid(CurveModelKind kind) =>
        EstimatorContract.Check(
            kind.Trainer(options => (options.SampleCount, options.ExampleWeightColumnName) = (3, "Weight")),
            SampleCurves.OnGrid().NamedView(["a", "b"]),
            "Features",
            "Label",
            "Weight"
        );

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Trainer_on_each_rows_own_points(CurveModelKind kind)
    {
        bool needsGrid = kind is CurveModelKind.Krfd or CurveModelKind.PointwiseKernelRidge;
        Curve[] curves = needsGrid
            ?
            [
                .. SampleCurves
                    .OnGrid()
                    .Select((curve, i) => curve with { Points = curve.Points[(i % 3)..], Label = curve.Label[(i % 3)..] }),
            ]
            : SampleCurves.Irregular();
        IDataView data = _ml.Transforms.CopyColumns("t", "Points").Fit(curves.View(true)).Transform(curves.View(true));

        EstimatorContract.Check(
            kind.Trainer(options => (options.SampleCount, options.PointsColumnName, options.Band) = (2, "t", BandKind.Simultaneous)),
            _ml.Data.Cache(data),
            "Features",
            "Label",
            "t"
        );
    }

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Trainer_with_the_papers_posterior_in_single_precision(CurveModelKind kind)
    {
        IDataView data = SampleCurves.OnGrid().View();
        data = _ml.Transforms.Conversion.ConvertType([new("Features"), new("Label")], DataKind.Single).Fit(data).Transform(data);

        EstimatorContract.Check(
            kind.Trainer(options =>
                (options.SampleCount, options.Uncertainty, options.ScoreColumnName) = (1, UncertaintyKind.Posterior, "Id")
            ),
            data,
            "Features",
            "Label"
        );
    }

    [Fact]
    public void Flatten_curves()
    {
        Curve[] curves = SampleCurves.Irregular();
        curves[2].Label[0] = double.NaN;
        curves[5].Label = [];
        IDataView data = curves.View(withPoints: true);
        IDataView scored = _ml.Regression.Trainers.FunctionalLinear().Fit(data).Transform(_ml.Data.Cache(data));

        EstimatorContract.Check(_ml.Transforms.FlattenCurves(), scored, "Label", "Score");
    }
}
