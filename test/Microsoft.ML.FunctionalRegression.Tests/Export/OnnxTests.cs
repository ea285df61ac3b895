using System.Text;
using Microsoft.ML.FunctionalRegression.Tests.Cli;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.FunctionalRegression.Tests.Transforms;

namespace Microsoft.ML.FunctionalRegression.Tests.Export;

/// <summary>What is exported and what is refused. .ci/onnx runs the graphs.</summary>
public sealed class OnnxTests : IDisposable
{
    private static readonly MLContext ML = new(seed: 1);
    private static readonly IDataView Data = SampleCurves.OnGrid().NamedView(["a", "b"]);
    private static readonly CurveTransformer Model = Trainer().Fit(Data);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void The_stock_exporter_writes_the_model_and_its_novelty()
    {
        string graph = Export(Model.WithNoveltyColumn("Novelty"), Data);
        Assert.All(["MatMul", "Score.output", "UpperBound.output", "Novelty.output"], name => Assert.Contains(name, graph));
    }

    [Fact]
    public void Points_of_each_row_are_refused_until_the_points_are_fixed()
    {
        IDataView data = SampleCurves.Irregular().View(withPoints: true);
        CurveTransformer model = Trainer().Fit(data);
        AssertRefused("At method", model, data);
        Assert.Contains("MatMul", Export(model.At(0, 0.5), data));
    }

    [Fact]
    public void Samples_are_refused() => AssertRefused("WithSampleCount(0)", Model.WithSampleCount(2), Data);

    [Fact]
    public void Each_other_transform_is_refused_by_name_and_the_remedy_works()
    {
        IDataView materials = ML.Data.LoadFromEnumerable(MaterialsPipelineTests.Material.Examples());
        KernelMeanDescriptorTransformer descriptor = ML.Transforms.KernelMeanDescriptor("Features", "Formula").Fit(materials);
        ResampleCurvesTransformer resampling = ML.Transforms.ResampleCurves(points: [0, 0.5, 1]).Fit(materials);
        AssertRefused("KernelMeanDescriptorTransformer", descriptor, materials);
        AssertRefused("ResampleCurvesTransformer", resampling, materials);
        AssertRefused("CurveFlatteningTransformer", Trainer().Append(ML.Transforms.FlattenCurves()).Fit(Data), Data);
        AssertRefused("FillInTransformer", ML.Transforms.FillInCurves(Model), Data);

        IDataView prepared = resampling.Transform(descriptor.Transform(materials));
        CurveTransformer model = Trainer().Fit(prepared).At(0, 1);
        AssertRefused("ml.Data.Cache", model, prepared);
        Assert.Contains("MatMul", Export(model, ML.Data.Cache(prepared)));
    }

    [Fact]
    public void A_stock_step_that_the_exporter_would_leave_out_is_refused_if_the_features_need_it()
    {
        AssertRefused("'Features'", ML.Transforms.NormalizeBinning("Features").Append(Trainer()).Fit(Data), Data);
        var doubling = ML.Transforms.CustomMapping<Weighted, Weighted>((from, to) => to.Weight = 2 * from.Weight, null);
        foreach (IEstimator<ITransformer> step in new IEstimator<ITransformer>[] { doubling, ML.Transforms.NormalizeBinning("Weight") })
        {
            ITransformer needing = step.Append(ML.Transforms.Concatenate("Features", "Features", "Weight")).Append(Trainer()).Fit(Data);
            AssertRefused("cannot export to ONNX", needing, Data);
            Assert.Contains("MatMul", Export(step.Append(Trainer()).Fit(Data), Data, "Score"));
        }

        Assert.Contains("MatMul", Export(Model, ML.Data.TrainTestSplit(Data).TrainSet));
    }

