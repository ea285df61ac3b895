namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// Chooses among the runs of a region, by differential evolution. That needs no gradient, takes categories, steps and constraints as they
/// come, and asks for the merits of a whole generation at once.
/// </summary>
internal sealed class RegionSource(
    Region region,
    InputLayout layout,
    Func<IReadOnlyList<double[]>, double[][]> encode,
    RunHistory history,
    StudyOptions options,
    int batchSize
) : RunSource
{
    private const int PoolSize = 2048;
    private const int PopulationSize = 48;
    private const int EliteSize = 8;
    private const double CrossoverRate = 0.9;

    // A forecast that learns is cheap to ask, and its requirements may leave only a thin sheet of good runs.
    private const int Generations = 40;
    private const int GenerationsIfLearning = 120;

    // Positions to try for each run of the sample, since most may break an inequality or repeat a run.
    private const int TriesPerRun = 8;

    private readonly Random _random = new(options.Seed);

    private double[][] Positions => field ??= new Halton(region.Dimension, _random).Take(Math.Max(PoolSize, SampleSize(batchSize)));

    /// <summary>Runs that had to be moved to an inequality's edge come last, and only as far as they are needed.</summary>
    public override Choice[] Sample
    {
        get
        {
            if (field is not null)
                return field;
            int size = SampleSize(batchSize);
            double[][] tried = new Halton(region.Dimension, new Random(options.Seed)).Take(TriesPerRun * size);
            Choice[] inside = [.. New(tried.Where(region.IsInside)).Take(size)];
            IEnumerable<Choice> all = inside.Concat(New(tried)).DistinctBy(own => own.Run, VectorComparer.Instance);
            return field = 4 * inside.Length >= size ? inside : [.. all.Take(size)];
        }
    }

    public override Choice[] Shortlist(Func<double[][], double[]> merits, int count)
    {
        Choice[] pool = [.. New(Positions)];
        return [.. pool.Zip(merits([.. pool.Select(own => own.Row)])).OrderBy(own => -own.Second).Take(count).Select(own => own.First)];
    }

    public override Choice[] Maximize(Acquisition acquisition, Crowding crowding, RunSpacing spacing, int count)
    {
        Trial[] Evaluate(double[][] positions, double[][]? rows = null)
        {
            rows ??= encode(region.RunsAt(positions));
            return [.. acquisition.LogMerits(rows).Select((merit, i) => new Trial(positions[i], spacing.PlaceOf(rows[i]), merit))];
        }

        double[][] poolRows = encode(region.RunsAt(Positions));
        Trial[] pool = [];
        List<Choice> batch = [];
        while (batch.Count < count)
        {
            options.Report("Searching", (double)batch.Count / count);
            pool = batch.Count == 0 || acquisition.Learns ? Evaluate(Positions, poolRows) : pool;
            Trial[] population =
            [
                .. pool.OrderByDescending(trial => trial.Merit).Where(trial => crowding.Allows(trial.Place)).Take(PopulationSize),
            ];
            if (population.Length == 0)
                break;
            for (int generation = 0; generation < (acquisition.Learns ? GenerationsIfLearning : Generations); generation++)
            {
                options.CancellationToken.ThrowIfCancellationRequested();
                Trial[] parents = [.. population.OrderByDescending(trial => trial.Merit)];
                Trial[] children = Evaluate([.. parents.Select(parent => Breed(parent, parents))]);
                population =
                [
                    .. parents.Zip(children, (parent, child) =>
                        child.Merit > parent.Merit && crowding.Allows(child.Place) ? child : parent
                    ),
                ];
            }

            double[] run = region.Written(region.RunAt(population.MaxBy(trial => trial.Merit)!.Position));
            batch.Add(new Choice(encode([run])[0], run));
            crowding.Add(spacing.PlaceOf(batch[^1].Row));
            acquisition.Expect(batch[^1].Row);
        }

        return [.. batch];
    }

    public override IDataView ToView(Choice[] chosen, IEnumerable<MemoryColumn> forecasts) =>
        layout.ToView([.. chosen.Select(own => region.Written(own.Run))], history.IdOf, forecasts);

    public override ArgumentException TooFew(int count, int found) =>
        new($"{count} runs were asked for, but the ranges hold only {found} that differ from those done.");

    private IEnumerable<Choice> New(IEnumerable<double[]> positions) =>
        positions
            .Select(region.RunAt)
            .Distinct(VectorComparer.Instance)
            .Chunk(SampleSize(batchSize))
            .SelectMany(runs => encode(runs).Zip(runs, (row, run) => new Choice(row, run)))
            .Where(own => !history.Has(own.Row));

    // "Current to one of the best": toward a leader, plus the difference of two others.
    private double[] Breed(Trial parent, Trial[] ranked)
    {
        double[] Any(int among) => ranked[_random.Next(Math.Min(among, ranked.Length))].Position;
        double[] leader = Any(EliteSize);
        double[] from = Any(ranked.Length);
        double[] to = Any(ranked.Length);
        double step = double.Lerp(0.4, 0.9, _random.NextDouble());
        return
        [
            .. parent.Position.Select(
                (share, axis) =>
                    _random.NextDouble() < CrossoverRate
                        ? Math.Clamp(share + (step * (leader[axis] - share + to[axis] - from[axis])), 0, 1)
                        : share
            ),
        ];
    }

    private sealed record Trial(double[] Position, double[] Place, double Merit);
}
