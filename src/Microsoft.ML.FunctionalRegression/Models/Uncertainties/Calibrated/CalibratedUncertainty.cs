namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// y = mean + s(x, t) Q(z(t)) within the limits, all fitted to held-out errors: the scale s, the quantiles Q and the correlation of the
/// normal scores z. Beyond the features or the points that those errors covered, the labels' own variance is added to s².
/// </summary>
internal sealed class CalibratedUncertainty : Uncertainty
{
    // A row's summary: its own terms of log s, the shares of the labels' variance that it is given for being novel and untested, what
    // is left of the noise's share once novelty has widened s, and then the similar curves' terms at the anchors.
    private const int RowTerms = 0;
    private const int UnknownShare = 1;
    private const int UntestedShare = 2;
    private const int NoiseLeft = 3;
    private const int FirstAnchor = 4;

    private Anchored? _anchored;

    public required Nodes Nodes { get; init; }

    public required LabelProfile Labels { get; init; }

    public required NoveltyScale Novelty { get; init; }

    public DesignVariance? Design { get; init; }

    public required ErrorScale Scale { get; init; }

    public required QuantileTable Quantiles { get; init; }

    /// <summary>Where format 2 had several tables, they take the place of <see cref="Quantiles"/>.</summary>
    public VaryingQuantiles? Varying { get; init; }

    public required ErrorCorrelation Correlation { get; init; }

    /// <summary>The held-out errors' principal components, one row a node. Predictions do not use them.</summary>
    public Matrix? Components { get; init; }

    /// <summary>How far from its nearest node a point still counts as covered.</summary>
    public required double KnownDistance { get; init; }

    /// <summary>The further distance over which a point becomes unknown.</summary>
    public required double FadingDistance { get; init; }

    /// <summary>The multiple of the quantiles' tails that holds whole curves at the model's confidence level.</summary>
    public required double SimultaneousMultiplier { get; init; }

    /// <summary>The points in a typical held-out curve, which that multiplier was measured on.</summary>
    public required double PointsPerCurve { get; init; }

    protected override Form SavedForm => Form.Calibrated;

    private int AnchorCount => Scale.Similar?.Anchors.Count ?? 0;

    public static CalibratedUncertainty ReadFields(ModelReader reader, int featureCount, Blend mean)
    {
        Nodes ReadNodes()
        {
            Matrix points = reader.ReadMatrix(columns: mean.Main.Nodes.Dimension);
            return points.IsSameViewAs(mean.Main.Nodes.Points) ? mean.Main.Nodes : new Nodes(points);
        }

        Nodes nodes = ReadNodes();
        LabelProfile labels = LabelProfile.Read(reader, nodes.Count);
        NoveltyScale novelty = NoveltyScale.Read(reader, featureCount);
        ErrorScale scale = ErrorScale.Read(reader, featureCount, nodes);
        VaryingQuantiles? varying = reader.Version < 3 || reader.ReadBoolean() ? VaryingQuantiles.Read(reader) : null;
        return new CalibratedUncertainty
        {
            Nodes = nodes,
            Labels = labels,
            Novelty = novelty,
            Scale = scale,
            Varying = varying,
            Quantiles = new QuantileTable(varying?.Tables[0] ?? QuantileTable.ReadValues(reader)),
            Design = reader.Version < 3 ? null : reader.ReadOptional(() => DesignVariance.Read(reader, featureCount)),
            Correlation = ErrorCorrelation.Read(reader, ReadNodes),
            Components = reader.ReadBoolean() ? SinglePrecision.Read(reader, nodes.Count) : null,
            KnownDistance = reader.ReadNonNegative(),
            FadingDistance = reader.ReadPositive(),
            SimultaneousMultiplier = reader.ReadNonNegative(),
            PointsPerCurve = reader.ReadPositive(),
        };
    }

