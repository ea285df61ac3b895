namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>The screening model's kernel and ridge, by a short search of the marginal likelihood with the amplitude profiled out.</summary>
internal sealed class ScreeningTuner
{
    // The evaluations and the gain in nats that give scales good enough for a screen.
    private const int Evaluations = 15;
    private const double Tolerance = 2;

    // The points of a curve move together, and count as about this many independent ones.
    private const int IndependentOutputs = 3;

    // Smooth, in typical distances between rows.
    private static readonly Prior ScalePrior = Prior.LogNormal(typical: 1.5, width: 1, lowest: 0.1, highest: 30);

    // It starts high enough that a bad curve is not interpolated.
    private static readonly Prior RidgePrior = Prior.LogNormal(typical: 0.01, width: 3, lowest: 1e-6, highest: 10);

    private readonly Matrix _inputs;
    private readonly Matrix _targets;
    private readonly Workspace _workspace;

    /// <param name="sketches">Without holes.</param>
    /// <param name="domain">That of their inputs.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="leastError">A smaller error is not gross.</param>
    public ScreeningTuner(Sketch[] sketches, KernelDomain domain, Workers workers, double leastError = 0)
    {
        Prior[] bends = BendPriors.For(domain, ScreeningModel.InputsOf(sketches));
        Kernel = new KernelParameters(new(KernelKind.Matern52), "The screen's kernel", domain, ScalePrior, bends: bends);

        // A bad curve would be explained as noise, and then hide in it.
        Sketch[] kept = new ScreeningModel(sketches, Kernel.ToKernel(), Ridge.Value, workers, leastError).Kept;
        _inputs = ScreeningModel.InputsOf(kept);
        _targets = ScreeningModel.TargetsOf(kept);
        _workspace = new Workspace(workers);
    }

    public KernelParameters Kernel { get; }

    public Parameter Ridge { get; } = new(null, RidgePrior);

    public void Tune(FitContext context) => new Minimizer([.. Kernel.All, Ridge], Evaluate, context).Run(Evaluations, Tolerance);

    /// <summary>Minus the log likelihood. Its gradient is added to the parameters'.</summary>
    public double Evaluate()
    {
        Workers workers = _workspace.Workers;
        Matrix precision = ScreeningModel.PrecisionOf(Kernel.ToKernel().On(_inputs), Ridge.Value, workers, out double logDeterminant);
        Matrix weights = Product.TimesTransposed(_targets, precision, workers);
        double energy = weights.Dot(_targets);
        if (!(energy > 0))
            return double.PositiveInfinity;

        int freedom = _inputs.Rows - 1;
        double factor = Math.Min(_targets.Rows, IndependentOutputs) / 2.0;
        Matrix byGram = Product.Gram(weights.Transpose(), workers).Scale(-freedom / energy).Add(precision);
        _workspace.InUse = 0;
        Kernel.AddGradient(new WeightedPairs(_inputs, _inputs, byGram, Matrix.Lower(_inputs.Rows), _workspace), factor: factor);
        Ridge.Gradient += factor * Ridge.Value * byGram.Diagonal().Sum();
        return factor * (logDeterminant + freedom * Math.Log(energy));
    }
}
