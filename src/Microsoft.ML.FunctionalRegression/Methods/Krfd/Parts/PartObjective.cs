namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Minus the restricted log likelihood of a band of components that share one kernel, each with its own amplitude profiled out:
/// Σ ω [(N − 1) log(yᵀP y) + log |K| + log(1ᵀK⁻¹1)] / 2. A component's weight ω is its size relative to the band's first.
/// </summary>
internal sealed class PartObjective
{
    // The search has one parameter.
    private const int FillEvaluations = 7;

    private readonly CurveSet _curves;
    private readonly Matrix _scores;
    private readonly double[] _importances;
    private readonly double[] _leastEnergies;
    private readonly PartScratch _scratch;

    /// <param name="fit">The curves, and the scores of the band.</param>
    /// <param name="scratch">With room for the curves.</param>
    public PartObjective(ScoreFit fit, PartScratch scratch)
    {
        (CurveSet curves, Matrix scores, KernelDomain features) = fit;
        Curve Canonical(Curve curve) =>
            curve with { Features = CanonicalRows.Of(curve.Features, features), FillVariance = CanonicalRows.Round(curve.FillVariance) };
        _curves = new CurveSet([.. curves.Select(Canonical)], curves.Grid);
        _scores = scores.Leading(Math.Min(scores.Rows, KrfdBudgets.LikelihoodComponents), scores.Columns);
        double[] squares = _scores.RowDots(_scores);
        double largest = squares.Max() + 1e-200;
        _importances = Array.ConvertAll(squares, square => Math.Sqrt(square / largest));
        _leastEnergies = Array.ConvertAll(squares, square => 1e-16 * square + 1e-200);
        _scratch = scratch;
    }

    /// <summary>Learns how far the fills are to be believed, with the rest held.</summary>
    public void LearnFillRidge(PartParameters parameters, FitContext context) =>
        new Minimizer([parameters.FillRidge], () => Evaluate(parameters), context).Run(FillEvaluations, KrfdBudgets.PartTolerance);

    /// <summary>Moves the parameters downhill, and returns the objective with the priors' penalty there.</summary>
    public double Descend(PartParameters parameters, int evaluations, FitContext context)
    {
        var minimizer = new Minimizer(parameters.Searched, () => Evaluate(parameters), context)
        {
            Curvature = parameters.CurvaturePerCurve.Times(_curves.Count),
        };
        double value = minimizer.Run(evaluations, KrfdBudgets.PartTolerance);
        parameters.CurvaturePerCurve = minimizer.Curvature.Times(1.0 / _curves.Count);
        return value;
    }

    public double Evaluate(PartParameters parameters)
    {
        Kernel kernel = parameters.Kernel.ToCanonicalKernel(parameters.Linear.Value);
        return Evaluate(parameters, kernel, pairs => parameters.Kernel.AddCanonicalGradient(pairs, parameters.Linear));
    }

    /// <summary>The same with those parameters' ridges and another kernel, on <see cref="CanonicalRows"/>.</summary>
    public double Evaluate(PartParameters parameters, Kernel onRows, Action<WeightedPairs> addKernelGradient)
    {
        Workspace workspace = _scratch.Workspace;
        Workers workers = workspace.Workers;
        workspace.InUse = 0;
        int count = _curves.Count;
        PartKernel kernel = parameters.ToKernel() with { Kernel = onRows };
        KernelSystem system = kernel.Factor(_curves, workers, _scratch.Factor(count));
        Matrix weights = workspace.Copy(_scores);
        system.Solve(weights, workers);
        double[] energies = [.. weights.RowDots(_scores).Zip(_leastEnergies, Math.Max)];
        int freedom = count - 1;
        double total = _importances.Sum();
        double value =
            (total * system.LogDeterminant + freedom * _importances.Zip(energies, (share, energy) => share * Math.Log(energy)).Sum()) / 2;

        // ∂value/∂K = Σ ω [P − (N − 1) α αᵀ / (yᵀP y)] / 2.
        Matrix byEntry = system.IntoPrecision(_scratch.Square(count), workers).Scale(total / 2);
        weights.ScaleRows([.. _importances.Zip(energies, (share, energy) => Math.Sqrt(share * freedom / energy / 2))]);
        Matrix scaled = weights.Transpose(workers, workspace.Take(count, weights.Rows));
        Product.RowPairsOnto<SubtractProducts>(byEntry, scaled, scaled, workers);

        parameters.Ridge.Gradient += kernel.Ridge * byEntry.Diagonal().Sum();
        parameters.FillRidge.Gradient += _curves.Select((curve, i) => kernel.FillNoiseOf(curve) * byEntry[i, i]).Sum();
        if (kernel.GroupRidge > 0)
        {
            PartKernel.ForPairsInGroups(_curves, (i, j, weight) =>
                parameters.GroupRidge.Gradient += (i == j ? 1 : 2) * kernel.GroupRidge * weight * byEntry[i, j]
            );
        }

        if (_curves.IsWeighted)
            byEntry.ScaleRows(_curves.RootWeights).ScaleColumns(_curves.RootWeights);
        addKernelGradient(new WeightedPairs(_curves.Features, _curves.Features, byEntry, _scratch.Spare(count), workspace));
        return value;
    }
}
