using System.Globalization;
using Microsoft.ML.FunctionalRegression.Analysis.Drawing;
using Microsoft.ML.FunctionalRegression.Analysis.Reading;
using Plotly.NET;

namespace Microsoft.ML.FunctionalRegression.Analysis.Reporting;

/// <summary>Chooses what a report says. A part that the data cannot support is left out.</summary>
internal sealed class ReportWriter(ScoredData data, CurveModel? model)
{
    private const int UnrankedExamples = 6;
    private const string Legend =
        "Skill is 1 for a perfect model, and 0 for one that does no better than the mean of these curves. "
        + "R² also gives credit for the shape that all curves share.";
    private const string BandLegend = " The interval score is the band's width plus a penalty for each miss, so lower is better.";
    private const string BandMarkLegend =
        "Judge by the diamond, the band's own coverage. Below the diagonal the band is too narrow; above it, too wide, "
        + "unless it is a simultaneous band. ";
    private const string NormalLineLegend =
        "The grey line counts normal intervals of the variance, and may stray though a skewed or heavy-tailed band is right.";

    private static readonly (double Rank, string Name)[] Ranks =
    [
        (0, "The lowest error"),
        (0.25, "Lower quartile of error"),
        (0.5, "Median error"),
        (0.75, "Upper quartile of error"),
        (0.9, "90th percentile of error"),
        (1, "The highest error"),
    ];

    private readonly ScoreSummary _summary = new(data);

    private CurveMetrics? Pooled => field ??= _summary.ObservationCount > 0 ? PooledMetrics.Of(data) : null;

    /// <summary>The page of one output, or a table of several and then a part for each.</summary>
    public static string Write(ScoredData[] outputs, Func<string?, CurveModel?> modelOf, string? title)
    {
        var page = new HtmlPage(title ?? "Curve predictions");
        ReportWriter[] writers = Array.ConvertAll(outputs, output => new ReportWriter(output, modelOf(output.Channel)));
        if (outputs[0].Channel is not null)
            page.Table(["Channel", "Observations", "Skill", "RMSE", "MAE", "Inside the band"], writers.Select(writer => writer.Headline()));
        Array.ForEach(writers, writer => writer.AddTo(page));
        return page.ToString();
    }

    private string[] Headline() =>
        [
            data.Channel ?? "",
            ChartStyle.Count(_summary.ObservationCount),
            Number(Pooled?.Skill ?? double.NaN),
            Number(_summary.Rmse),
            Number(_summary.Mae),
            double.IsFinite(_summary.Coverage) ? Percent(_summary.Coverage) : "undefined",
        ];

    private void AddTo(HtmlPage page)
    {
        if (data.Channel is { } channel)
            page.Part(channel);
        CurveMetrics? metrics = Pooled;
        page.Facts(Metrics(metrics));
        if (metrics is not null)
            page.Paragraph(Legend + (double.IsFinite(metrics.IntervalScore) ? BandLegend : ""));
        foreach (string warning in model?.Warnings ?? [])
            page.Warning(warning);

        if (_summary.ObservationCount == 0)
            page.Paragraph("The data has no observations at the predicted points, so errors cannot be measured.");
        else
            AddSuspects(page);
        if (_summary.CurveCount > 0 && !data.IsScalar)
            AddExamples(page);
        if (metrics is not null)
        {
            page.Heading("All curves");
            page.Figures(Overview(metrics));
        }

        if (model is not null)
            AddModel(page, model);
    }

    private static string Number(double value) => double.IsFinite(value) ? value.ToString("G4", CultureInfo.InvariantCulture) : "undefined";

    private static string Percent(double share) => share.ToString("0.#%", CultureInfo.InvariantCulture);

    private IEnumerable<(string, string)> Metrics(CurveMetrics? metrics)
    {
        yield return ("Curves", ChartStyle.Count(_summary.CurveCount));
        if (metrics is null)
            yield break;

        yield return ("Observations", ChartStyle.Count(_summary.ObservationCount));
        yield return ("Skill against the mean curve", Number(metrics.Skill));
        yield return ("RMSE", Number(_summary.Rmse));
        yield return ("MAE", Number(_summary.Mae));
        yield return ("R²", Number(_summary.RSquared));
        yield return ("Mean correlation", Number(_summary.MeanCorrelation));
        if (double.IsFinite(_summary.Coverage))
            yield return ("Observations inside the band", Percent(_summary.Coverage));
        if (double.IsFinite(metrics.IntervalScore))
            yield return ("Interval score", Number(metrics.IntervalScore));
    }

