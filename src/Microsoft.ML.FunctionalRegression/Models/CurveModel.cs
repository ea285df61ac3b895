using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>
/// A fitted model: what it learned, and prediction on spans without an <c>IDataView</c>. It is immutable, and any number
/// of threads may use it at once. Features that are NaN or infinite give NaN.
/// </summary>
public sealed class CurveModel
{
    private readonly FitReport _report;
    private readonly double[] _points;
    private readonly Rebuilt<PointSet> _pointSet;
    private readonly Rebuilt<IReadOnlyList<double>> _relevance;
    private readonly Pool<ScoringBlock> _blocks;

    internal CurveModel(Predictor predictor, FitReport report, double[] points, Rebuilt<IReadOnlyList<double>>? relevance = null)
    {
        Predictor = predictor;
        _report = report;
        _points = points;
        _blocks = new(() => new ScoringBlock(this, 1, Threads));
        report.Hyperparameters.Kind = report.Kind;
        Points = Array.AsReadOnly(points);
        Warnings = Array.AsReadOnly(report.Warnings);
        _pointSet = new(_ => predictor.At(points) ?? throw new ArgumentException("A model needs at least one point.", nameof(points)));
        _relevance = relevance ?? new(workers => Array.AsReadOnly(predictor.FeatureRelevance(workers)));
    }

    /// <summary>The method that fitted this model.</summary>
    public CurveModelKind Kind => _report.Kind;

    /// <summary>How many features a row has.</summary>
    public int FeatureCount => Predictor.Units.Features.Dimension;

    /// <summary>
    /// The values that the features took in all the training rows. A model saved in format 1 or 2 has them from the rows that it holds.
    /// </summary>
    public FeatureDomain Domain => Predictor.Domain ?? (field ??= DomainSurvey.Of(Predictor.HeldRows()));

    /// <summary>How many numbers make one point.</summary>
    public int PointDimension => Predictor.Units.Points.Dimension;

    /// <summary>
    /// Where the model predicts, one point after another: the training grid, the points given to <see cref="At"/>, or
    /// for irregular curves a grid over the training range.
    /// </summary>
    public IReadOnlyList<double> Points { get; }

    /// <summary>How many values a predicted curve has.</summary>
    public int PointCount => _points.Length / PointDimension;

    /// <summary>The hyperparameters, given or learned.</summary>
    public CurveHyperparameters Hyperparameters => _report.Hyperparameters;

    /// <summary>
    /// For each feature, how far the predicted curves move when it alone is taken from another training row. The shares
    /// sum to 1, or are all 0 if no feature matters. They are computed on first use.
    /// </summary>
    public IReadOnlyList<double> FeatureRelevance => _relevance.Get(new Workers(Threads));

    /// <summary>The paper's most probable noise variance, from the training residuals, in the labels' units squared.</summary>
    public double NoiseVariance => _report.NoiseVariance;

    /// <summary>α of the noise variance's inverse-gamma prior.</summary>
    public double NoisePriorShape => _report.NoisePriorShape;

    /// <summary>β of the noise variance's inverse-gamma prior.</summary>
    public double NoisePriorScale => _report.NoisePriorScale;

    /// <summary>The root mean square error on held-out curves; <see langword="null"/> if the fit needed to hold none out.</summary>
    public double? HeldOutRmse => _report.HeldOutRmse;

    /// <summary>The same error for the mean curve, which ignores the features.</summary>
    public double? MeanCurveRmse => _report.MeanCurveRmse;

    /// <summary>How many inducing inputs a low-rank fit used; <see langword="null"/> for an exact fit.</summary>
    public int? InducingCount => _report.InducingCount;

    /// <summary>The factor by which the training values' error bars proved too small, or 1. Filling in multiplies its bars by it.</summary>
    public double ErrorBarFactor => _report.ErrorBarFactor;

    /// <summary>The warnings that were logged while fitting.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Where variances, bands and samples come from.</summary>
    public UncertaintyKind Uncertainty => Settings.Kind;

    /// <summary>Whether they describe a new measurement, or else the underlying curve.</summary>
    public bool IncludeNoise => Settings.IncludeNoise;

    /// <summary>The share of points or curves that the band is meant to hold.</summary>
    public double ConfidenceLevel => Settings.ConfidenceLevel;

    /// <summary>Whether that share is of points or of whole curves.</summary>
    public BandKind Band => Settings.Band;

    /// <summary>The seed that, with a row's features, fixes its samples.</summary>
    public int Seed => Settings.Seed;

    /// <summary>The training values and curves that the fit set aside as gross errors.</summary>
    public IReadOnlyList<Outlier> Outliers => _report.Outliers.AsReadOnly();

    /// <summary>The least value of a mean, a band or a sample; <see langword="null"/> if there is no limit.</summary>
    public double? MinimumValue => double.IsFinite(Predictor.Mean.Range.Minimum) ? Predictor.Mean.Range.Minimum : null;

