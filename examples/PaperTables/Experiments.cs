using Microsoft.ML;
using Microsoft.ML.FunctionalRegression;
using static Microsoft.ML.FunctionalRegression.KernelKind;

namespace PaperTables;

/// <summary>The figures and hyperparameters in Kusaba, Iwayama and Yoshida, "Bayesian Kernel Regression for Functional Data".</summary>
internal sealed class Experiments(RegressionCatalog.RegressionTrainers trainers)
{
    public Experiment[] Dense =>
        [
            new(
                "KRFD",
                [(0.216, 0.005), (0.301, 0.014), (0.991, 0.001), (0.977, 0.002)],
                trainers.Krfd(
                    AsInPaper(
                        new KrfdTrainer.Options
                        {
                            InputKernel = new(Gaussian, 1.963),
                            PointKernel = new(Gaussian, 0.466),
                            BaselineKernel = new(Gaussian, 13.026),
                            InputRidge = 1.725e-4,
                            PointRidge = 0.052,
                            BaselineRidge = 1.5e-5,
                        }
                    )
                ),
                trainers.Krfd()
            ),
            // The paper shows its 51 sets of hyperparameters only as histograms.
            new("Per-point KRR", [(0.278, 0.009), (0.404, 0.025), (0.983, 0.002), (0.966, 0.004)], null, trainers.PointwiseKernelRidge()),
            new(
                "FLM",
                [(1.278, 0.036), (1.663, 0.047), (0.718, 0.018), (0.723, 0.018)],
                Linear(0.532, 0.044, 51),
                trainers.FunctionalLinear()
            ),
        ];

    public Experiment[] Reduced =>
        [
            new(
                "KRFD",
                [(0.267, 0.008), (0.379, 0.017), (0.985, 0.001), (0.975, 0.003)],
                trainers.Krfd(
                    AsInPaper(
                        new KrfdTrainer.Options
                        {
                            InputKernel = new(Gaussian, 1.857),
                            PointKernel = new(Laplacian, 1.490),
                            BaselineKernel = new(Gaussian, 6.241),
                            InputRidge = 3.433e-3,
                            PointRidge = 1.446e-3,
                            BaselineRidge = 4.738e-6,
                        }
                    )
                ),
                trainers.Krfd()
            ),
        ];

    public Experiment[] Sparse =>
        [
            new(
                "KRSFD",
                [(0.398, 0.014), (0.564, 0.032), (0.966, 0.002), (0.935, 0.009)],
                trainers.Krsfd(
                    AsInPaper(
                        new KrsfdTrainer.Options
                        {
                            InputKernel = new(Gaussian, 1.249),
                            PointKernel = new(Laplacian, 0.173),
                            Ridge = 0.024,
                            InputSparsity = 0.434,
                            PointSparsity = 0.823,
                            Centers = SineCurves.EvenPoints(30),
                        }
                    )
                ),
                trainers.Krsfd()
            ),
            new(
                "FLM",
                [(1.252, 0.031), (1.622, 0.049), (0.720, 0.015), (0.698, 0.026)],
                Linear(0.827, 1.258e-6, 30),
                trainers.FunctionalLinear()
            ),
        ];

    private static T AsInPaper<T>(T options)
        where T : CurveTrainerOptions
    {
        (options.Standardize, options.Uncertainty) = (false, UncertaintyKind.Posterior);
        return options;
    }

    private FunctionalLinearTrainer Linear(double scale, double ridge, int centerCount) =>
        trainers.FunctionalLinear(
            AsInPaper(
                new FunctionalLinearTrainer.Options
                {
                    PointKernel = new(Gaussian, scale),
                    Ridge = ridge,
                    Centers = SineCurves.EvenPoints(centerCount),
                }
            )
        );
}