    public CalibratedPoints ProfileAt(Matrix points)
    {
        Stencil stencil = Nodes.StencilAt(points);
        LabelProfile labels = Labels.At(stencil);
        Stencil ofCorrelation = Correlation.Nodes == Nodes ? stencil : Correlation.Nodes.StencilAt(points);
        return new CalibratedPoints
        {
            Profile = stencil.Apply(Scale.Profile),
            Labels = labels,
            Unmeasured = Unmeasured(points, stencil, labels),
            NoiseShares = ofCorrelation.Apply(Correlation.NoiseShares),
            Anchors = Scale.Similar?.Anchors.StencilAt(points),
            Factor = new Lazy<Matrix>(() => ErrorCorrelation.UnitRows(Correlation.Factor, ofCorrelation)),
        };
    }

    public override Matrix Summarize(ScoringBlock block)
    {
        Matrix features = block.Features;
        Matrix summaries = block.Workspace.Take(features, FirstAnchor + AnchorCount);
        Span<double> novelties = block.Workspace.TakeVector(features.Rows).Values;
        Novelty.Process.Evaluate(features, novelties, block.Workspace);
        Span<double> untested = block.Workspace.TakeVector(features.Rows).Values;
        Design?.Process.Evaluate(features, untested, block.Workspace);
        double usualTerm = Scale.ByNovelty.At(Novelty.LogNovelty(Novelty.Median));
        for (int row = 0; row < features.Rows; row++)
        {
            double noveltyTerm = Scale.ByNovelty.At(Novelty.LogNovelty(novelties[row]));
            summaries[row, RowTerms] = noveltyTerm + Scale.OfFeatures(features, row);
            summaries[row, UnknownShare] = Math.Clamp((novelties[row] - Novelty.Greatest) / Novelty.Rise, 0, 1);
            summaries[row, UntestedShare] = Design?.Amplitude * untested[row] ?? 0;
            summaries[row, NoiseLeft] = Math.Exp(-2 * Math.Max(0, noveltyTerm - usualTerm));
            if (Scale.Similar is { } similar)
                SummarizeSimilar(similar, block, row, summaries);
        }

        return summaries;
    }

    public override void Variances(ScoringBlock block, Span<double> destination)
    {
        bool includeNoise = block.Predictor.Settings.IncludeNoise;
        for (int row = 0; row < block.Count; row++)
        {
            if (block.Points[row] is not { } points)
                continue;

            var errors = new RowErrors(this, block, row, points);
            for (int i = 0; i < points.Count; i++)
                destination[i] = errors.At(i).Variance(includeNoise);
            destination = destination[points.Count..];
        }
    }

    public override void Bounds(ScoringBlock block, int row, PointSet points, Span<double> lower, Span<double> upper)
    {
        UncertaintySettings settings = block.Predictor.Settings;
        double score = NormalMultiplier(settings.ConfidenceLevel);
        double multiplier = SimultaneousMultiplier * WideningFor(points.Count, PointsPerCurve, settings.ConfidenceLevel);
        var errors = new RowErrors(this, block, row, points);
        for (int i = 0; i < points.Count; i++)
        {
            // A band always holds the mean, however skewed the errors are.
            PointError error = errors.At(i);
            double below = Math.Max(0, -error.Table.At(-score));
            double above = Math.Max(0, error.Table.At(score));
            if (settings.Band == BandKind.Simultaneous)
            {
                (double Below, double Above) tails = error.Table.Tails;
                below = Math.Max(below, multiplier * tails.Below);
                above = Math.Max(above, multiplier * tails.Above);
            }

            double scale = error.ScaleOf(settings.IncludeNoise);
            lower[i] = error.Range.Clamp(error.Mean - scale * below);
            upper[i] = error.Range.Clamp(error.Mean + scale * above);
        }
    }

    public override CurveDistribution Distribution(ScoringBlock block, int row, PointSet points)
    {
        var errors = new RowErrors(this, block, row, points);
        var all = new PointError[points.Count];
        for (int i = 0; i < all.Length; i++)
            all[i] = errors.At(i);
        return new CopulaCurve(all, points.ProfileFor(this).Factor.Value, points.Points, Correlation);
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(Nodes.Points);
        Labels.Write(writer);
        Novelty.Write(writer);
        Scale.Write(writer);
        writer.WriteOptional(Varying, varying => varying.Write(writer));
        if (Varying is null)
            writer.Write(Quantiles.First);
        writer.WriteOptional(Design, design => design.Write(writer));
        Correlation.Write(writer);
        writer.Write(Components is not null);
        if (Components is { } components)
            SinglePrecision.Write(writer, components);
        writer.Write(KnownDistance);
        writer.Write(FadingDistance);
        writer.Write(SimultaneousMultiplier);
        writer.Write(PointsPerCurve);
    }

