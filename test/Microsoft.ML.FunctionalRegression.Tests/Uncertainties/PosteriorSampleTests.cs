using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Tests.Numerics;

namespace Microsoft.ML.FunctionalRegression.Tests.Uncertainties;

public sealed class PosteriorSampleTests
{
    // Another processor rounds otherwise. An even grid has ties, and many centres have eigenvalues that are only rounding.
    [Theory]
    [InlineData(40)]
    [InlineData(700)]
    public void Rounding_does_not_change_the_samples_of_a_KRSFD_posterior(int pointCount)
    {
        GeneratedCurves curves = GeneratedCurves.Sines(15, seed: 1, gridSize: null);
        double[] Samples(double nudge)
        {
            var given = new CurveHyperparameters
            {
                InputKernel = new(KernelKind.Gaussian, 3),
                PointKernel = new(KernelKind.Gaussian, 0.5),
                Ridge = 0.1 * (1 + nudge),
                CurveNoiseRatio = 2,
                CurveNoiseScale = 0.7 * (1 + nudge),
            };
            var posterior = new UncertaintySettings { Kind = UncertaintyKind.Posterior };
            CurveModel model = curves.Fit(settings => settings with { Given = given, Uncertainty = posterior });
            var samples = new double[3 * pointCount];
            model.At(MathNet.Numerics.Generate.LinearSpaced(pointCount, 0, 2)).Sample([0.5, 0.4, 0.3, 0.2, 0.1], 3, samples);
            return samples;
        }

        double[] expected = Samples(0);
        Assert.All([1e-15, 1e-14, 1e-13], nudge => Assert.Equal(expected, Samples(nudge), (a, b) => Math.Abs(a - b) < 1e-5));
    }
}
