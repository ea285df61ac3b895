namespace Microsoft.ML.FunctionalRegression.Channels;

/// <summary>Learns each output's <see cref="ErrorCoupling"/> from the held-out errors of them all.</summary>
internal static class CouplingFit
{
    /// <summary>Fewer runs say nothing of a correlation.</summary>
    public const int FewestRuns = 5;

    public const int MostShapes = 32;

    // These give a correlation to within 0.06, and each costs every sample a normal draw.
    private const int MostRuns = 300;

    // The shapes that are kept hold this share of the scores' variance.
    private const double KeptShare = 0.995;

    /// <summary>Null for an output whose errors go with no other's.</summary>
    /// <param name="errors">Each output's held-out errors.</param>
    /// <param name="units">The change from each one's points to its model's.</param>
    public static ErrorCoupling?[] Fit(RunErrors[][] errors, Scaling[] units)
    {
        long[] rows = ChooseRuns(errors);
        ErrorScores?[] scores = [.. errors.Zip(units, (own, scaling) => ErrorScores.Of(own, rows, scaling))];
        return Array.ConvertAll(scores, own =>
        {
            ErrorScores[] others = [.. scores.OfType<ErrorScores>().Where(other => !ReferenceEquals(other, own))];
            return own is not null && others.Select(other => Strength(own, other)).Append(0).Max() is > 0 and double strength
                ? Decompose(Complete(own, others), own.Nodes, strength)
                : null;
        });
    }

    /// <summary>The runs that have the most outputs, with as many for a rare output as for a common one.</summary>
    private static long[] ChooseRuns(RunErrors[][] errors)
    {
        Dictionary<long, int> outputs = errors.SelectMany(own => own).CountBy(run => run.Row).ToDictionary();
        IEnumerable<(int Index, RunErrors Run)> Ranked(RunErrors[] own) =>
            own.OrderByDescending(run => outputs[run.Row]).ThenBy(run => VectorComparer.Mix((ulong)run.Row)).Index();

        return [.. errors.SelectMany(Ranked).OrderBy(run => run.Index).Select(run => run.Run.Row).Distinct().Take(MostRuns).Order()];
    }

    /// <summary>
    /// James and Stein's factor: one less the share of the two outputs' summed squared covariances that chance alone would give.
    /// </summary>
    private static double Strength(ErrorScores one, ErrorScores other)
    {
        int[] both = [.. Enumerable.Range(0, one.Has.Length).Where(run => one.Has[run] && other.Has[run])];
        double Variance(ErrorScores scores) => both.Sum(run => scores.Likeness[run, run]);

        double found = one.Likeness.Dot(other.Likeness);
        return both.Length >= FewestRuns && found > 0 ? 1 - (Variance(one) * Variance(other) / (both.Length - 1) / found) : 0;
    }

    /// <summary>
    /// A row for every run. Zeros for those that lack the output would dilute its correlations, so they get what a ridge regression on
    /// the other outputs predicts, plus the residual of a run that has it.
    /// </summary>
    private static Matrix Complete(ErrorScores own, ErrorScores[] others)
    {
        ILookup<bool, int> runs = Enumerable.Range(0, own.Has.Length).ToLookup(run => own.Has[run]);
        (int[] known, int[] lacking) = ([.. runs[true]], [.. runs[false]]);
        if (lacking.Length == 0)
            return own.Scores;

        Matrix scores = own.Scores.Clone();
        Matrix likeness = others.Aggregate(new Matrix(scores.Rows, scores.Rows), (sum, other) => sum.Add(other.Likeness));
        Matrix among = likeness.SelectRows(known).SelectColumns(known);
        SymmetricEigen eigen = SymmetricEigen.Of(among, Workers.Serial);
        Matrix turned = Product.TimesTransposed(scores.SelectRows(known).Transpose(), eigen.Vectors, Workers.Serial);

        // With a ridge of 1, the dual weights (K + I)⁻¹Z are also the residuals.
        turned.ScaleColumns([.. eigen.Values.Select(value => 1 / (value + 1))]);
        Matrix weights = Product.TimesTransposed(turned, eigen.Vectors.Transpose(), Workers.Serial);
        Matrix predicted = Product.TimesTransposed(likeness.SelectRows(lacking).SelectColumns(known), weights, Workers.Serial);
        predicted.Add(weights.Transpose().SelectRows([.. lacking.Select((_, i) => i % known.Length)]));
        foreach ((int i, int run) in lacking.Index())
            scores.SetRow(run, predicted.Row(i));
        return scores;
    }

    private static ErrorCoupling? Decompose(Matrix scores, Matrix nodes, double strength)
    {
        SymmetricEigen eigen = SymmetricEigen.OfColumns(scores, Workers.Serial);
        double total = eigen.Values.Sum();
        int count = 0;
        for (double kept = 0; count < Math.Min(MostShapes, eigen.Values.Length) && kept < KeptShare * total; count++)
            kept += eigen.Values[count];
        if (count == 0)
            return null;

        Matrix shapes = eigen.Vectors.SelectRows([.. Enumerable.Range(0, count)]);
        double[] sizes = Array.ConvertAll(eigen.Values[..count], Math.Sqrt);
        Matrix runs = Product.TimesTransposed(shapes, scores, Workers.Serial).ScaleRows([.. sizes.Select(size => 1 / size)]);
        return new ErrorCoupling(runs, shapes.ScaleRows(sizes), nodes, strength);
    }
}