    // In a gap the labels vary about as they do at its ends. Outside the nodes' range they may vary as much as anywhere.
    private double[] Unmeasured(Matrix points, Stencil stencil, LabelProfile labels)
    {
        var variances = new double[points.Rows];
        if (stencil.NearestDistances.Max() <= KnownDistance)
            return variances;

        double widest = Labels.Deviations.Max();
        (double Low, double High)[] ranges = [.. Nodes.Points.Transpose().ToRows().Select(axis => (axis.Min(), axis.Max()))];
        for (int i = 0; i < variances.Length; i++)
        {
            double beyond = Math.Max(0, stencil.NearestDistances[i] - KnownDistance) / FadingDistance;
            bool isOutside = Enumerable.Range(0, ranges.Length).Any(j => points[i, j] < ranges[j].Low || points[i, j] > ranges[j].High);
            double deviation = isOutside ? widest : labels.Deviations[i];
            variances[i] = 2 * deviation * deviation * (1 - Math.Exp(-beyond * beyond));
        }

        return variances;
    }

    private void SummarizeSimilar(SimilarCurves similar, ScoringBlock block, int row, Matrix summaries)
    {
        // An uncertainty belongs to one mean. Threads that race compute the same value.
        Matrix anchors = similar.Anchors.Points;
        Anchored anchored = _anchored ??= new Anchored(block.Predictor.Mean.At(anchors), Labels.At(Nodes.StencilAt(anchors)));

        Matrix vector = block.Workspace.TakeVector(AnchorCount);
        Span<double> values = vector.Values;
        block.MeanAt(row, anchored.Points, values);
        for (int anchor = 0; anchor < values.Length; anchor++)
            values[anchor] = anchored.Labels.StandardScore(anchor, values[anchor]);
        similar.Estimate(vector, block.Workspace);
        Scale.OfSimilar(values);
        for (int anchor = 0; anchor < values.Length; anchor++)
            summaries[row, FirstAnchor + anchor] = values[anchor];
        block.Workspace.InUse--;
    }

    private sealed record Anchored(PointSet Points, LabelProfile Labels);

    /// <summary>Joins one row's summary and mean with what is known of its points.</summary>
    private readonly ref struct RowErrors(CalibratedUncertainty owner, ScoringBlock block, int row, PointSet points)
    {
        private readonly CalibratedPoints _points = points.ProfileFor(owner);
        private readonly Matrix _summaries = block.Summaries;
        private readonly ReadOnlySpan<double> _means = block.Mean(row);
        private readonly ValueRange _range = block.Predictor.Mean.Range;

        public PointError At(int point)
        {
            double mean = _means[point];
            LabelProfile labels = _points.Labels;
            double logScale = _points.Profile[point] + _summaries[row, RowTerms] + owner.Scale.OfPrediction(labels, point, mean);
            foreach ((int anchor, double weight) in _points.Anchors?.Neighbors[point] ?? [])
                logScale += weight * _summaries[row, FirstAnchor + anchor];

            double fitted = labels.Limit(point, mean, Math.Exp(logScale));
            double measured = fitted * fitted + double.Epsilon;
            double ofLabels = labels.Deviations[point] * labels.Deviations[point];
            double square = Math.Max(measured, _summaries[row, UntestedShare] * ofLabels);
            square += _summaries[row, UnknownShare] * ofLabels + _points.Unmeasured[point];
            double scale = Math.Sqrt(square);
            double noiseShare = _points.NoiseShares[point] * _summaries[row, NoiseLeft] * (measured / square);
            QuantileTable table = owner.Varying?.At(mean, scale, labels.StandardScore(point, mean), _range) ?? owner.Quantiles;
            return new PointError(mean, scale, noiseShare, table, _range);
        }
    }
}
