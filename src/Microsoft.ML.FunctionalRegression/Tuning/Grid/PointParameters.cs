using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>KRFD's hyperparameters along the curve, under search.</summary>
internal sealed class PointParameters
{
    public PointParameters(CurveHyperparameters given, Nodes grid)
    {
        Kernel = KernelOn(given.PointKernel, grid, startInSpacings: 8);
        Ridge = new Parameter(given.PointRidge, 1e-3, 5, 1e-8, 1e3);
        Space = new ParameterSpace([Kernel], [Ridge]);
    }

    public KernelParameters Kernel { get; }

    public Parameter Ridge { get; }

    public ParameterSpace Space { get; }

    /// <summary>A point kernel that is never so short that it leaves gaps between the nodes.</summary>
    public static KernelParameters KernelOn(KernelOptions? given, Nodes nodes, double startInSpacings)
    {
        double[] spreads = KernelParameters.SpreadsOf(nodes.Points);
        double spacing = Math.Min(1, nodes.Spacing() / spreads.Max() / Math.Sqrt(spreads.Length));
        return new KernelParameters(
            given,
            nameof(CurveHyperparameters.PointKernel),
            spreads,
            new Parameter(null, Math.Min(startInSpacings * spacing, 1.5), 3, 0.7 * spacing, 100)
        );
    }
}
