namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// One part's covariance over the curves: K = G + λ I, plus <paramref name="GroupRidge"/> between the curves of a group. Filled holes are
/// not data, so a curve also has <paramref name="FillRidge"/> times its <see cref="Curve.FillVariance"/> of noise.
/// </summary>
internal sealed record PartKernel(Kernel Kernel, double Ridge, double GroupRidge, double FillRidge)
{
    public static PartKernel Of(PartHyperparameters part, KernelDomain features) =>
        new(features.Create(part.InputKernel, nameof(part.InputKernel), part.LinearWeight), part.Ridge, part.GroupRidge, part.CurveRidge);

    /// <summary>With a free constant. Rows and columns are scaled by the roots of the weights.</summary>
    public KernelSystem Factor(CurveSet curves, Workers workers, Matrix? reuse = null)
    {
        var kernel = new WeightedKernel(Kernel.On(curves.Features), curves.RootWeights, Ridge);
        Matrix Build(Matrix? spent)
        {
            Matrix covariance = kernel.Gram(workers, spent ?? reuse).AddToDiagonal(Ridge);
            for (int i = 0; i < curves.Count; i++)
                covariance[i, i] += FillNoiseOf(curves[i]);
            if (GroupRidge > 0)
                ForPairsInGroups(curves, (i, j, weight) => covariance[i, j] += GroupRidge * weight);
            return covariance;
        }

        return new KernelSystem(Cholesky.Factor(Build, workers), curves.RootWeights);
    }

    /// <summary>What its fills add to a curve's ridge.</summary>
    public double FillNoiseOf(Curve curve) => FillRidge * curve.FillVariance * curve.Weight;

    /// <summary>Visits each pair i ≥ j of one group, with the product of their root weights.</summary>
    public static void ForPairsInGroups(CurveSet curves, Action<int, int, double> visit)
    {
        foreach (Interval group in curves.Groups)
        {
            for (int j = group.Start; j < group.End; j++)
            {
                for (int i = j; i < group.End; i++)
                    visit(i, j, curves.RootWeights[i] * curves.RootWeights[j]);
            }
        }
    }
}
