using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>What an inference says of its results.</summary>
internal static class InferenceWording
{
    private const int MostDescribed = 5;

    public static IEnumerable<string> Notes(InferredCurve[] curves, InferenceOptions options)
    {
        foreach (IGrouping<Channel, ChannelFit> fits in curves.SelectMany(curve => curve.Fits).GroupBy(fit => fit.Channel))
        {
            string Sizes(double[] found) =>
                $"in {found.Length} of {fits.Count()} curves{fits.Key.Of}, typically {Wording.Number(found.Median())}";
            if (fits.Select(fit => fit.Noise).Where(noise => noise > 0).ToArray() is [_, ..] noises)
                yield return $"Noise beyond the training curves' was estimated {Sizes(noises)} as a standard deviation.";
            if (fits.Select(fit => fit.DiscrepancySize).Where(size => size > 0).ToArray() is [_, ..] sizes)
                yield return $"A discrepancy from the model was found {Sizes(sizes)} in root mean square.";
            else if (options.Learns)
                yield return $"No discrepancy from the model{fits.Key.Of} was found. The intervals allow for a small one.";
        }

        if (!options.Learns)
            yield return "The intervals assume that the model is right. For a simulator, use InferenceOptions.LearnDiscrepancy.";
    }

    public static IEnumerable<string> Warnings(IReadOnlyList<InferredCurve> curves)
    {
        if (curves.Where(curve => !curve.IsExplained).ToArray() is [_, ..] unexplained)
        {
            double discrepancy = unexplained.SelectMany(curve => curve.Fits).Max(fit => fit.DiscrepancySize);
            yield return $"No features within the ranges explain {Wording.List(unexplained.Select(curve => curve.Id))}: the best "
                + $"fit's error is up to {Wording.Number(unexplained.Max(curve => curve.Misfit))} times what the model expects"
                + $"{(discrepancy > 0 ? $", after a discrepancy of {Wording.Number(discrepancy)}" : "")}. Do not rely on those estimates.";
        }

        InferredCurve[] ambiguous = [.. curves.Where(curve => curve.IsExplained && curve.Solutions.Length > 1)];
        foreach (InferredCurve curve in ambiguous.Take(MostDescribed))
        {
            IEnumerable<string> solutions = curve
                .SolutionEstimates.GroupBy(estimate => (estimate.Solution, estimate.Probability))
                .Take(MostDescribed)
                .Select(own =>
                    $"{string.Join(", ", own.Select(estimate => estimate.Feature.Describe(estimate.Value)))} "
                    + $"({Wording.Percent(own.Key.Probability)})"
                );
            yield return $"{curve.Title} has {curve.Solutions.Length} separate solutions: {string.Join("; ", solutions)}.";
        }

        if (ambiguous.Length > MostDescribed)
            yield return $"Also with several solutions: {Wording.List(ambiguous.Skip(MostDescribed).Select(curve => curve.Id))}.";
    }
}