    /// <summary>The greatest value of a mean, a band or a sample; <see langword="null"/> if there is no limit.</summary>
    public double? MaximumValue => double.IsFinite(Predictor.Mean.Range.Maximum) ? Predictor.Mean.Range.Maximum : null;

    internal Predictor Predictor { get; }

    /// <summary>The most threads that prediction may use. It describes a machine, and so is not saved.</summary>
    internal int? Threads { get; init; }

    /// <summary>Null until a transformer connects the model to a log. The paths that allocate nothing do not consult it.</summary>
    internal PredictionWatch? Watch { get; private init; }

    internal UncertaintySettings Settings => Predictor.Settings;

    internal CurveModel With(Uncertainty uncertainty) =>
        new(Predictor with { Uncertainty = uncertainty }, _report, _points) { Threads = Threads };

    internal PointSet PointSet => _pointSet.Get(Workers.Serial);

    /// <summary>The same model at other points.</summary>
    /// <param name="points">Finite numbers, <see cref="PointDimension"/> to a point, in any order.</param>
    public CurveModel At(ReadOnlySpan<double> points)
    {
        RequirePoints(points, nameof(points), mayBeEmpty: false);
        return new CurveModel(Predictor, _report, points.ToArray(), _relevance) { Threads = Threads, Watch = Watch };
    }

    /// <summary>Predicts one curve. After the first call it allocates nothing.</summary>
    /// <param name="features">The row's features.</param>
    /// <param name="mean">Receives <see cref="PointCount"/> values.</param>
    public void Predict(ReadOnlySpan<double> features, Span<double> mean)
    {
        RequireLength(mean, PointCount, nameof(mean));
        ScoringBlock block = Begin(features);
        block.Mean(0).CopyTo(mean);
        End(block);
    }

    /// <summary>Predicts one curve with its variance.</summary>
    /// <param name="features">The row's features.</param>
    /// <param name="mean">Receives <see cref="PointCount"/> values.</param>
    /// <param name="variance">Receives <see cref="PointCount"/> values.</param>
    public void Predict(ReadOnlySpan<double> features, Span<double> mean, Span<double> variance)
    {
        RequireLength(mean, PointCount, nameof(mean));
        RequireLength(variance, PointCount, nameof(variance));
        ScoringBlock block = Begin(features);
        block.Mean(0).CopyTo(mean);
        block.Variance(0).CopyTo(variance);
        End(block);
    }

    /// <summary>Predicts one curve's band at <see cref="ConfidenceLevel"/>.</summary>
    /// <param name="features">The row's features.</param>
    /// <param name="lower">Receives <see cref="PointCount"/> values.</param>
    /// <param name="upper">Receives <see cref="PointCount"/> values.</param>
    public void PredictBand(ReadOnlySpan<double> features, Span<double> lower, Span<double> upper)
    {
        RequireLength(lower, PointCount, nameof(lower));
        RequireLength(upper, PointCount, nameof(upper));
        ScoringBlock block = Begin(features);
        block.Bounds(0, lower, upper);
        End(block);
    }

    /// <summary>Predicts the covariance between all pairs of points of one curve.</summary>
    /// <param name="features">The row's features.</param>
    /// <param name="covariance">Receives <see cref="PointCount"/> rows of <see cref="PointCount"/> values.</param>
    public void PredictCovariance(ReadOnlySpan<double> features, Span<double> covariance)
    {
        RequireLength(covariance, (long)PointCount * PointCount, nameof(covariance));
        ScoringBlock block = Begin(features);
        block.Distribution(0).Covariance(IncludeNoise, covariance);
        End(block);
    }

