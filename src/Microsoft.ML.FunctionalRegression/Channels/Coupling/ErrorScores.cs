using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Channels;

/// <summary>
/// One output's held-out errors at a few nodes, as normal scores of their ranks, so that no unit and no wild run matters.
/// </summary>
/// <param name="Nodes">One row a node, in the model's units.</param>
/// <param name="Scores">One row a run, which is zero if the run lacks the output.</param>
/// <param name="Has">For each run, whether it has the output.</param>
internal sealed record ErrorScores(Matrix Nodes, Matrix Scores, bool[] Has)
{
    private const int MostNodes = 64;

    /// <summary>For each pair of runs, the mean product of their scores.</summary>
    public Matrix Likeness { get; } = Product.TimesTransposed(Scores, Scores, Workers.Serial).Scale(1.0 / Scores.Columns);

    /// <summary>Null if too few of the runs have errors.</summary>
    public static ErrorScores? Of(RunErrors[] errors, long[] rows, Scaling units)
    {
        Dictionary<long, RunErrors> byRow = errors.ToDictionary(run => run.Row);
        RunErrors[] present = [.. rows.Where(byRow.ContainsKey).Select(row => byRow[row])];
        if (present.Length < CouplingFit.FewestRuns)
            return null;

        Matrix nodes = ChooseNodes(present, units);
        Dictionary<double[], int[]> nearest = present
            .Select(run => run.Points)
            .Distinct()
            .ToDictionary(points => points, points => ErrorCoupling.Nearest(units.ToMatrix(points), nodes));
        double[][] values = Array.ConvertAll(present, run => AtNodes(run.Errors, nearest[run.Points], nodes));
        for (int node = 0; node < nodes.Rows; node++)
        {
            double[] ranks = values.Select(run => run[node]).Ranks(RankDefinition.Average);
            double[] scores = Array.ConvertAll(ranks, rank => Normal.InvCDF(0, 1, (rank - 0.5) / ranks.Length));
            double mean = scores.Mean();
            for (int run = 0; run < values.Length; run++)
                values[run][node] = scores[run] - mean;
        }

        Dictionary<long, double[]> scored = present.Zip(values).ToDictionary(run => run.First.Row, run => run.Second);
        Matrix all = Matrix.FromRows(Array.ConvertAll(rows, row => scored.GetValueOrDefault(row) ?? new double[nodes.Rows]));
        return new ErrorScores(nodes, all, Array.ConvertAll(rows, scored.ContainsKey));
    }

    private static Matrix ChooseNodes(RunErrors[] runs, Scaling units)
    {
        double[][] points =
        [
            .. runs.Select(run => run.Points)
                .Distinct()
                .SelectMany(own => units.Apply(own).Chunk(units.Dimension))
                .Distinct(VectorComparer.Instance)
                .Order(Comparer<double[]>.Create((one, other) => one.SequenceCompareTo(other))),
        ];
        return Matrix.FromRows([.. CurveSet.EvenOrder(points.Length).Take(MostNodes).Order().Select(index => points[index])]);
    }

    /// <summary>The mean of the errors nearest to each node. A node with none takes that of the nearest node with some.</summary>
    private static double[] AtNodes(double[] errors, int[] nodeOfPoint, Matrix nodes)
    {
        IGrouping<int, double>[] bins =
        [
            .. errors.Index().Where(error => double.IsFinite(error.Item)).GroupBy(error => nodeOfPoint[error.Index], error => error.Item),
        ];
        if (bins.Length == 0)
            return new double[nodes.Rows];
        double[] means = Array.ConvertAll(bins, Enumerable.Average);
        return Array.ConvertAll(ErrorCoupling.Nearest(nodes, nodes.SelectRows([.. bins.Select(bin => bin.Key)])), bin => means[bin]);
    }
}
