using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.FunctionalRegression.Tests.Studies;

namespace Microsoft.ML.FunctionalRegression.Tests.Transforms;

public class FillInTests
{
    private static readonly string[] Outputs = ["Score", "Variance", "LowerBound", "UpperBound"];
    private static readonly Lazy<CurveTransformer> Model = new(() => Lab.ML.Regression.Trainers.Krfd().Fit(Named(Subjects(60, seed: 1))));

    [Fact]
    public void Two_measurements_narrow_the_band_around_the_rest_of_the_curve()
    {
        Curve[] whole = Subjects(60, seed: 2);
        Curve[] sparse = [.. whole.Select(row => row with { Label = [.. row.Label.Select((y, i) => i is 1 or 4 ? y : double.NaN)] })];
        IDataView filled = Lab.ML.Transforms.FillInCurves(Model.Value).Transform(Named(sparse));

        double[] mean = new double[6];
        double[] variance = new double[6];
        Model.Value.Model.FillIn(sparse[7].Features, SampleCurves.Grid, sparse[7].Label, mean, variance);
        Assert.Equal(mean, filled.All<double[]>("Score")[7]);
        Assert.Equal(variance, filled.All<double[]>("Variance")[7]);

        var bands = whole.Zip(filled.All<double[]>("LowerBound"), filled.All<double[]>("UpperBound")).ToArray();
        Assert.InRange(bands.Count(row => row.Second[2] <= row.First.Label[2] && row.First.Label[2] <= row.Third[2]), 52, 60);
        double plainWidth = Lab.ML.Regression.EvaluateCurves(Model.Value.Transform(Named(whole))).MeanBandWidth;
        Assert.InRange(bands.Average(row => row.Third[2] - row.Second[2]), 0, plainWidth / 3);
    }

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void A_label_without_names_lies_on_the_training_grid_wherever_the_model_predicts(CurveModelKind kind)
    {
        var ml = new MLContext(seed: 1);
        CurveTransformer fitted = kind.Trainer(options => options.Effort = Effort.Quick, ml).Fit(Named(Subjects(20, seed: 1)));
        ITransformer filler = ml.Transforms.FillInCurves(fitted.At([.. SampleCurves.Grid.Reverse()]));
        Curve[] rows = Subjects(2, seed: 2);
        double[] Scores(ITransformer model, IDataView data) => [.. model.Transform(data).Curves("Score").SelectMany(row => row)];
        List<string> warnings = ml.Warnings();

        double[] expected = Scores(filler, Named(rows));
        Assert.Equal(expected, Scores(filler, rows.View()));
        Assert.Contains("taken to lie at the training grid, 0 to 1", Assert.Single(warnings));

        // A saved KRSFD model does not hold its grid, and says what it takes in its place.
        double[] loaded = Scores(ml.Model.Load(new MemoryStream(filler.ToZip()), out _), rows.View());
        if (kind == CurveModelKind.Krsfd)
            Assert.Contains("taken to lie at the model's points, 1 to 0", warnings[1]);
        else
            Assert.Equal(expected, loaded, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_row_with_no_measurement_gets_the_models_own_prediction()
    {
        IDataView data = Named([Subjects(1, seed: 2)[0] with { Label = [.. SampleCurves.Grid.Select(_ => double.NaN)] }]);
        IDataView filled = Lab.ML.Transforms.FillInCurves(Model.Value).Transform(data);
        Assert.All(Outputs, name => Assert.Equal(Model.Value.Transform(data).All<double[]>(name), filled.All<double[]>(name)));
    }

    [Fact]
    public void It_keeps_the_contract_on_a_grid_and_at_each_rows_points()
    {
        EstimatorContract.Check(new FillingIn(Lab.ML.Regression.Trainers.FunctionalLinear()), Named(Subjects(12, seed: 1)), "Label");
        IEstimator<ITransformer> chain = Lab.ML.Transforms.CopyColumns("Name", "Id").Append(Lab.ML.Regression.Trainers.FunctionalLinear());
        EstimatorContract.Check(new FillingIn(chain), SampleCurves.Irregular(12).View(withPoints: true), "Features");
    }

    [Fact]
    public void The_band_keeps_within_the_models_limits()
    {
        var options = new KrfdTrainer.Options { MinimumValue = -2, MaximumValue = 4.5 };
        ITransformer filler = Lab.ML.Transforms.FillInCurves(Lab.ML.Regression.Trainers.Krfd(options).Fit(Named(Subjects(30, seed: 1))));
        Curve Level(double y) => new() { Features = [0.5, 0.5], Label = [y, y, y, y, y, double.NaN] };
        IDataView filled = filler.Transform(Named([Level(-9), Level(9)]));
        Assert.All(Outputs[2..].SelectMany(filled.All<double[]>).SelectMany(bounds => bounds), bound => Assert.InRange(bound, -2, 4.5));
    }

    [Fact]
    public void Bad_measurements_name_their_row()
    {
        string Failure(double[] label) =>
            Assert
                .Throws<InvalidOperationException>(() =>
                    Lab
                        .ML.Transforms.FillInCurves(Model.Value)
                        .Transform(
                            new[]
                            {
                                new Curve { Features = [0, 0], Label = label },
                            }.View()
                        )
                        .Rows()
                )
                .Message;
        Assert.Matches("row 0.*has 2 values in column 'Label', but 6 numbers", Failure([1, 2]));
        Assert.Matches("row 0.*infinite", Failure([1, 2, 3, 4, 5, double.PositiveInfinity]));
    }

    // Each subject has a level of its own, which its features do not tell.
    private static Curve[] Subjects(int count, int seed)
    {
        var random = new Random(seed + 100);
        Curve Lifted(Curve row, double level) => row with { Label = Array.ConvertAll(row.Label, y => y + level) };
        return
        [
            .. SampleCurves.OnGrid(count, seed).Select(row => Lifted(row, MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.5))),
        ];
    }

    private static IDataView Named(Curve[] curves) => curves.NamedView(["a", "b"]);

    private sealed class FillingIn(IEstimator<ITransformer> trainer) : IEstimator<ITransformer>
    {
        public ITransformer Fit(IDataView input) => Lab.ML.Transforms.FillInCurves(trainer.Fit(input));

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) => trainer.GetOutputSchema(inputSchema);
    }
}
