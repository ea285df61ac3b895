namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>One set of sums for each part.</summary>
internal sealed record PartSums(GridSums[] ByPart) : ISums<PartSums>
{
    public void Merge(PartSums other)
    {
        for (int part = 0; part < ByPart.Length; part++)
            ByPart[part].Merge(other.ByPart[part]);
    }
}

internal sealed record LowRankPart(InducingFeatures Features, int[] Band, PartKernel Kernel);

/// <summary>Each part is a ridge regression of its components' scores on its own inducing features and a free constant.</summary>
internal sealed class LowRankPartsSolver(
    LowRankPart[] parts,
    OwnCurveImputer imputer,
    CurveComponents components,
    Func<Part[], Expansion> expand,
    Workers workers
) : ISummedSolver<PartSums>
{
    private readonly Workspace _workspace = new(workers);

    public PartSums NewSums() => new(Array.ConvertAll(parts, part => new GridSums(part.Features.Count + 1, part.Band.Length)));

    public void Add(PartSums sums, ScaledCurves block)
    {
        block = imputer.Fill(block);
        Matrix scores = components.ScoresOf(block, workers);
        for (int part = 0; part < parts.Length; part++)
        {
            _workspace.InUse = 0;
            (InducingFeatures inducing, int[] band, PartKernel kernel) = parts[part];
            Matrix features = _workspace.Take(block.Count, inducing.Count + 1);
            inducing.Evaluate(block.Features, features.Leading(block.Count, inducing.Count), _workspace);
            features.SetColumn(inducing.Count, MatrixArithmetic.Repeat(1, block.Count));

            // Sums have one ridge for all, so a curve that has more counts for that much less.
            double[] trust = [.. block.Select(curve => 1 / Math.Sqrt(1 + kernel.FillNoiseOf(curve) / inducing.Kernel.Ridge))];
            sums.ByPart[part].Add(block, features.ScaleRows(trust), scores.SelectRows(band).ScaleColumns(trust), _workspace);
        }
    }

    /// <remarks>It does not measure the residuals.</remarks>
    public Solution Solve(PartSums sums) => new(expand([.. sums.ByPart.Select(SolvePart)]), SquaredResidual: 0, ObservationCount: 0);

    private Part SolvePart(GridSums sums, int part)
    {
        (InducingFeatures inducing, int[] band, _) = parts[part];
        sums = inducing.Finish(sums, workers);
        Matrix Normal()
        {
            Matrix normal = sums.Gram.Clone(workers);
            normal.Leading(inducing.Count, inducing.Count).AddToDiagonal(inducing.Kernel.Ridge);
            return normal;
        }

        Matrix weights = Cholesky.Factor(_ => Normal(), workers).Solve(sums.Cross.Clone(), workers);
        return new Part(Basis.Of(inducing.Kernel.Basis, constant: true), inducing.ToKernelWeights(weights, workers), band);
    }
}
