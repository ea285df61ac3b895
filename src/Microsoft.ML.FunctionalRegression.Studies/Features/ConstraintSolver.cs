namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>
/// Moves a run to a nearby one that keeps linear constraints, steps and levels. It projects by ascent on each constraint's multiplier in
/// turn (Hildreth's method, with the ranges in closed form), and branches wherever that leaves a feature between two allowed values.
/// </summary>
internal sealed class ConstraintSolver(FeatureLimits[] limits, LinearConstraint[] constraints)
{
    private const int MostSweeps = 400;

    // As a share of the size of a constraint's terms.
    private const double Rounding = 1e-12;

    private readonly int[] _discrete = [.. Enumerable.Range(0, limits.Length).Where(i => limits[i].IsDiscrete)];
    private readonly double[] _tolerances = Array.ConvertAll(constraints, own =>
        Rounding * own.Parts.Select((part, i) => Math.Abs(own.Weights[i]) * Math.Max(-limits[part].Low, limits[part].High)).Sum()
    );

    public bool Holds(double[] run, bool withEqualities = true)
    {
        for (int k = 0; k < constraints.Length; k++)
        {
            double excess = constraints[k].Excess(run);
            if (constraints[k].IsEquality ? withEqualities && Math.Abs(excess) > _tolerances[k] : excess > _tolerances[k])
                return false;
        }

        return true;
    }

    /// <summary>Null if that many projections find none.</summary>
    public double[]? Nearest(double[] run, int projections)
    {
        Stack<(double[] Low, double[] High)> boxes = [];
        double[] Ends(Func<FeatureLimits, double> end) => [.. limits.Select((own, i) => own.Feature.IsCategory ? run[i] : end(own))];
        boxes.Push((Ends(own => own.Low), Ends(own => own.High)));
        while (projections-- > 0 && boxes.TryPop(out (double[] Low, double[] High) box))
        {
            if (Project(run, box.Low, box.High) is not { } found)
                continue;
            (double Below, double Above)[] around = Array.ConvertAll(_discrete, i => limits[i].Around(found[i]));
            int between = Array.FindIndex(around, ends => ends.Below != ends.Above);
            if (between < 0)
            {
                foreach ((int i, (double allowed, _)) in _discrete.Zip(around))
                    found[i] = allowed;
                return found;
            }

            // The nearer side goes on top.
            (int feature, (double below, double above)) = (_discrete[between], around[between]);
            (double[], double[])[] sides = [(box.Low, Runs.With(box.High, feature, below)), (Runs.With(box.Low, feature, above), box.High)];
            bool isAboveNearer = above - found[feature] < found[feature] - below;
            boxes.Push(sides[isAboveNearer ? 0 : 1]);
            boxes.Push(sides[isAboveNearer ? 1 : 0]);
        }

        return null;
    }

    private double[]? Project(double[] start, double[] low, double[] high)
    {
        double[] free = [.. start];
        double[] run = [.. start.Select((value, i) => Math.Clamp(value, low[i], high[i]))];
        var multipliers = new double[constraints.Length];
        for (int sweep = 0; !Holds(run); sweep++)
        {
            if (sweep == MostSweeps)
                return null;
            for (int k = 0; k < constraints.Length; k++)
            {
                LinearConstraint own = constraints[k];
                double ExcessAfter(double change)
                {
                    for (int i = 0; i < own.Parts.Length; i++)
                        run[own.Parts[i]] = Math.Clamp(free[own.Parts[i]] - (change * Pull(own, i)), low[own.Parts[i]], high[own.Parts[i]]);
                    return own.Excess(run);
                }

                // The excess falls in straight lines between the changes at which a feature meets an end.
                IEnumerable<double> corners = own.Parts.SelectMany(
                    (part, i) => new[] { (free[part] - low[part]) / Pull(own, i), (free[part] - high[part]) / Pull(own, i) }
                );
                double least = own.IsEquality ? double.NegativeInfinity : -multipliers[k];
                double[] changes = [.. corners.Append(0).Append(least).Where(at => double.IsFinite(at) && at >= least).Order()];
                if (Root(changes, ExcessAfter, _tolerances[k], own.IsEquality) is not double root)
                    return null;
                ExcessAfter(root);
                multipliers[k] += root;
                for (int i = 0; i < own.Parts.Length; i++)
                    free[own.Parts[i]] -= root * Pull(own, i);
            }
        }

        return run;
    }

    // Distance is measured in shares of each range.
    private double Pull(LinearConstraint constraint, int term) =>
        constraint.Weights[term] * Math.Pow(limits[constraint.Parts[term]].High - limits[constraint.Parts[term]].Low, 2);

    private static double? Root(double[] changes, Func<double, double> excessAfter, double tolerance, bool isEquality)
    {
        double before = 0;
        for (int i = 0; i < changes.Length; i++)
        {
            double excess = excessAfter(changes[i]);
            if (excess <= tolerance && i > 0)
                return double.Lerp(changes[i - 1], changes[i], Math.Min(1, before / (before - excess)));
            if (excess <= tolerance)
                return isEquality && excess < -tolerance ? null : changes[0];
            before = excess;
        }

        return null;
    }
}
