namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The paper's smoother: any kernel, with a dense T. Between the points it follows that kernel.</summary>
internal sealed class KernelSmoother : PointSmoother
{
    private readonly PointRegression _regression;

    public KernelSmoother(KernelOptions options, Kernel kernel, double ridge, Nodes grid, bool hasConstant, Workers workers)
        : base(grid)
    {
        Options = options;
        _regression = new PointRegression(kernel, ridge, hasConstant, grid);
        Matrix = _regression.WeightsAt(grid.Points, workers).Leading(grid.Count, grid.Count);

        double[] ones = Kernel.RootWeights;
        double[] lost = hasConstant ? new double[grid.Count] : [.. _regression.Factor(workers).Solve(ones).Select(value => ridge * value)];
        LostLevel = lost.Average();
        LevelWeights = [.. lost.Select(value => (1 - value) / grid.Count)];
    }

    public override KernelOptions Options { get; }

    public override double Ridge => Kernel.Ridge;

    public WeightedKernel Kernel => _regression.Kernel;

    /// <summary>B itself.</summary>
    public Matrix Matrix { get; }

    public override Matrix Smooth(Matrix curves, Workers workers) => Product.TimesTransposed(curves, Matrix, workers);

    public override Expansion AddSmoothed(Expansion mean, double[] curve, int featureCount, Workers workers)
    {
        var constant = new Basis(featureCount, null, ConstantFactor: 1);
        return mean with { Parts = [.. mean.Parts, .. ExpandMainTerm(constant, Matrix.FromRows(curve, 1), workers).Parts] };
    }

    protected override Expansion ExpandMainTerm(Basis input, Matrix weightsByPoint, Workers workers)
    {
        if (Grid.Count <= FitPlan.ManyPoints)
            return new Expansion([new Part(input, weightsByPoint)], _regression, Grid);

        // The regression would cost L² for each new point. So Θ is solved for once, and each row has a little more rounding.
        var system = new KernelSystem(_regression.Factor(workers), _regression.HasConstant ? Kernel.RootWeights : null);
        Matrix theta = Matrix.Uninitialized(input.Width, Grid.Count + 1);
        Matrix onKernel = theta.Leading(input.Width, Grid.Count);
        weightsByPoint.Transpose(workers, onKernel);
        theta.SetColumn(Grid.Count, system.Solve(onKernel, workers));
        Basis pointBasis = Basis.Of(Kernel.Basis, constant: true);
        return new Expansion([new Part(input, theta.Transpose(workers))], new BasisFunctions(pointBasis), Grid);
    }
}
