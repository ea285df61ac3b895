namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Joins outputs that were each read as a file of their own would be. The runs are matched by id, and held in memory.</summary>
internal static class SeparateChannels
{
    /// <param name="parts">Each output's name and reading. The first to have a run gives its features.</param>
    /// <param name="options">The options of the whole file.</param>
    public static Reading Join((string Name, Reading Read)[] parts, CurveFileOptions options)
    {
        // A category that only some outputs' runs have is a feature of them all.
        string[] features = [.. parts.SelectMany(part => part.Read.FeatureNames).Distinct()];
        FileChannel[] channels = [.. parts.Select((part, i) => FileChannel.Of(part.Name, part.Read.Curves, record => record.Parts[i]))];
        CurveRecord[] lacking = Array.ConvertAll(
            channels,
            channel => new CurveRecord { Values = MatrixArithmetic.Repeat(double.NaN, channel.Length) }
        );

        // The second curve of an id goes with the other outputs' second.
        OrderedDictionary<(string Id, int Repeat), CurveRecord> runs = [];
        foreach ((int index, (_, Reading part)) in parts.Index())
        {
            int[] slots = Array.ConvertAll(features, part.FeatureNames.ToList().IndexOf);
            Dictionary<string, int> repeats = [];
            foreach (CurveRecord record in part.Curves.Read(true))
            {
                (string, int) key = (record.Id, repeats[record.Id] = repeats.GetValueOrDefault(record.Id) + 1);
                if (!runs.TryGetValue(key, out CurveRecord? run))
                    runs[key] = run = Start(record, slots, features, lacking);
                run.Parts[index] = new CurveRecord { Values = [.. record.Values], Points = record.Points, Positions = record.Positions };
            }
        }

        // What picked out one output would not suit the whole file.
        Reading first = parts[0].Read;
        CurveFileOptions remembered = first.File.Options;
        (remembered.IgnoreColumns, remembered.ValueColumn, remembered.FooterRows) = (options.IgnoreColumns, null, options.FooterRows);
        return first with
        {
            Curves = new FileCurves { Count = runs.Count, Read = _ => runs.Values, Channels = channels, Extent = "" },
            FeatureNames = features,
            Notes = [.. parts.SelectMany(part => part.Read.Notes).Distinct()],
            OtherSeconds = [.. parts.Select(part => part.Read.File.Second).OfType<FeaturesFile>()],
        };
    }

    private static CurveRecord Start(CurveRecord record, int[] slots, string[] features, CurveRecord[] lacking) =>
        new()
        {
            Id = record.Id,
            Features = [.. slots.Select((slot, i) => slot >= 0 ? record.Features[slot] : features[i].Contains('=') ? 0 : double.NaN)],
            Scalars = record.Scalars,
            Texts = [.. record.Texts],
            Weight = record.Weight,
            Group = record.Group,
            Parts = [.. lacking],
        };
}
