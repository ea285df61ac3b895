namespace Microsoft.ML.FunctionalRegression.Benchmarks.Cases;

/// <summary>The paper's artificial data, each fit the first in its process.</summary>
internal static class PaperSines
{
    public static void Run()
    {
        foreach (
            (string set, string mode) in new[]
            {
                ("sine_dense", "tuned"),
                ("sine_sparse", "tuned"),
                ("sine_sparse", "Posterior"),
                ("sine_sparse", "Calibrated"),
            }
        )
        {
            double[] result = Enumerable
                .Range(0, 3)
                .Select(_ => FreshProcess.Run(nameof(Measure), set, mode))
                .OrderBy(run => run[0])
                .ElementAt(1);
            Console.WriteLine(
                $"{set}, {(mode == "tuned" ? "no options" : $"the paper's hyperparameters, {mode}")}: fit {result[0]:F2} s; "
                    + $"test set with variance {result[1]:F2} s; RMSE {result[2]:F4}; coverage {result[3]:P1}"
            );
        }
    }

    public static IDataView Load(MLContext ml, string set, string part) =>
        ml.Data.LoadCurves(Path.Combine(AppContext.BaseDirectory, "data", set, $"{part}.csv"));

    public static double[] Measure(string[] arguments)
    {
        var ml = new MLContext(seed: 1);
        (IDataView train, IDataView test) = (Load(ml, arguments[0], "train"), Load(ml, arguments[0], "test"));
        CurveTrainer trainer = arguments switch
        {
            ["sine_dense", _] => ml.Regression.Trainers.Krfd(),
            [_, "tuned"] => ml.Regression.Trainers.Krsfd(),
            _ => ml.Regression.Trainers.Krsfd(
                new KrsfdTrainer.Options
                {
                    InputKernel = new(KernelKind.Gaussian, 1.249),
                    PointKernel = new(KernelKind.Laplacian, 0.173),
                    Ridge = 0.024,
                    InputSparsity = 0.434,
                    PointSparsity = 0.823,
                    Centers = MathNet.Numerics.Generate.LinearSpaced(30, 0, 2),
                    Standardize = false,
                    Uncertainty = Enum.Parse<UncertaintyKind>(arguments[1]),
                }
            ),
        };
        (CurveTransformer model, double fit) = Timing.Once(() => trainer.Fit(train));
        (CurveMetrics metrics, double score) = Timing.Once(() => ml.Regression.EvaluateCurves(model.Transform(test)));
        return [fit, score, metrics.Regression.RootMeanSquaredError, metrics.Coverage];
    }
}