    [Fact]
    public void A_normaliser_of_doubles_is_refused_and_the_remedies_work()
    {
        var normaliser = ML.Transforms.NormalizeMinMax("Features");
        AssertRefused("'Features' is normalised as Double", normaliser.Append(Trainer()).Fit(Data), Data);
        AssertRefused("'Unread'", ML.Transforms.NormalizeMeanVariance("Unread", "Features").Append(Trainer()).Fit(Data), Data);

        var inSingle = ML.Transforms.Conversion.ConvertType("Features").Append(normaliser);
        Assert.Contains("Scaler", Export(inSingle.Append(Trainer()).Fit(Data), Data));
        IDataView cached = ML.Data.Cache(ML.Transforms.NormalizeMinMax("Scaled", "Features").Fit(Data).Transform(Data));
        Assert.Contains("MatMul", Export(ML.Transforms.CopyColumns("Features", "Scaled").Append(Trainer()).Fit(cached), cached));
    }

    [Fact]
    public void Stock_steps_that_keep_their_views_still_save_after_a_model()
    {
        ITransformer model = Trainer()
            .Append(ML.Transforms.Text.FeaturizeText("Words", "Id"))
            .Append(ML.Transforms.Text.ProduceWordBags("Bag", "Id"))
            .Fit(Data);
        Assert.Equal(Model.Transform(Data).Curves("Score"), ViewReading.FromZip(model.ToZip()).Transform(Data).Curves("Score"));
    }

    [Fact]
    public void The_tool_writes_a_graph_of_the_features_alone()
    {
        File.WriteAllText(Place("data.csv"), ToolRun.Table(12));
        ToolRun.Succeeds("train", Place("data.csv"), "-o", Place("model.zip"), "--model", "flm");
        ToolRun run = ToolRun.Succeeds("export", Place("model.zip"), "-o", Place("model.onnx"), "--points", "0:1:7");
        Assert.Contains("x, z.", run.Error);
        Assert.Contains("7 points: Score.output, Variance.output, LowerBound.output, UpperBound.output.", run.Error);
        string graph = File.ReadAllText(Place("model.onnx"), Encoding.Latin1);
        Assert.All(["Label.output", "unusedOutput", "LabelEncoder"], name => Assert.DoesNotContain(name, graph));
    }

    [Fact]
    public void The_tool_says_why_it_cannot_export_and_writes_nothing()
    {
        void AssertFails(string reason, string model)
        {
            ToolRun run = ToolRun.Of("export", model, "-o", Place("model.onnx"));
            Assert.Equal(1, run.ExitCode);
            Assert.Contains(reason, run.Error);
            Assert.Empty(_folder.GetFiles("*.onnx").Concat(_folder.GetFiles("*.tmp")));
        }

        string Save(IEstimator<ITransformer> steps, IDataView data)
        {
            ML.Model.Save(steps.Append(Trainer()).Fit(data), data.Schema, Place("model.zip"));
            return Place("model.zip");
        }

        IDataView materials = ML.Data.LoadFromEnumerable(MaterialsPipelineTests.Material.Examples());
        AssertFails("calibrated uncertainty", TestPaths.Fixture("saved-models/v1/Krsfd-Posterior.zip"));
        AssertFails("chemical formulas", Save(ML.Transforms.KernelMeanDescriptor("Features", "Formula"), materials));
        AssertFails("more than a Features column", Save(ML.Transforms.Concatenate("Features", "Features", "Weight"), Data));
        AssertFails("cannot export to ONNX", Save(ML.Transforms.NormalizeBinning("Features"), Data));
    }

    private static CurveTrainer Trainer() => CurveModelKind.FunctionalLinear.Trainer(options => options.Effort = Effort.Quick);

    private static string Export(ITransformer model, IDataView data, params string[] outputs)
    {
        using var stream = new MemoryStream();
        ML.Model.ConvertToOnnx(model, data, stream, outputs.Length > 0 ? outputs : null);
        return Encoding.Latin1.GetString(stream.ToArray());
    }

    private static void AssertRefused(string reason, ITransformer model, IDataView data) =>
        Assert.Contains(reason, Assert.Throws<NotSupportedException>(() => Export(model, data)).Message);

    private string Place(string name) => Path.Combine(_folder.FullName, name);

    private sealed class Weighted
    {
        public double Weight { get; set; }
    }
}
