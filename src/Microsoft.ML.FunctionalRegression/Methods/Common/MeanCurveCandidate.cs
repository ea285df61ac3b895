namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The mean curve, which ignores the features: the yardstick for every model, and a member when the features say little.</summary>
internal sealed class MeanCurveCandidate(FitProblem problem, ScaledData data) : ICandidate
{
    // In measurements: how strongly a node of irregular curves is drawn to its neighbours, and to the mean of all values.
    private const double NeighborPull = 3;
    private const double OverallPull = 0.1;
    private const int MostIrregularCurves = 3000;
    private const int MostIrregularValues = 300_000;

    public static CandidateType Type { get; } =
        new(problem => problem.Context.Uses(Mechanism.MeanCurve) ? [new MeanCurveCandidate(problem, problem.Default)] : [])
        {
            Kind = MemberKind.MeanCurve,
            Create = (problem, member) => new MeanCurveCandidate(problem, problem.Scaled(member)),
        };

    public ScaledData Data => data;

    public int Cost => 0;

    public (Kernel Kernel, double Ridge)? Similarity => null;

    private Nodes Nodes => problem.Data.Nodes;

    public MemberHyperparameters Describe() => new() { Kind = MemberKind.MeanCurve };

    public HeldOutPredictions Try(Split split, bool retune, Workers workers) => Predict(split.All, split.HeldOut, workers);

    public Expansion FitTrial(CurveSet curves, Workers workers)
    {
        Expansion mean = Fit(data.Of(curves));
        return mean with { Offset = data.AddMeanCurve(mean.Offset) };
    }

    public void Refine(CurveSet curves) { }

    public Solution Solve(bool holdOut)
    {
        return Solution.Measure(FitTrial(problem.Data.Sample, problem.Context.Workers), data, problem.Context.Workers) with
        {
            HeldOut = holdOut ? Predict(problem.Data.Sample, problem.HoldOut.Measured, problem.Context.Workers) : null,
        };
    }

    /// <summary>Predicts each wanted curve from those of the other groups.</summary>
    public HeldOutPredictions Predict(CurveSet all, CurveSet wanted, Workers workers)
    {
        if (all.Grid is null)
        {
            HashSet<long> rows = [.. wanted.Select(curve => curve.Row)];
            return HeldOutPredictions.Join(
                from split in Split.Folds(data.Of(all), problem.Plan.HoldOut.FoldCount)
                let heldOut = split.HeldOut.Where(curve => rows.Contains(curve.Row))
                where heldOut.Count > 0
                select HeldOutPredictions.Of(heldOut, Fit(split.Training).Predict(heldOut, workers))
            );
        }

        HashSet<int> groups = [.. wanted.Select(curve => curve.Group)];
        Dictionary<int, double[]> means = GridValues
            .MeansOfOthers(data.Of(all), group => groups.Contains(all[group.Start].Group))
            .ToDictionary(entry => all[entry.Group.Start].Group, entry => data.AddMeanCurve(entry.Mean));
        return HeldOutPredictions.Of(wanted, wanted.Select(curve => means[curve.Group].ToArray()));
    }

    private Expansion Fit(CurveSet curves)
    {
        double[] atNodes = curves.Grid is null ? FitIrregular(curves.EvenSubset(MostIrregularCurves)) : GridValues.MeanCurve(curves);
        return new Expansion([], new NodeValues(Nodes.Count), Nodes, atNodes);
    }

    // Least squares on the values at the nodes, between which the curve is interpolated.
    private double[] FitIrregular(CurveSet curves)
    {
        double overall = curves.SelectMany(curve => curve.Values).Average();
        Matrix normal = Matrix.Lower(Nodes.Count).AddToDiagonal(OverallPull);
        double[] rightSide = MatrixArithmetic.Repeat(OverallPull * overall, Nodes.Count);

        void Add((int Node, double Weight)[] row, double value, double weight)
        {
            foreach ((int node, double share) in row)
            {
                rightSide[node] += weight * share * value;
                foreach ((int other, double otherShare) in row)
                {
                    if (other <= node)
                        normal[node, other] += weight * share * otherShare;
                }
            }
        }

        // Long curves are thinned, each at other points, and a value that is kept stands for those that are not.
        int stride = Interval.CountOf(curves.ObservationCount, MostIrregularValues);
        for (int index = 0; index < curves.Count; index++)
        {
            problem.Context.Workers.ThrowIfCancelled();
            Curve curve = curves[index];
            int[] kept = [.. Enumerable.Range(0, curve.Values.Length).Where(i => (i + index) % stride == 0)];
            Stencil stencil = Nodes.StencilAt(Matrix.FromRows(curve.Points, Nodes.Dimension).SelectRows(kept));
            for (int i = 0; i < kept.Length; i++)
                Add(stencil.Neighbors[i], curve.Values[kept[i]], stride * curve.Weight);
        }

        foreach (int[] line in Nodes.Lines.ByAxis.SelectMany(lines => lines))
        {
            for (int i = 1; i < line.Length; i++)
                Add([(line[i - 1], 1), (line[i], -1)], 0, NeighborPull);
        }

        return Cholesky.Factor(_ => normal.Clone(), Workers.Serial).Solve(rightSide);
    }
}
