using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Pipeline;

/// <summary>Test figures on the paper's artificial data at the paper's hyperparameters.</summary>
public sealed class PaperFigureTests
{
    private static readonly double[] Centers = [.. Enumerable.Range(0, 30).Select(i => 2.0 * i / 29)];

    private readonly MLContext _ml = new(seed: 1);

    [Fact]
    public void Dense_KRFD()
    {
        var options = new KrfdTrainer.Options
        {
            InputKernel = new(KernelKind.Gaussian, 1.963),
            PointKernel = new(KernelKind.Gaussian, 0.466),
            BaselineKernel = new(KernelKind.Gaussian, 13.026),
            InputRidge = 1.725e-4,
            PointRidge = 0.052,
            BaselineRidge = 1.5e-5,
        };

        IDataView scored = Check(options, file => Load("sine_dense", file), [0.2116, 0.2870, 0.9916, 0.9776]);

        Assert.DoesNotContain(scored.Curves("Variance").SelectMany(row => row), variance => !(variance >= 0));
    }

    [Fact]
    public void Reduced_KRFD()
    {
        var options = new KrfdTrainer.Options
        {
            Points = [.. Enumerable.Range(0, 11).Select(i => 0.2 * i)],
            InputKernel = new(KernelKind.Gaussian, 1.857),
            PointKernel = new(KernelKind.Laplacian, 1.490),
            BaselineKernel = new(KernelKind.Gaussian, 6.241),
            InputRidge = 3.433e-3,
            PointRidge = 1.446e-3,
            BaselineRidge = 4.738e-6,
        };

        Check(options, file => EveryFifthPoint(Load("sine_dense", file)), [0.2593, 0.3617, 0.9868, 0.9749], tolerance: 1e-3);

        static IDataView EveryFifthPoint(IDataView data) =>
            data.Curves("Features")
                .Zip(data.Curves("Label"), (features, label) =>
                    new Curve { Features = features, Label = [.. label.Where((_, i) => i % 5 == 0)] }
                )
                .View();
    }

    [Fact]
    public void Dense_functional_linear() =>
        Check(
            new FunctionalLinearTrainer.Options { PointKernel = new(KernelKind.Gaussian, 0.532), Ridge = 0.044 },
            file => Load("sine_dense", file),
            [1.2507, 1.6358, 0.7275, 0.7307]
        );

    [Fact]
    public void Sparse_KRSFD() =>
        Check(
            new KrsfdTrainer.Options
            {
                InputKernel = new(KernelKind.Gaussian, 1.249),
                PointKernel = new(KernelKind.Laplacian, 0.173),
                Ridge = 0.024,
                InputSparsity = 0.434,
                PointSparsity = 0.823,
                Centers = Centers,
            },
            file => Load("sine_sparse", file),
            [0.3905, 0.5394, 0.9666, 0.9390]
        );

    [Fact]
    public void Sparse_functional_linear() =>
        Check(
            new FunctionalLinearTrainer.Options
            {
                PointKernel = new(KernelKind.Gaussian, 0.827),
                Ridge = 1.258e-6,
                Centers = Centers,
            },
            file => Load("sine_sparse", file),
            [1.2665, 1.6367, 0.6926, 0.7242]
        );

    private IDataView Load(string set, string file) => _ml.Data.LoadCurves(TestPaths.Fixture($"{set}/{file}.csv"));

    /// <summary>The figures are MAE, RMSE, R² and mean correlation, each rounded to four places.</summary>
    private IDataView Check(CurveTrainerOptions options, Func<string, IDataView> load, double[] figures, double tolerance = 1e-4)
    {
        (options.Standardize, options.Uncertainty, options.IncludeNoise) = (false, UncertaintyKind.Posterior, false);
        IDataView scored = options.Trainer().Fit(load("train")).Transform(load("test"));

        CurveMetrics metrics = _ml.Regression.EvaluateCurves(scored, lowerBoundColumnName: null);

        double[] actual =
        [
            metrics.Regression.MeanAbsoluteError,
            metrics.Regression.RootMeanSquaredError,
            metrics.Regression.RSquared,
            metrics.MeanCorrelation,
        ];
        Assert.Equal(figures, actual, (a, b) => Math.Abs(a - b) <= tolerance);
        return scored;
    }
}
