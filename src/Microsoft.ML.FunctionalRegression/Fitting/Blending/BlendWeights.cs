using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// Finds non-negative weights, summing to 1, that make candidates' held-out errors small. A few hard curves can decide which candidate
/// looks best, so the weights are the mean of the best ones over many reweightings of the groups (the Bayesian bootstrap).
/// </summary>
internal sealed class BlendWeights
{
    // More would make the saved model large, and seldom gain anything.
    private const int MostMembers = 4;
    private const double LeastWeight = 0.02;

    // A candidate with this many times the best one's error earns weight only by cancelling the errors of a few curves by chance.
    private const double HopelessRatio = 4;
    private const int Reweightings = 32;
    private const int Sweeps = 15;

    // Over the root of the groups: the share by which each candidate's own error counts extra, which spreads the weight.
    private const double Spreading = 1.5;

    // For each held-out group, the products of the candidates' errors, one row after another.
    private readonly double[][] _products;
    private readonly int _count;
    private readonly bool _spreads;

    public BlendWeights(CandidatePredictions predicted, FitContext? context = null)
    {
        _spreads = context?.Uses(Mechanism.Spreading) ?? true;
        _count = predicted.Predictions.Length;
        _products = Array.ConvertAll(predicted.Curves.Groups, group => ProductsOf(predicted, group));
    }

    /// <summary>
    /// Starts from all the candidates, and drops the least useful while it costs more than it saves, or they are too many.
    /// </summary>
    public int[] Choose(int[] costs, FitPlan plan)
    {
        double[][] totals = Totals(_ => true);

        // A weight w that is given to the others raises the error by about w² times how unlike them its errors are.
        double Worth(int member, int[] members, double[] weights)
        {
            if (weights[member] < LeastWeight)
                return weights[member];

            double[] without = MeanOfBest(totals, [.. members.Where(other => other != member)]);
            double[] difference = [.. weights.Zip(without, (a, b) => a - b)];
            double saved = totals.Average(total => ErrorOf(difference, total) / (ErrorOf(weights, total) + double.Epsilon)) / 2;
            return saved / (plan.PriceOfCost * Math.Max(1, costs[member]));
        }

        double OwnError(int candidate) => Math.Sqrt(_products.Sum(products => products[candidate * _count + candidate]));
        int[] chosen = [.. Enumerable.Range(0, _count).Where(candidate => costs[candidate] <= plan.MostCost)];
        double hopeless = HopelessRatio * chosen.Min(OwnError);
        chosen = [.. chosen.Where(candidate => !(OwnError(candidate) > hopeless))];
        while (chosen.Length > 1)
        {
            double[] weights = MeanOfBest(totals, chosen);
            bool isAffordable =
                chosen.Sum(member => costs[member]) <= plan.MostCost && chosen.Count(member => costs[member] > 0) <= MostMembers;
            (int least, double worth) = chosen.Select(member => (member, Worth(member, chosen, weights))).MinBy(entry => entry.Item2);
            if (isAffordable && worth >= 1)
                break;
            chosen = [.. chosen.Where(member => member != least)];
        }

        return chosen;
    }

    /// <summary>One weight for each candidate, from the groups that are wanted. Those that are not members get none.</summary>
    public double[] For(int[] members, Func<int, bool> usesGroup) => MeanOfBest(Totals(usesGroup), members);

    private static double[] ProductsOf(CandidatePredictions predicted, Interval group)
    {
        int count = predicted.Predictions.Length;
        var products = new double[count * count];
        for (int i = group.Start; i < group.End; i++)
        {
            Curve curve = predicted.Curves[i];
            double[][] errors = Array.ConvertAll(predicted.Predictions, own => curve.Minus(own[i]).Values);
            int[] holes = OwnCurveImputer.Holes(curve);
            foreach (int hole in holes)
                Array.ForEach(errors, own => own[hole] = 0);

            for (int a = 0; a < count; a++)
            {
                products[a * count + a] += curve.Weight * (curve.Values.Length - holes.Length) * predicted.UnseenErrors[a];
                for (int b = 0; b <= a; b++)
                {
                    products[a * count + b] += curve.Weight * TensorPrimitives.Dot<double>(errors[a], errors[b]);
                    products[b * count + a] = products[a * count + b];
                }
            }
        }

        return products;
    }

    private double[][] Totals(Func<int, bool> usesGroup)
    {
        var totals = new double[Reweightings][];
        for (int draw = 0; draw < Reweightings; draw++)
        {
            double[] total = totals[draw] = new double[_count * _count];
            foreach (int group in Enumerable.Range(0, _products.Length).Where(usesGroup))
            {
                double uniform = (VectorComparer.Mix(((ulong)draw << 32) + (ulong)group) >> 11) / (double)(1UL << 53);
                TensorPrimitives.MultiplyAdd(_products[group], _spreads ? -Math.Log(1 - uniform) : 1, total, total);
            }

            for (int a = 0; a < _count && _spreads; a++)
                total[a * _count + a] *= 1 + Spreading / Math.Sqrt(_products.Length);
        }

        return totals;
    }

    private double[] MeanOfBest(double[][] totals, int[] members)
    {
        var mean = new double[_count];
        foreach (double[] total in totals)
            TensorPrimitives.Add(mean, Best(total, members), mean);
        return Array.ConvertAll(mean, sum => sum / totals.Length);
    }

    private double ErrorOf(double[] weights, double[] products) =>
        Enumerable.Range(0, _count).Sum(a => weights[a] * Pull(weights, products, a));

    private double Pull(double[] weights, double[] products, int candidate) =>
        TensorPrimitives.Dot<double>(weights, products.AsSpan(candidate * _count, _count));

    // Each step moves weight between two members, as far as lowers the error.
    private double[] Best(double[] products, int[] members)
    {
        var weights = new double[_count];
        foreach (int member in members)
            weights[member] = 1.0 / members.Length;

        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int i = 1; i < members.Length; i++)
            {
                int a = members[i];
                foreach (int b in members.AsSpan(0, i))
                {
                    double curvature = products[a * _count + a] - 2 * products[a * _count + b] + products[b * _count + b];
                    double move = curvature > 0 ? (Pull(weights, products, b) - Pull(weights, products, a)) / curvature : 0;
                    move = Math.Clamp(move, -weights[a], weights[b]);
                    weights[a] += move;
                    weights[b] -= move;
                }
            }
        }

        return weights;
    }
}
