using MathNet.Numerics;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Tables;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// Runs before there is a model: a Latin hypercube, which covers each feature's range evenly and balances categories, with values
/// swapped between runs wherever that moves close runs apart (Morris and Mitchell's criterion).
/// </summary>
internal static class FirstDesign
{
    private const string FeatureColumn = "Features";
    private const int RunsPerFeature = 5;
    private const int Swaps = 4000;
    private const int ClosenessPower = 8;

    public static IDataView Run(SuggestionOptions options)
    {
        options.Check();
        if (options.Candidates is { } candidates)
            return FromCandidates(candidates, options);
        if (options.Ranges.Count == 0)
            throw new ArgumentException("With no model, a range is needed for every feature, or else candidates.");

        Feature[] features = RangeRules.Declare(options.Ranges);
        FeatureLimits[] limits = RangeRules.Apply([.. features.Select(feature => FeatureLimits.Around(feature, [0], 0))], options.Ranges);
        Region region = new Region(limits, options.Sums).RequireFreedom();
        var layout = InputLayout.Of(FeatureColumn, features);
        double[][] positions = Spread(region, layout, CountFor(region.Dimension, options), options);
        options.Report("Done", 1);
        return layout.ToView(region.RunsAt(positions), row => $"run{row + 1}");
    }

    private static int CountFor(int dimension, SuggestionOptions options) =>
        options.Count ?? Math.Min(RunsPerFeature * dimension, SuggestionOptions.MostRuns);

    private static double[][] Spread(Region region, InputLayout layout, int count, SuggestionOptions options)
    {
        var random = new Random(options.Seed);
        int[][] strata = [.. region.Axes.Select(_ => Combinatorics.GeneratePermutation(count, random))];
        double[][] positions = [.. Enumerable.Range(0, count).Select(run => Array.ConvertAll(strata, axis => (axis[run] + 0.5) / count))];

        double[][] rows = [.. region.RunsAt(positions).Select(layout.ToSlots)];
        var spacing = new RunSpacing(rows, new double[rows[0].Length]);
        double[][] places = [.. rows.Select(spacing.PlaceOf)];
        double Closeness(int run) =>
            places
                .Where((_, other) => other != run)
                .Sum(place => Math.Pow(RunSpacing.Distance(place, places[run]) + 1e-9, -ClosenessPower));
        void Swap(int one, int other, int axis)
        {
            (positions[one][axis], positions[other][axis]) = (positions[other][axis], positions[one][axis]);
            foreach (int run in new[] { one, other })
                places[run] = spacing.PlaceOf(layout.ToSlots(region.RunAt(positions[run])));
        }

        for (int swap = 0; swap < Swaps; swap++)
        {
            options.Report("Spreading the runs", (double)swap / Swaps);
            int one = random.Next(count);
            int other = random.Next(count);
            int axis = random.Next(region.Dimension);
            double before = Closeness(one) + Closeness(other);
            Swap(one, other, axis);
            if (Closeness(one) + Closeness(other) >= before)
                Swap(one, other, axis);
        }

        return positions;
    }

    private static IDataView FromCandidates(IDataView candidates, SuggestionOptions options)
    {
        DataViewSchema.Column column = candidates.Schema.Needed(FeatureColumn, "feature");
        IEnumerable<double[]> Rows()
        {
            using DataViewRowCursor cursor = candidates.GetRowCursor([column]);
            Func<double[]> read = cursor.Numbers(column);
            while (cursor.MoveNext())
                yield return read();
        }

        int width = Rows().FirstOrDefault()?.Length ?? 1;
        int count = CountFor(width, options);
        Candidate[] sample = Shortlist.Sample(Rows(), count, options);
        double[][] rows = [.. sample.Select(candidate => candidate.Row)];
        var spacing = new RunSpacing(rows, new double[width]);
        List<int> picked = VarianceReduction.Pick([], [.. rows.Select(spacing.PlaceOf)], [.. rows.Select(_ => 1.0)], count, options);
        return CandidateRows.Of([.. picked.Select(i => sample[i])], [FeatureColumn], options);
    }
}
