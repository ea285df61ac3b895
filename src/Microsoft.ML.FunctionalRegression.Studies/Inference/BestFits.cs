using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>The ends of descents from many starts, best first, and the weights of the errors at the best of them.</summary>
/// <param name="Fits">The descents.</param>
/// <param name="Weights">Widened if even the best fit is worse than the model expects, or if they are too sure of the features.</param>
/// <param name="Errors">The best fit's weighted errors, before that widening.</param>
internal sealed record BestFits(LocalFit[] Fits, JointWeights Weights, double[] Errors)
{
    private const int PoolSize = 1024;
    private const int StartCount = 24;
    private const int FirstSteps = 8;
    private const int LaterSteps = 8;

    // The nearest run of the pool is further from the measurements than the best fit will be.
    private const double FirstNoiseShare = 0.1;

    // As a share of the cube's diagonal. Without it every start would lie around the one best solution.
    private const double StartSpacing = 0.1;

    public static BestFits Find(CurveMatch match, bool learnsDiscrepancy, Random random)
    {
        double[][] pool = Pool(match, random);
        double[][] differences = match.Differences(pool);
        int[] byDistance = [.. Enumerable.Range(0, PoolSize).OrderBy(i => CurveMatch.Distance(match.Terms, differences[i]))];
        BestFits Search(Dictionary<Channel, ExtraErrors> first, Func<double[], JointWeights, JointWeights> reweigh, int rounds)
        {
            JointWeights weights = match.WeightsAt(pool[byDistance[0]], first);
            IEnumerable<int> byCost = Enumerable.Range(0, PoolSize).OrderBy(i => match.Cost(pool[i], differences[i], weights));
            IEnumerable<double[]> promising = byCost.Zip(byDistance).SelectMany(pair => new[] { pool[pair.First], pool[pair.Second] });
            LocalFit[] fits = [.. Spaced(promising, match.Region).Select(start => new LocalFit(match.Region, start))];
            LocalFit.Descend(fits, match, weights, FirstSteps);
            for (int round = 0; round < rounds; round++)
            {
                weights = reweigh(fits.MinBy(fit => fit.Cost)!.Position, weights);
                LocalFit.Descend(fits, match, weights, LaterSteps);
            }

            return new BestFits([.. fits.OrderBy(fit => fit.Cost)], weights, fits.MinBy(fit => fit.Cost)!.Residuals[..match.ErrorCount]);
        }

        // The errors that are expected will do unless the misfit is two deviations of a χ² above them.
        BestFits? plain = learnsDiscrepancy ? null : Search([], (position, _) => match.WeightsAt(position, []), rounds: 1);
        bool isStated = match.Terms.All(term => term.StatedNoise is not null);
        if (plain is not null && (isStated || plain.Misfit * plain.Misfit < 1 + (2 * Math.Sqrt(2.0 / match.ErrorCount))))
            return plain.Widened(match);

        // An exact model's weights would magnify any other error, so the search starts afresh with the whole misfit taken for noise.
        Dictionary<Channel, ExtraErrors> rough = match
            .Terms.GroupBy(term => term.Channel, term => differences[byDistance[0]][term.Place])
            .ToDictionary(own => own.Key, own => ExtraErrors.White(FirstNoiseShare * own.SelectMany(all => all).Average(d => d * d)));
        BestFits learned = Search(rough, (position, last) => match.LearnWeightsAt(position, last, learnsDiscrepancy), rounds: 2);
        return (plain is null || learned.Weights.Extras.Values.Any(own => own.Noise > 0) ? learned : plain).Widened(match);
    }

    private double Misfit => Math.Sqrt(TensorPrimitives.SumOfSquares<double>(Errors) / Errors.Length);

    // Chance alone would seldom suit several experiments at once, so in half of the pool each has its own best features.
    private static double[][] Pool(CurveMatch match, Random random)
    {
        double[][] pool = [.. new Halton(match.Region.Dimension, random).Take(PoolSize).Select(match.Region.CenterCategories)];
        if (match.Terms[^1].Experiment == 0 || Enumerable.Range(0, match.Region.Dimension).All(axis => match.OwnerOf(axis) is null))
            return pool;
        double[][] differences = match.Differences(pool);
        double[] BestFor(IEnumerable<ResidualTerm> own) => pool.Zip(differences).MinBy(one => CurveMatch.Distance(own, one.Second)).First;
        double[][] best = [.. match.Terms.GroupBy(term => term.Experiment).Select(BestFor)];
        double[] Suited(double[] position) =>
            [.. position.Select((share, axis) => match.OwnerOf(axis) is int owner ? best[owner][axis] : share)];
        return [.. pool.Select((position, i) => i % 2 == 0 ? Suited(position) : position)];
    }

    private BestFits Widened(CurveMatch match)
    {
        Matrix<double> slopes = Matrix<double>.Build.DenseOfColumnArrays(Fits[0].Slopes.Select(slope => slope[..match.ErrorCount]));
        double widening = Math.Max(Misfit, Overconfidence.Of(slopes, Fits[0].Precision, Errors, Weights.HeldOut));
        if (!(widening > 1))
            return this;
        JointWeights wider = Weights.Widened(widening);
        LocalFit.Descend(Fits, match, wider, steps: 1);
        return new BestFits([.. Fits.OrderBy(fit => fit.Cost)], wider, Errors);
    }

    private static List<double[]> Spaced(IEnumerable<double[]> positions, Region region)
    {
        double spacing = StartSpacing * Math.Sqrt(region.Dimension);
        List<double[]> kept = [];
        foreach (double[] position in positions.TakeWhile(_ => kept.Count < StartCount))
        {
            if (!kept.Any(other => TensorPrimitives.Distance<double>(position, other) < spacing && region.SameCategories(position, other)))
                kept.Add(position);
        }

        return kept;
    }
}
