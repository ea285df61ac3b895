using MathNet.Numerics;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// Runs before there is a model: a Latin hypercube, which covers each feature's range evenly and balances categories, with values
/// swapped between runs wherever that moves close runs apart (Morris and Mitchell's criterion). Where constraints or earlier runs
/// rule that out, the runs are those of an even sample that tell most about the rest.
/// </summary>
internal static class FirstDesign
{
    private const string FeatureColumn = "Features";
    private const int RunsPerFeature = 5;
    private const int Swaps = 4000;
    private const int ClosenessPower = 8;

    public static IDataView Run(SuggestionOptions options, StudyLog log)
    {
        options.Check();
        if (options.Requirements.Count > 0)
            throw new ArgumentException("Requirements need a model. Measure a first design, and train one.");
        if (options.Candidates is { } candidates)
        {
            DataViewSchema.Column column = candidates.Schema.Needed(FeatureColumn, "feature");
            InputLayout own = InputLayout.Of(candidates, [column]);
            IEnumerable<double[]> Rows(IDataView data) => data == candidates ? Vectors(data, column) : RowsOf(data, own);
            var made = new RunHistory(options, Rows, null, log);
            int wanted = CountFor(Rows(candidates).First().Length, options);
            return FromSample(new CandidateSource(Rows, [FeatureColumn], made, options, wanted, log), made, wanted, options);
        }

        if (options.Ranges.Count == 0)
            throw new ArgumentException("With no model, a range is needed for every feature, or else candidates.");
        Feature[] features = RangeRules.Declare(options.Ranges);
        FeatureLimits[] limits = RangeRules.Apply([.. features.Select(feature => FeatureLimits.Of(feature, null))], options.Ranges);
        Region region = new Region(limits, LinearConstraint.Of(features, options.Sums, options.Constraints)).RequireFreedom();
        var layout = InputLayout.Of(FeatureColumn, features);
        var history = new RunHistory(options, data => RowsOf(data, layout), null, log);
        int count = CountFor(region.Dimension, options);
        var source = new RegionSource(region, layout, runs => [.. runs.Select(layout.ToSlots)], history, options, count);
        if (region.IsEven && history.All.Length == 0 && source.Sample.Length > count)
        {
            double[][] runs = region.RunsAt(Spread(region, layout, SpacingOf(source), count, options));
            if (runs.Distinct(VectorComparer.Instance).Count() == count)
                return Done(source, [.. runs.Select(run => new Choice([], run))], options);
        }

        return FromSample(source, history, count, options);
    }

    private static int CountFor(int dimension, SuggestionOptions options) =>
        options.Count ?? Math.Min(RunsPerFeature * dimension, SuggestionOptions.MostRuns);

    private static IEnumerable<double[]> Vectors(IDataView data, DataViewSchema.Column column)
    {
        using DataViewRowCursor cursor = data.GetRowCursor([column]);
        Func<double[]> read = cursor.Numbers(column);
        while (cursor.MoveNext())
            yield return read();
    }

    // A run that lacks a feature keeps its NaN.
    private static IEnumerable<double[]> RowsOf(IDataView data, InputLayout layout) =>
        layout.Read(data).Select(run => run.All(double.IsFinite) ? layout.ToSlots(run) : run);

    private static RunSpacing SpacingOf(RunSource source)
    {
        double[][] rows = [.. source.Sample.Select(own => own.Row)];
        return new RunSpacing(rows, new double[rows[0].Length], new UnitScale(rows));
    }

    private static IDataView Done(RunSource source, Choice[] chosen, SuggestionOptions options)
    {
        options.Report("Done", 1);
        return source.ToView(chosen, []);
    }

    private static double[][] Spread(Region region, InputLayout layout, RunSpacing spacing, int count, SuggestionOptions options)
    {
        var random = new Random(options.Seed);
        int[][] strata = [.. region.Axes.Select(_ => Combinatorics.GeneratePermutation(count, random))];
        double[][] positions = [.. Enumerable.Range(0, count).Select(run => Array.ConvertAll(strata, axis => (axis[run] + 0.5) / count))];

        double[][] places = [.. region.RunsAt(positions).Select(layout.ToSlots).Select(spacing.PlaceOf)];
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

    private static IDataView FromSample(RunSource source, RunHistory history, int count, SuggestionOptions options)
    {
        Choice[] sample = source.Sample;
        if (sample.Length < (options.Count ?? 1))
            throw source.TooFew(count, sample.Length);
        RunSpacing spacing = SpacingOf(source);
        double[][] done = [.. history.All.Select(spacing.PlaceOf)];
        double[][] pool = [.. sample.Select(own => spacing.PlaceOf(own.Row))];
        double[] ones = [.. sample.Select(_ => 1.0)];
        return Done(source, [.. VarianceReduction.Pick(done, pool, ones, ones, count, options).Select(i => sample[i])], options);
    }
}
