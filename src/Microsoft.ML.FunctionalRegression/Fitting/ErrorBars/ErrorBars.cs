namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// Fits curves whose values come with standard deviations. Only their ratios weigh the values: the noise's overall size is learned as
/// ever, beside each curve's own deviation, so bars that are all too small or too large do the fit no harm.
/// </summary>
internal sealed class ErrorBars
{
    // Weighing bars that are within this factor of each other would take less than a fifth off the error.
    private const double AlikeRatio = 2;

    // A bar of zero is taken as this share of the typical one, so that no value's weight is infinite.
    private const double LeastShare = 0.01;

    private readonly ICurveSource _source;

    // The geometric mean of the bars that are not zero, or zero if they all are.
    private readonly double _typical;
    private readonly bool _differ;

    public ErrorBars(ICurveSource source)
    {
        _source = source;
        (double logs, long count, double least, double most) = (0, 0, double.PositiveInfinity, 0);
        source.Read(row =>
        {
            for (int i = 0; row.Weight > 0 && i < row.Deviations.Length; i++)
            {
                if (double.IsNaN(row.Values[i]))
                    continue;
                double bar = row.Deviations[i];
                (least, most) = (Math.Min(least, bar), Math.Max(most, bar));
                (logs, count) = bar > 0 ? (logs + Math.Log(bar), count + 1) : (logs, count);
            }
        });
        _typical = count > 0 ? Math.Exp(logs / count) : 0;
        _differ = most > AlikeRatio * least;
    }

    /// <summary>Whether the values are weighed, which takes the solvers of irregular curves.</summary>
    public bool AreWeighed(FitSettings settings) => _differ && WhyNotWeighed(settings) is null;

    /// <param name="unweighed">The curves as the method takes them if the values are not weighed.</param>
    /// <param name="settings">The fit's settings.</param>
    public CurveModel Fit(ICurveSource unweighed, FitSettings settings)
    {
        RunErrors[] errors = [];
        Action<IEnumerable<RunErrors>>? receive = settings.ReceiveErrors;
        settings = settings with
        {
            ReceiveErrors = received =>
            {
                errors = [.. received];
                receive?.Invoke(errors);
            },
        };

        if (_differ && WhyNotWeighed(settings) is { } reason)
            return CurveFitter.Fit(unweighed, settings with { IgnoredOptions = [.. settings.IgnoredOptions, reason] });
        CurveModel model = _differ ? FitWeighed(settings) : CurveFitter.Fit(unweighed, settings);
        if (_typical == 0 || BarCheck.Shortfall(errors, _typical, _differ) is not double factor)
            return model;

        string warning = FormattableString.Invariant(
            $"The values scatter about {factor:0.0} times as much as their error bars say. The band and filling in allow for that."
        );
        settings.Log?.Warning(warning);
        return model.WithErrorBarFactor(factor, warning);
    }

    private static string? WhyNotWeighed(FitSettings settings)
    {
        string? cause =
            settings.Uncertainty.Kind == UncertaintyKind.Posterior ? "the paper's posterior has one noise for all values."
            : settings.LabelScale is LabelScale.Log or LabelScale.SquareRoot ? "they are not on the scale that LabelScale sets."
            : settings.Kind == CurveModelKind.PointwiseKernelRidge ? "PointwiseKernelRidge cannot weigh single values. Use Krsfd."
            : settings.Kind == CurveModelKind.Krfd
                && (settings.Given.SetsAnything || settings.Given is not { Members: null, Standardize: true })
                ? "a grid's hyperparameters were given, and only Krsfd can weigh single values."
            : null;
        return cause is null ? null : $"The fit ignores the error bars, since {cause}";
    }

    private CurveModel FitWeighed(FitSettings settings)
    {
        if (settings.Kind == CurveModelKind.Krfd)
            settings.Log?.Info("The error bars differ, so the curves are fitted by Krsfd, which weighs each value.");
        settings = settings with
        {
            Kind = settings.Kind == CurveModelKind.Krfd ? CurveModelKind.Krsfd : settings.Kind,
            LabelScale = settings.Given.Members is null ? LabelScale.Linear : settings.LabelScale,
        };
        CurveModel model = CurveFitter.Fit(new WeighedCurves(_source, _typical), settings);
        return _source.Grid is { } grid ? model.At(grid) : model;
    }

    /// <summary>The curves as irregular ones, each value with its noise.</summary>
    private sealed class WeighedCurves(ICurveSource source, double typical) : ICurveSource
    {
        public int FeatureCount => source.FeatureCount;

        public IReadOnlyList<string> FeatureNames => source.FeatureNames;

        public int PointDimension => source.PointDimension;

        public double[]? Grid => null;

        public void Read(Action<CurveRow> visit) =>
            source.Read(row =>
            {
                double[] noise = Array.ConvertAll(
                    row.Deviations.ToArray(),
                    bar => Math.Pow(Math.Clamp(bar / typical, LeastShare, 1e50), 2)
                );
                visit(row with { Points = source.Grid is { } grid ? grid : row.Points, Noise = noise });
            });
    }
}
