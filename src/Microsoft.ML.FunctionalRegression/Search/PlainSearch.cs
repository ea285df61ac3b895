namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>A plain Gaussian process under search: one smooth kernel on features that are not bent.</summary>
/// <param name="Input">Its kernel on the features.</param>
/// <param name="Space">All its parameters.</param>
/// <param name="Objective">Minus its log likelihood. It adds to the parameters' gradients.</param>
/// <param name="Describe">Its present values.</param>
internal sealed record PlainModel(KernelParameters Input, ParameterSpace Space, Func<double> Objective, Func<PartHyperparameters> Describe);

/// <summary>
/// Fits the plain process, and finds out whether only a few features matter. The priors of every other search draw the scales together,
/// which hides three features among a hundred. So here each scale is first left free, which ranks the features, and then the leading
/// few are tried alone. Each must gain about log p nats, so that the more there are to choose from, the more evidence it takes.
/// </summary>
internal static class PlainSearch
{
    private const int RankingSteps = 35;
    private const int Evaluations = 12;

    // In nats: smaller gains in the likelihood do not show in the predictions.
    private const double Tolerance = 0.3;

    // In nats for each feature that is kept, beside log p.
    private const double InclusionCost = 1;

    // Each count of features that is tried is this much above the last, and the search ends after so many that gain nothing.
    private const double CountStep = 1.3;
    private const int Patience = 2;

    // Among no more features than this, the priors of the other searches switch off a useless one well enough.
    private const int FewFeatures = 8;

    /// <summary>Whether there are features to select from, or so few groups that candidates must be compared with it.</summary>
    public static bool IsNeeded(KernelDomain features, bool hasFewGroups) => hasFewGroups || features.Dimension > FewFeatures;

    /// <param name="features">All the features.</param>
    /// <param name="create">The process on some of them, at the given values or else at the priors' centres.</param>
    /// <param name="context">The fit.</param>
    /// <returns>Its kernel ignores the features that do not matter, if those are at least half.</returns>
    public static PartHyperparameters Run(
        KernelDomain features,
        Func<KernelDomain, PartHyperparameters?, PlainModel> create,
        FitContext context
    )
    {
        PlainModel free = create(features, null);
        IEnumerable<Parameter> moved = free.Space.All.Where(parameter => parameter != free.Input.Overall || features.Dimension == 1);
        ResilientDescent.Run(moved, free.Objective, RankingSteps, context);
        PartHyperparameters unshrunk = free.Describe();

        (PartHyperparameters Values, double Score) Fit(KernelDomain domain, PartHyperparameters? start, int evaluations)
        {
            PlainModel model = create(domain, start);
            double value = new Minimizer(model.Space.Coarse, model.Objective, context).Run(evaluations, Tolerance);
            return (model.Describe(), value);
        }

        // With many features, free scales fit the noise, so the process on all of them starts afresh with one scale.
        bool areMany = features.Dimension > ParameterSpace.ManyDimensions;
        (PartHyperparameters Values, double Score) best = Fit(features, areMany ? null : unshrunk, 2 * Evaluations);

        IReadOnlyList<double> scales = free.Input.ToOptions().Scale;
        int[] ranked = [.. features.Order.Where(j => features.Factors[j] > 0).OrderBy(j => scales[j])];
        int most = Math.Min(ranked.Length, areMany ? ParameterSpace.ManyDimensions : features.Dimension / 2);
        double least = double.PositiveInfinity;
        for (int count = 1, idle = 0; count <= most && idle < Patience; count = Math.Max(count + 1, (int)(CountStep * count)))
        {
            KernelDomain selected = features with { Relevant = [.. ranked[..count].Order()] };
            (PartHyperparameters values, double score) = Fit(selected, unshrunk, Evaluations);
            score += count * (Math.Log(features.Dimension) + InclusionCost);
            idle = score < least ? 0 : idle + 1;
            least = Math.Min(least, score);
            if (score < best.Score)
                best = (values, score);
        }

        return best.Values;
    }
}
