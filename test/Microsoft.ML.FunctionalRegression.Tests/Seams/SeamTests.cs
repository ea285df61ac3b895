using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.Methods;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Seams;

/// <summary>A new kernel, input map or kind of member is one file and one line, and is then saved, explained and exported.</summary>
public sealed class SeamTests
{
    private static readonly Curve[] Curves = SampleCurves.OnGrid(30);

    static SeamTests()
    {
        Kernel.Types[nameof(ToyKernel)] = ToyKernel.Type;
        InputMap.Types[ToyMap.Name] = ToyMap.From;
        Candidates.Types = Candidates.Types.Add(ToyCandidate.Type);
    }

    [Fact]
    public void A_new_kernel()
    {
        CurveModel model = MemberContract.Check(WithPart(new KernelOptions(ToyKernel.Kind, 4)), Curves.View());
        Assert.Equal(ToyKernel.Kind, model.Hyperparameters.Members[0].Parts[0].InputKernel.Kind);
        Assert.Equal(SampleCurves.Truth([0.3, 0.6], 0.4), Predict(model, 0.3, 0.6)[2], tolerance: 0.05);
    }

    [Fact]
    public void A_new_input_map()
    {
        var kernel = new KernelOptions(KernelKind.Matern52, 3) { InputMap = new InputMapOptions(ToyMap.Name, [[0, -10]]) };
        CurveModel model = MemberContract.Check(WithPart(kernel), Curves.View());
        double center = Curves.Average(curve => curve.Features[0]);

        Assert.Contains("The curves are symmetric in dose.", model.Hyperparameters.Explain(["dose", "time"]));
        Assert.Equal(Predict(model, center - 0.2, 0.5)[2], Predict(model, center + 0.2, 0.5)[2], tolerance: 1e-6);
    }

    [Fact]
    public void A_new_kind_of_member()
    {
        var options = new KrfdTrainer.Options { Points = SampleCurves.Grid, Members = [new() { Kind = ToyCandidate.Kind }] };
        CurveModel model = MemberContract.Check(options, Curves.View());
        Assert.Contains("the median curve", model.Hyperparameters.Explain()[0]);
        Assert.Equal(Curves.Select(curve => curve.Label[2]).Median(), Predict(model, 0.1, 0.9)[2], tolerance: 1e-9);

        var ml = new MLContext();
        List<string> log = [];
        ml.Log += (_, entry) => log.Add(entry.RawMessage);
        ml.Regression.Trainers.Krfd().Fit(Curves.NamedView(["toy", "b"]));
        Assert.Contains(log, line => line.StartsWith("Tried a fit of the median curve", StringComparison.Ordinal));
    }

    private static KrfdTrainer.Options WithPart(KernelOptions kernel) =>
        new()
        {
            Points = SampleCurves.Grid,
            Members = [new() { Kind = MemberKind.Parts, Parts = [new() { InputKernel = kernel, Ridge = 1e-3 }] }],
        };

    private static double[] Predict(CurveModel model, params double[] features)
    {
        var mean = new double[model.PointCount];
        model.Predict(features, mean);
        return mean;
    }
}