    private void AddSuspects(HtmlPage page)
    {
        SuspectCurve[] suspects = _summary.Suspects.Find();
        string rule = $"more than {SuspectCurves.Multiple} times as badly as a typical curve";
        page.Heading("Suspect curves");
        if (suspects.Length == 0)
        {
            page.Paragraph($"None: allowing for the predicted uncertainty, no curve is missed {rule}.");
            return;
        }

        string Coordinate(double value, int axis) =>
            data.Options.PointAxis(axis) is { IsTime: true } times
                ? times.Format(value)
                : value.ToString("G7", CultureInfo.InvariantCulture);
        string[] Row(SuspectCurve curve) =>
            [
                ChartStyle.Shorten(curve.Id),
                Number(curve.Rmse),
                string.Join(", ", curve.Point.Select(Coordinate)),
                Number(curve.Observed),
                Number(curve.Predicted),
            ];
        int dimension = suspects[0].Point.Length;
        string axes = string.Join(", ", Enumerable.Range(0, dimension).Select(axis => data.Options.PointTitle(axis, dimension)));
        page.Paragraph(
            $"These are missed {rule}. Check their measurements and features: each is an error, or something that the model has not seen."
                + (suspects.Length == SuspectCurves.MostListed ? $" Only the worst {SuspectCurves.MostListed} are listed." : "")
        );
        page.Table(["Curve", "RMSE", $"Worst at {ChartStyle.Shorten(axes)}", "Observed there", "Predicted there"], suspects.Select(Row));
    }

    private Dictionary<long, string> ChooseExamples() =>
        _summary.ObservationCount == 0
            ? Enumerable.Range(0, (int)Math.Min(UnrankedExamples, _summary.CurveCount)).ToDictionary(row => (long)row, row => $"Row {row}")
            : Ranks
                .Select(rank => (Row: _summary.RowAtErrorRank(rank.Rank), rank.Name, IsEnd: rank.Rank is 0 or 1))
                .GroupBy(example => example.Row)
                .ToDictionary(same => same.Key, same => same.MaxBy(example => example.IsEnd).Name);

    private void AddExamples(HtmlPage page)
    {
        Dictionary<long, string> names = ChooseExamples();
        List<(double Rmse, GenericChart Chart, string Caption)> curves = [],
            samples = [];
        foreach (ScoredCurve curve in data.Read(withSamples: true, names.ContainsKey).Take(names.Count))
        {
            double rmse = new CurveFit(curve).Rmse;
            string caption = names[curve.Row] + (double.IsFinite(rmse) ? $": RMSE {Number(rmse)}." : ".");
            curves.AddRange(Views(curve).Select(chart => (rmse, chart, caption)));
            if (curve.SampleCount > 0 && curve.Predicted.Dimension == 1)
                samples.Add((rmse, LineCharts.Samples(curve, data.Options), caption));
        }

        foreach (var (heading, figures) in new[] { ("Example curves", curves), ("Samples", samples) }.Where(part => part.Item2.Count > 0))
        {
            page.Heading(heading);
            page.Figures(figures.OrderBy(figure => figure.Rmse).Select(figure => (figure.Chart, figure.Caption)));
        }
    }

    private IEnumerable<GenericChart> Views(ScoredCurve curve) =>
        curve.Predicted.Dimension == 2
            ? Enum.GetValues<HeatMapLayer>()
                .Where(layer => HeatMaps.Values(curve, layer).Dimension == 2)
                .Select(layer => HeatMaps.Draw(curve, layer, data.Options))
            : [LineCharts.Band(curve, data.Options)];

    private IEnumerable<(GenericChart, string)> Overview(CurveMetrics metrics)
    {
        if (double.IsFinite(metrics.Skill) && !data.IsScalar)
            yield return (SummaryCharts.ErrorAlongCurve(metrics, data.Options), "Where the two lines meet, the features explain nothing.");
        yield return (SummaryCharts.Parity(_summary, data.Options), "A dot for each observation. The nearer the diagonal, the better.");
        if (_summary.Correlations.Seen > 0)
            yield return (SummaryCharts.Correlation(_summary), "Near 1, a curve's shape is right, whatever its level and scale.");
        if (_summary.HasCalibration)
        {
            double? level = data.ConfidenceLevel ?? model?.ConfidenceLevel;
            bool marksBand = level is not null && double.IsFinite(_summary.Coverage);
            yield return (SummaryCharts.Calibration(_summary, level), (marksBand ? BandMarkLegend : "") + NormalLineLegend);
        }
    }

    private void AddModel(HtmlPage page, CurveModel fitted)
    {
        page.Heading("Model");
        List<(string, string)> facts = [("Trainer", fitted.Kind.ToString()), ("Features", ChartStyle.Count(fitted.FeatureCount))];
        if (data.Has(data.Options.LowerBoundColumnName))
            facts.Add(("Band", $"{Percent(fitted.ConfidenceLevel)}, {fitted.Band}, {fitted.Uncertainty}"));
        if (fitted.HeldOutRmse is { } heldOut)
            facts.Add(("Held-out RMSE in training", Number(heldOut)));
        if (fitted.MeanCurveRmse is { } meanCurve)
            facts.Add(("RMSE of the mean curve", Number(meanCurve)));
        page.Facts(facts);

        string[]? names = data.FeatureNames is { } found && found.Length == fitted.FeatureCount ? found : null;
        page.Figures([
            (
                SummaryCharts.FeatureRelevance(fitted.FeatureRelevance, names),
                "How much each feature moves the prediction. All features add up to 100%."
            ),
        ]);
    }
}
