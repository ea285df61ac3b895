namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>Reads the experiments that have something to infer, in the groups that are inferred together.</summary>
internal sealed class ExperimentReader(StudiedModel study, InferenceOptions options, FeatureLimits[] limits, int[] shared)
{
    private const string OnlyGroup = "all";

    public Experiment[][] Read(IDataView data, List<string> warnings)
    {
        void Note(IEnumerable<Experiment> some, string fact)
        {
            if (Wording.List(some.Select(own => own.Id)) is [_, ..] ids)
                warnings.Add($"{fact}: {ids}.");
        }

        Channel[] channels = study.Chain.Channels;
        IEnumerable<string> groups = options.GroupColumnName is { } column
            ? data.ReadIds(data.Schema.Needed(column, "group").Name)
            : Enumerable.Repeat(OnlyGroup, int.MaxValue);
        Experiment[] whole = [.. study.Chain.ReadCurves(data, options).Zip(study.Layout.Read(data), groups).Select(Create)];
        Predicate<double[]>[] isWithin = Array.ConvertAll(channels, channel => MeasuredCurve.Within(channel.Transformer));
        MeasuredCurve Inside(MeasuredCurve curve, int channel) =>
            curve.Select(Enumerable.Range(0, curve.Points.Length).Where(i => isWithin[channel](curve.Points[i])));
        Experiment[] all = Array.ConvertAll(whole, own => own with { Curves = [.. own.Curves.Select(Inside)] });

        static int Count(Experiment experiment) => experiment.Curves.Sum(curve => curve.Values.Length);
        bool HasUnknowns(Experiment one) => limits.Zip(one.Known).Any(own => own.First.Varies && !double.IsFinite(own.Second));
        if (all.All(own => Count(own) == 0))
        {
            string range = string.Join(", or ", channels.Where(own => !own.IsScalar).Select(own => PointNames.RangeOf(own.Model) + own.Of));
            throw new ArgumentException($"No curve has a measured value within the model's range, {range}.");
        }

        if (!all.Any(HasUnknowns))
            throw new ArgumentException("Every feature is in the data or fixed, so there is nothing to infer. Leave out the unknown ones.");
        if (UnusedNames(data) is [_, ..] unused)
            warnings.Add($"The model has no feature {Wording.List(unused)}, so the data's values there were not used.");
        Note(whole.Where((own, i) => Count(own) > Count(all[i])), "Points beyond the model's range were left out of");
        Note(all.Where(own => Count(own) == 0), "Skipped for want of measured values");
        Note(all.Where(own => !HasUnknowns(own)), "Skipped, as every feature is known");
        IEnumerable<Experiment> useful = all.Where(own => Count(own) > 0 && HasUnknowns(own));
        return shared.Length > 0 ? [.. useful.GroupBy(own => own.Group).Select(own => own.ToArray())] : [.. useful.Chunk(1)];
    }

    private Experiment Create((MeasuredCurve[] Curves, double[] Known, string Group) row)
    {
        var experiment = new Experiment(row.Curves, row.Known, row.Group);
        if (Wording.List(shared.Where(i => double.IsFinite(row.Known[i])).Select(i => study.Features[i].Name)) is [_, ..] given)
            throw new ArgumentException($"Curve '{experiment.Id}' gives {given}, but shared features are inferred. Leave it out.");
        return row.Group.Length > 0 ? experiment : throw new ArgumentException($"Curve '{experiment.Id}' has no group.");
    }

    // A misspelt feature would otherwise be inferred, in silence.
    private string[] UnusedNames(IDataView data)
    {
        string[] known = [.. study.Features.Select(feature => feature.Name)];
        string[] given = data.Schema.GetColumnOrNull(study.Chain.FeatureColumn)?.SlotNames() ?? [];
        IEnumerable<string> strangers = given.Where(name => Names.Find(known, name) < 0);
        return [.. strangers.Select(name => Names.Split(name)?.Feature ?? name).Where(name => Names.Find(known, name) < 0).Distinct()];
    }
}
