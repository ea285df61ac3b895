using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Pipeline;

public sealed class ScoringWarningTests
{
    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [InlineData("v1/Krfd-Calibrated")]
    [InlineData("v1/Krsfd-Calibrated")]
    [InlineData("v1/Krsfd-Posterior")]
    [InlineData("v2/Krfd-Blend")]
    [InlineData("v2/Krsfd-Calibrated")]
    [InlineData("v2/PointwiseKernelRidge-Posterior")]
    public void A_saved_model_warns_once_of_points_beyond_its_range(string name)
    {
        ITransformer model = _ml.Model.Load(TestPaths.Fixture($"saved-models/{name}.zip"), out _);
        List<string> warnings = _ml.Warnings();
        void Score(params double[] points) =>
            model.Transform(new Curve[] { new() { Features = [0.5, 0.5], Points = points } }.View(true)).Rows();

        Score(0.1, 0.5, 0.9);
        Assert.Empty(warnings);
        Score(0.5, 1.5);
        Score(-3);
        Assert.Contains("as far as 1.5.", Assert.Single(warnings));
    }

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void A_fitted_model_is_silent_on_its_own_points_and_warns_beyond_them(CurveModelKind kind)
    {
        IDataView data = SampleCurves.OnGrid().NamedView(["a", "b"]);
        CurveTransformer model = kind.Trainer(options => options.Effort = Effort.Quick, _ml).Fit(data);
        List<string> warnings = _ml.Warnings();

        model.Transform(data).Rows();
        Assert.Empty(warnings);
        model.At(0.5, 1.1).Transform(data).Rows();
        Assert.Contains("range, 0 to 1, as far as 1.1.", Assert.Single(warnings));
    }

    [Fact]
    public void A_cut_within_the_noise_is_not_told_and_a_deeper_one_is_told_once()
    {
        ITransformer model = _ml.Model.Load(TestPaths.Fixture("saved-models/floored.zip"), out _);
        List<string> warnings = _ml.Warnings();
        using var engine = _ml.Model.CreatePredictionEngine<Input, Output>(model);
        var output = new Output();

        var shallow = new Input { Features = [-0.2] };
        engine.Predict(shallow, ref output);
        Assert.Equal([0, 0, 0], output.Score);
        Assert.Empty(warnings);

        engine.Predict(new Input { Features = [-10] }, ref output);
        engine.Predict(new Input { Features = [-20] }, ref output);
        Assert.Matches(@"A prediction of -(29|30)\S* was cut at 0", Assert.Single(warnings));
    }

    [Fact]
    public void One_cut_row_is_found_in_a_block_of_many()
    {
        ITransformer model = _ml.Model.Load(TestPaths.Fixture("saved-models/floored.zip"), out _);
        List<string> warnings = _ml.Warnings();
        Input[] rows = [.. Enumerable.Range(0, 2000).Select(i => new Input { Features = [i == 1900 ? -10 : i % 7 - 0.2] })];

        double[][] scores = model.Transform(_ml.Data.LoadFromEnumerable(rows)).Curves("Score");
        Assert.Equal([0, 0, 0], scores[1900]);
        Assert.Matches("A prediction of -(29|30)", Assert.Single(warnings));
    }

    [Fact]
    public void Looking_for_a_cut_in_one_row_allocates_nothing()
    {
        var model = (CurveTransformer)_ml.Model.Load(TestPaths.Fixture("saved-models/floored.zip"), out _);
        var block = new Models.ScoringBlock(model.Model, capacity: 1);
        Models.PredictionWatch.Inspector inspector = model.Model.NewInspector();
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            block.Clear();
            block.Add([-0.2]);
            inspector.Check(block);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Math.Min(Allocated(), Allocated()));
    }

    private sealed class Input
    {
        [VectorType(1)]
        public double[] Features { get; set; }
    }

    private sealed class Output
    {
        public double[] Score { get; set; }
    }
}
