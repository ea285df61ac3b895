using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Cases;

/// <summary>One row through the self-tuned model of the paper's dense data.</summary>
public class OneRow
{
    private static readonly Lazy<CurveModel> Model = new(() =>
    {
        var ml = new MLContext(seed: 1);
        return ml.Regression.Trainers.Krfd().Fit(PaperSines.Load(ml, "sine_dense", "train")).Model;
    });

    private readonly double[] _features = [2, 3, 1, 0.5, -1];
    private readonly double[] _mean = new double[Model.Value.PointCount];
    private readonly double[] _variance = new double[Model.Value.PointCount];

    public static void Run()
    {
        IConfig config = ManualConfig
            .CreateEmpty()
            .AddLogger(NullLogger.Instance)
            .AddDiagnoser(MemoryDiagnoser.Default)
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Path.GetTempPath());
        foreach (BenchmarkReport report in BenchmarkRunner.Run<OneRow>(config).Reports)
        {
            Console.WriteLine(
                $"{report.BenchmarkCase.Descriptor.WorkloadMethod.Name}: {report.ResultStatistics?.Mean / 1000:F1} µs; "
                    + $"{report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase)} bytes allocated"
            );
        }
    }

    [Benchmark]
    public void Mean() => Model.Value.Predict(_features, _mean);

    [Benchmark]
    public void MeanAndVariance() => Model.Value.Predict(_features, _mean, _variance);
}
