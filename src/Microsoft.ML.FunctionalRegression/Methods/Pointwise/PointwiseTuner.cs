namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Gives each point the kernel and ridge with the least error when groups are left out. All points pick from one table, so one
/// factorisation serves them all.
/// </summary>
internal sealed class PointwiseTuner(FitProblem problem)
{
    private const string Name = nameof(CurveHyperparameters.InputKernel);

    private FitContext Context => problem.Context;

    private KernelOptions[] Kernels => field ??= ListKernels();

    private double[] Ridges => Context.Given.Ridge is double given ? [given] : PointwiseBudgets.Ridges;

    public bool IsLearned => Context.Given.PerPoint is null && Kernels.Length * Ridges.Length > 1;

    /// <param name="curves">On the scale that is fitted.</param>
    /// <param name="workers">The threads.</param>
    public PointHyperparameters[] Tune(ScaledCurves curves, Workers workers)
    {
        int pointCount = curves.RequiredGrid.Count;
        if (Context.Given.PerPoint is { } given)
        {
            return given.Count == pointCount
                ? [.. given]
                : throw new ArgumentException($"PerPoint has {given.Count} entries, and the grid has {pointCount} measured points.");
        }

        var best = new Choices(new PointHyperparameters(Kernels[0], Ridges[0]), pointCount);
        if (!IsLearned || curves.Groups.Length < 2)
            return best.Entries;

        Matrix values = GridValues.Weighted(OwnCurveImputer.Filled(curves, workers), workers);
        Matrix? measured = curves.HasHoles ? GridValues.Measured(curves) : null;
        foreach (Choices ofKernel in workers.Map(Kernels, (kernel, inner) => BestRidges(kernel, curves, values, measured, inner)))
        {
            for (int point = 0; point < pointCount; point++)
                best.Offer(point, ofKernel.Entries[point], ofKernel.Errors[point]);
        }

        return best.Entries;
    }

    private Choices BestRidges(KernelOptions kernel, ScaledCurves curves, Matrix values, Matrix? measured, Workers workers)
    {
        var best = new Choices(new PointHyperparameters(kernel, Ridges[0]), values.Rows);
        KernelBasis basis = problem.Data.Features.Create(kernel, Name).On(curves.Features);
        Matrix gram = new WeightedKernel(basis, curves.RootWeights, 0).Gram(workers);
        Matrix scratch = Matrix.Lower(curves.Count);
        var workspace = new Workspace(workers);
        foreach (double ridge in Ridges.TakeWhile(_ => Context.MayTune()))
        {
            var entry = new PointHyperparameters(kernel, ridge);
            Cholesky factor = Cholesky.Factor(_ => gram.CopyTo(scratch).AddToDiagonal(ridge), workers);
            var system = new KernelSystem(factor, problem.Data.Standardized ? curves.RootWeights : null);
            LeaveGroupOut leaveOut = system.LeaveGroupOut(curves.Groups, workers);
            foreach (Interval block in Interval.Chunks(values.Rows, PointwiseBudgets.PointsPerBlock))
            {
                workspace.InUse = 0;
                Matrix weights = workspace.Copy(values.FromStrip(block.Start / Matrix.Block, block.End));
                system.Solve(weights, workers);
                Matrix errors = leaveOut.Errors(weights);
                if (measured is { } mask)
                    errors.MultiplyEntries(mask.FromStrip(block.Start / Matrix.Block, block.End));

                double[] squares = errors.RowDots(errors);
                for (int i = 0; i < block.Length; i++)
                    best.Offer(block.Start + i, entry, squares[i]);
            }
        }

        return best;
    }

    private KernelOptions[] ListKernels()
    {
        Prior anyScale = Prior.LogNormal(1, 1, PointwiseBudgets.Scales.Min(), PointwiseBudgets.Scales.Max());
        var kernel = new KernelParameters(Context.Given.InputKernel, Name, problem.Data.Features, anyScale);
        List<KernelOptions> kernels = [];
        foreach (KernelKind kind in kernel.KindsAmong(PointwiseBudgets.Kinds))
        {
            foreach (double scale in kernel.Overall.IsLearned ? PointwiseBudgets.Scales : [1])
            {
                kernel.Kind = kind;
                kernel.Overall.StartAt(scale);
                kernels.Add(kernel.ToOptions());
            }
        }

        return [.. kernels];
    }

    /// <summary>The best entry so far for each point.</summary>
    private sealed class Choices(PointHyperparameters first, int pointCount)
    {
        public PointHyperparameters[] Entries { get; } = [.. Enumerable.Repeat(first, pointCount)];

        public double[] Errors { get; } = MatrixArithmetic.Repeat(double.PositiveInfinity, pointCount);

        public void Offer(int point, PointHyperparameters entry, double error)
        {
            if (error < Errors[point])
            {
                Entries[point] = entry;
                Errors[point] = error;
            }
        }
    }
}
