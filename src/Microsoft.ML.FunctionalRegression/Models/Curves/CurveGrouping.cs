using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>Decides which curves are held out together, and puts them in an order that does not depend on the rows' own.</summary>
internal static class CurveGrouping
{
    // With fewer distinct inputs than this, each measured several times, the data are a designed experiment: the
    // question is how those very settings differ, and holding a whole setting out would ask another.
    private const int FewestHeldOutSettings = 12;
    private const int DesignReplicates = 3;

    /// <returns>The curves in order, and whether identical features were kept together.</returns>
    public static (Curve[] Curves, bool ByFeatures) Arrange(IEnumerable<Curve> unordered)
    {
        Curve[] curves = [.. unordered.OrderBy(curve => Projection(curve.Features)).ThenBy(curve => Projection(curve.Values))];
        int distinct = curves.DistinctBy(curve => curve.Features, VectorComparer.Instance).Count();
        bool byFeatures = distinct > 1 && (distinct >= FewestHeldOutSettings || curves.Length < DesignReplicates * distinct);

        // If the links join everything, nothing could be held out; they are then given up one kind at a time.
        if (Number(curves, byFeatures, byKey: true) == 1 && Number(curves, byFeatures: false, byKey: true) == 1)
            Number(curves, byFeatures, byKey: false);
        return ([.. curves.OrderBy(curve => curve.Group)], byFeatures);
    }

    private static int Number(Curve[] curves, bool byFeatures, bool byKey)
    {
        int[] parents = [.. Enumerable.Range(0, curves.Length)];
        int Root(int index)
        {
            while (parents[index] != index)
                index = parents[index] = parents[parents[index]];
            return index;
        }

        void Link<TKey>(Dictionary<TKey, int> firsts, TKey key, int index)
            where TKey : notnull
        {
            if (firsts.TryAdd(key, index))
                return;
            (int one, int other) = (Root(firsts[key]), Root(index));
            parents[Math.Max(one, other)] = Math.Min(one, other);
        }

        Dictionary<double[], int> features = new(VectorComparer.Instance);
        Dictionary<ulong, int> keys = [];
        for (int i = 0; i < curves.Length; i++)
        {
            if (byFeatures)
                Link(features, curves[i].Features, i);
            if (byKey && curves[i].Key is ulong key)
                Link(keys, key, i);
        }

        for (int i = 0; i < curves.Length; i++)
            curves[i].Group = Root(i);
        return curves.Where((curve, i) => curve.Group == i).Count();
    }

    // A fixed, irregular direction: unlike a hash, it gives the same order when the data's units change.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Projection(double[] values)
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double turn = (i + 1) * 0.7548776662466927;
            sum += double.IsNaN(values[i]) ? 0 : values[i] * (turn - Math.Floor(turn) + 0.1);
        }

        return sum;
    }
}
