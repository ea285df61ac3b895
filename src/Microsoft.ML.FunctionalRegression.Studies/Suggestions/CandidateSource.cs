namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>Chooses among the rows of a table, in memory that does not grow with them.</summary>
internal sealed class CandidateSource(
    Func<IDataView, IEnumerable<double[]>> read,
    IEnumerable<string> inputColumns,
    RunHistory history,
    SuggestionOptions options,
    int batchSize,
    StudyLog log
) : RunSource
{
    private const int RowsAtOnce = 1024;

    private readonly IDataView _candidates = options.Candidates!;
    private readonly Random _random = new(options.Seed);
    private bool? _allWereRun;

    public override Choice[] Sample =>
        field ??= Shortlist(rows => Array.ConvertAll(rows, _ => _random.NextDouble()), SampleSize(batchSize));

    // Whoever gives only runs that were made wants those ranked.
    private bool AllWereRun => _allWereRun ??= CheckWhetherAllWereRun();

    /// <summary>Best first. A candidate with a missing feature cannot be predicted, and is passed over.</summary>
    public override Choice[] Shortlist(Func<double[][], double[]> merits, int count)
    {
        double total = _candidates.GetRowCount() ?? double.PositiveInfinity;
        PriorityQueue<Choice, (double Merit, long)> kept = new();
        HashSet<double[]> keptRows = new(VectorComparer.Instance);
        long seen = 0;
        foreach (double[][] block in read(_candidates).Chunk(RowsAtOnce))
        {
            options.Report("Ranking candidates", seen / total);
            foreach ((double[] row, double merit) in block.Zip(merits(block)))
            {
                bool isGood = kept.Count < count || (kept.TryPeek(out _, out (double Merit, long) worst) && merit > worst.Merit);
                if (isGood && Array.TrueForAll(row, double.IsFinite) && (AllWereRun || !history.Has(row)) && keptRows.Add(row))
                    kept.Enqueue(new Choice(row, [], seen), (merit, -seen));
                if (kept.Count > count)
                    keptRows.Remove(kept.Dequeue().Row);
                seen++;
            }
        }

        return [.. kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    /// <summary>If too few keep clear of each other, the best of the rest follow.</summary>
    public override Choice[] Maximize(Acquisition acquisition, Crowding crowding, RunSpacing spacing, int count)
    {
        List<Choice> left = [.. Shortlist(acquisition.LogMerits, SampleSize(count))];
        List<Choice> chosen = [];
        while (chosen.Count < count && left.Count > 0)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            if (acquisition.Learns)
            {
                double[] merits = acquisition.LogMerits([.. left.Select(own => own.Row)]);
                left = [.. left.Index().OrderByDescending(own => merits[own.Index]).Select(own => own.Item)];
            }

            chosen.Add(left.Find(own => crowding.Allows(spacing.PlaceOf(own.Row))) ?? left[0]);
            left.Remove(chosen[^1]);
            crowding.Add(spacing.PlaceOf(chosen[^1].Row));
            acquisition.Expect(chosen[^1].Row);
        }

        return [.. chosen];
    }

    /// <summary>The candidates' own columns, after a plain one for each feature that a vector hides.</summary>
    public override IDataView ToView(Choice[] chosen, IEnumerable<MemoryColumn> forecasts)
    {
        MemoryColumn[] own = PickedRows.Copy(_candidates, [.. chosen.Select(each => each.Position)], options.CancellationToken);
        var rows = new MemoryView(chosen.Length, own);
        var layout = InputLayout.Of(rows, [.. inputColumns.Select(name => rows.Schema[name])]);
        var table = new Table<Choice>(chosen);
        if (rows.Schema.GetColumnOrNull(options.IdColumnName) is null)
            table.Text(options.IdColumnName, candidate => $"{candidate.Position + 1}");
        return table.With(layout.PlainColumns([.. layout.Read(rows)])).With(own).With(forecasts).View;
    }

    public override ArgumentException TooFew(int count, int found) =>
        new($"{count} runs were asked for, but only {found} candidates are distinct, have every feature and have not been run.");

    private bool CheckWhetherAllWereRun()
    {
        bool wereRun = read(_candidates).Any() && read(_candidates).All(history.Has);
        if (wereRun)
            log.Warn("Every candidate has been run already, so these suggestions are repeats. Give new candidates, or ranges.");
        return wereRun;
    }
}