    /// <summary>Draws whole curves. The same features always give the same ones.</summary>
    /// <param name="features">The row's features.</param>
    /// <param name="count">How many curves to draw.</param>
    /// <param name="samples">Receives <paramref name="count"/> rows of <see cref="PointCount"/> values.</param>
    public void Sample(ReadOnlySpan<double> features, int count, Span<double> samples)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Limits.Samples);
        RequireLength(samples, (long)count * PointCount, nameof(samples));
        ScoringBlock block = Begin(features);
        block.Samples(0, count, samples);
        NewInspector()?.Check(block);
        End(block);
    }

    /// <summary>
    /// How unlike the training rows a row is: the share of held-out training curves that were less novel. Beyond them all it goes
    /// on above 1, and there the prediction and its band rest on no evidence.
    /// </summary>
    /// <param name="features">The row's features.</param>
    public double Novelty(ReadOnlySpan<double> features)
    {
        ScoringBlock block = Begin(features);
        double novelty = block.Novelty(0);
        End(block);
        return novelty;
    }

    /// <summary>Fills in a whole curve from its features and a few of its own measurements.</summary>
    /// <param name="features">The row's features.</param>
    /// <param name="measuredPoints">Where it was measured, <see cref="PointDimension"/> numbers to a point.</param>
    /// <param name="measuredValues">The measurements. NaN is "not measured".</param>
    /// <param name="mean">Receives <see cref="PointCount"/> values.</param>
    /// <param name="variance">Receives <see cref="PointCount"/> values.</param>
    public void FillIn(
        ReadOnlySpan<double> features,
        ReadOnlySpan<double> measuredPoints,
        ReadOnlySpan<double> measuredValues,
        Span<double> mean,
        Span<double> variance
    ) => FillIn(features, measuredPoints, measuredValues, [], mean, variance);

    /// <summary>Fills in a whole curve from its features and a few of its own measurements, each weighed by its error bar.</summary>
    /// <param name="features">The row's features.</param>
    /// <param name="measuredPoints">Where it was measured, <see cref="PointDimension"/> numbers to a point.</param>
    /// <param name="measuredValues">The measurements. NaN is "not measured".</param>
    /// <param name="standardDeviations">Each one's. With none, they are as noisy as the training values.</param>
    /// <param name="mean">Receives <see cref="PointCount"/> values.</param>
    /// <param name="variance">Receives <see cref="PointCount"/> values.</param>
    public void FillIn(
        ReadOnlySpan<double> features,
        ReadOnlySpan<double> measuredPoints,
        ReadOnlySpan<double> measuredValues,
        ReadOnlySpan<double> standardDeviations,
        Span<double> mean,
        Span<double> variance
    )
    {
        RequirePoints(measuredPoints, nameof(measuredPoints), mayBeEmpty: true);
        RequireLength(measuredValues, measuredPoints.Length / PointDimension, nameof(measuredValues));
        RequireLength(mean, PointCount, nameof(mean));
        RequireLength(variance, PointCount, nameof(variance));
        double[] values = measuredValues.ToArray();
        if (values.Any(double.IsInfinity))
            throw new ArgumentException("A measured value is infinite. Use NaN for one that is missing.", nameof(measuredValues));

        double[]? bars = standardDeviations.IsEmpty ? null : standardDeviations.ToArray();
        RequireLength(bars ?? values, values.Length, nameof(standardDeviations));
        if (bars?.Where((bar, i) => !double.IsNaN(values[i]) && bar is not (>= 0 and < double.PositiveInfinity)).Any() == true)
            throw new ArgumentException("That of a measured value must be finite, and zero or more.", nameof(standardDeviations));
        double[]? stated = bars?.Select(bar => Math.Pow(Math.Min(ErrorBarFactor * bar, Scaling.Farthest), 2)).ToArray();

        var block = new ScoringBlock(this, 1, Threads);
        block.Add(features, [.. _points, .. measuredPoints]);
        NewInspector()?.Check(block);
        Watch?.CheckCut(values, "measurement");
        block.Distribution(0).Condition(TensorPrimitives.IsFiniteAll(features) ? values : [], stated, IncludeNoise, mean, variance);
    }

    internal static CurveModel Read(ModelReader reader) =>
        reader.ReadSection("model", () =>
        {
            Predictor predictor = Predictor.Read(reader);
            FitReport report = reader.ReadSection("report", () => FitReport.Read(reader));
            double[] points = reader.ReadSection("points", () => reader.ReadFinite());
            reader.Require(predictor.RefusePoints(points.Length) is null, "its points do not fit it");
            return new CurveModel(predictor, report, points);
        });

    /// <summary>The same model, with the variances and samples of a measurement, or else of the underlying curve.</summary>
    internal CurveModel WithNoise(bool include) =>
        new(Predictor with { Settings = Settings with { IncludeNoise = include } }, _report, _points, _relevance) { Threads = Threads };

    internal CurveModel WithErrorBarFactor(double factor, string warning) =>
        new(Predictor, _report with { ErrorBarFactor = factor, Warnings = [.. Warnings, warning] }, _points) { Threads = Threads };

    internal CurveModel WatchedBy(PredictionWatch watch) =>
        new(Predictor, _report, _points, _relevance) { Threads = Threads, Watch = watch };

    internal PredictionWatch.Inspector? NewInspector() => Watch is null ? null : new(Watch);

    internal void Write(ModelWriter writer) =>
        writer.WriteSection("model", () =>
        {
            Predictor.Write(writer);
            writer.WriteSection("report", () => _report.Write(writer));
            writer.WriteSection("points", () => writer.Write(_points));
        });

    private static void RequireLength(ReadOnlySpan<double> values, long length, string name)
    {
        if (values.Length != length)
            throw new ArgumentException($"It must have {length} values, and has {values.Length}.", name);
    }

    private void RequirePoints(ReadOnlySpan<double> points, string name, bool mayBeEmpty)
    {
        string? reason =
            points.IsEmpty ? (mayBeEmpty ? null : "There must be at least one point.")
            : !TensorPrimitives.IsFiniteAll(points) ? "A point is NaN or infinite."
            : Predictor.RefusePoints(points.Length);
        if (reason is not null)
            throw new ArgumentException(reason, name);
    }

    private ScoringBlock Begin(ReadOnlySpan<double> features)
    {
        ScoringBlock block = _blocks.Take();
        block.Clear();
        block.Add(features);
        return block;
    }

    private void End(ScoringBlock block) => _blocks.Return(block);
}
