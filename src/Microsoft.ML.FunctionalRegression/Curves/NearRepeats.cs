using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// Runs that repeat a setting but for a little drift. One that is held out alone is predicted by its twins, which says nothing about a
/// new setting. So where a design consists mostly of such clusters, each becomes a group.
/// </summary>
internal static class NearRepeats
{
    // The search takes the square of the curves. With more, subsets are searched, and those seldom hold twins.
    private const int MostCurves = 2000;

    // A cluster is this many times further from any other run than its own runs are from each other.
    private const double Isolation = 5;

    // In standard deviations of a feature. Runs that differ by more are other settings, however far away the rest are.
    private const double LargestDrift = 0.1;

    // Random designs have close pairs too, but even on one feature joining them leaves four fifths of the groups.
    private const double MostGroupsLeft = 0.6;

    // Fewer are arms of a study, which could not be predicted from each other.
    private const int FewestClusters = 5;

    /// <param name="curves">Standardised, with their groups numbered and side by side.</param>
    /// <returns>The same array if there are no such clusters.</returns>
    public static Curve[] Join(Curve[] curves)
    {
        if (curves.Length > MostCurves)
            return curves;

        int[] clusters = Clusters(Array.ConvertAll(curves, curve => curve.Features));
        int[] groups = Array.ConvertAll(curves, curve => curve.Group);
        foreach ((int i, int first) in clusters.Index().Where(entry => entry.Item != entry.Index))
            groups.AsSpan().Replace(Math.Max(groups[i], groups[first]), Math.Min(groups[i], groups[first]));

        int settings = curves.DistinctBy(curve => curve.Features, VectorComparer.Instance).Count();
        bool isClustered = clusters.Distinct().Count() <= MostGroupsLeft * settings && groups.Distinct().Count() >= FewestClusters;
        return isClustered ? [.. curves.Select((curve, i) => curve with { Group = groups[i] }).OrderBy(curve => curve.Group)] : curves;
    }

    // Single linkage: the tree's edges join the rows, shortest first. For each row, the first row of its largest isolated cluster.
    private static int[] Clusters(double[][] rows)
    {
        double longest = LargestDrift * Math.Sqrt(rows[0].Length);
        int[] clusters = [.. Enumerable.Range(0, rows.Length)];
        int[] joined = [.. clusters];
        var lastEdges = new double[rows.Length];
        foreach ((int one, int other, double length) in SpanningTree(rows).OrderBy(edge => edge.Length))
        {
            (int low, int high) = (Math.Min(joined[one], joined[other]), Math.Max(joined[one], joined[other]));
            foreach (int side in (int[])[low, high])
            {
                bool isIsolated = lastEdges[side] <= longest && length > Isolation * lastEdges[side];
                for (int i = side; isIsolated && i < rows.Length; i++)
                    clusters[i] = joined[i] == side ? side : clusters[i];
            }

            joined.AsSpan().Replace(high, low);
            lastEdges[low] = length;
        }

        return clusters;
    }

    // Prim's algorithm.
    private static IEnumerable<(int One, int Other, double Length)> SpanningTree(double[][] rows)
    {
        List<int> outside = [.. Enumerable.Range(1, rows.Length - 1)];
        double[] gaps = MatrixArithmetic.Repeat(double.PositiveInfinity, rows.Length);
        var nearest = new int[rows.Length];
        for (int last = 0; outside.Count > 0; outside.Remove(last))
        {
            int next = outside[0];
            foreach (int row in outside)
            {
                double distance = TensorPrimitives.Distance<double>(rows[row], rows[last]);
                if (distance < gaps[row])
                    (gaps[row], nearest[row]) = (distance, last);
                next = gaps[row] < gaps[next] ? row : next;
            }

            yield return (nearest[next], next, gaps[next]);
            last = next;
        }
    }
}
