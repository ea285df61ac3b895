using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>Errors on held-out curves, with the novelty that each had while it was held out.</summary>
internal sealed record HeldOutErrors(HeldOutCurve[] Curves, double[] Novelties, Novelty Novelty)
{
    private const int FewestCenters = 500;
    private const int MostCenters = 2000;

    /// <summary>For a model whose own equations give no v(x): a Gaussian process on a spread of its training rows stands in.</summary>
    public static HeldOutErrors WithStandIn(
        HeldOutCurve[] curves,
        TrainingData data,
        Kernel kernel,
        double ridge,
        int modelInputs,
        Workers workers
    )
    {
        CurveSet centers = data.Sample.Spread(Math.Clamp(modelInputs, FewestCenters, MostCenters));

        // Each centre stands for the rows around it, which together are that much less noisy.
        double scaledRidge = Math.Max(1e-9, ridge * centers.Count / data.Count);
        var novelty = new Novelty(
            new WeightedKernel(new KernelBasis(kernel, centers.Features), centers.RootWeights, scaledRidge),
            hasConstant: true
        );
        if (curves.Length == 0 || centers.Groups.Length < 2)
            return new HeldOutErrors(curves, new double[curves.Length], novelty);

        double[] ofCenters = new KernelSystem(novelty.Factor(workers), centers.RootWeights)
            .HoldOut(centers.Groups, workers)
            .Novelties(novelty.Kernel, workers);
        double[] ofOthers = novelty.Evaluate(new CurveSet([.. curves.Select(held => held.Curve)], null).Features, workers);
        Dictionary<double[], double> known = new(VectorComparer.Instance);
        for (int i = 0; i < centers.Count; i++)
            known[centers[i].Features] = ofCenters[i];
        return new HeldOutErrors(
            curves,
            [.. curves.Select((held, i) => known.GetValueOrDefault(held.Curve.Features, ofOthers[i]))],
            novelty
        );
    }

    /// <summary>For a linear model, which also errs wherever the truth bends.</summary>
    public static HeldOutErrors OfLinearModel(HeldOutCurve[] curves, TrainingData data, Workers workers)
    {
        double[] spreads = FeatureUnits.Spreads(data);
        var kernel = new Kernel(
            KernelKind.Matern32,
            [.. spreads.Select(spread => 2 * spread * Math.Sqrt(spreads.Length))],
            data.Standardized ? 1 : 0
        );
        return WithStandIn(curves, data, kernel, 1, FewestCenters, workers);
    }
}
