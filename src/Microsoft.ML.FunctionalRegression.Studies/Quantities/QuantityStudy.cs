using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Studies.Quantities;

/// <summary>Quantities of each row's predicted curve, with intervals from curves drawn about it.</summary>
internal sealed class QuantityStudy
{
    private const int RowsAtOnce = 32;

    // Enough curves are drawn for this many to fall outside the interval, within the two limits.
    private const double DrawsOutside = 25;
    private const int FewestDraws = 200;
    private const int MostDraws = 2500;

    private readonly Quantity[] _quantities;
    private readonly Dictionary<int, (CurveModel Model, CurveShape Shape)> _shapes;
    private readonly Dictionary<int, Ripple?> _ripples;

    private QuantityStudy(ModelChain chain, Quantity[] quantities, bool isSummary)
    {
        _quantities = quantities;
        CurveModel ModelOf(int channel) => isSummary ? chain.Channels[channel].Model : chain.Channels[channel].Model.WithNoise(false);
        _shapes = quantities.Select(own => own.Channel).Distinct().ToDictionary(i => i, i => CurveShape.Of(ModelOf(i), !isSummary));
        _ripples = _shapes.ToDictionary(own => own.Key, own => isSummary ? null : Ripple.Of(chain.Channels[own.Key], own.Value.Model));
    }

    /// <param name="chain">The model.</param>
    /// <param name="data">The rows.</param>
    /// <param name="names">The quantities. Null asks for the summary, which is of what the model's band describes, at its points.</param>
    /// <param name="options">The options.</param>
    /// <param name="log">Told of quantities that do not exist.</param>
    public static IDataView Run(ModelChain chain, IDataView data, IEnumerable<string>? names, StudyOptions options, StudyLog log)
    {
        IEnumerable<string> wanted = names ?? chain.Channels.SelectMany(Quantity.Summary);
        Quantity[] quantities = [.. wanted.Select(name => Quantity.Parse(name, chain.Channels))];
        if (quantities.Length == 0)
            throw new ArgumentException("Name at least one quantity.");
        var study = new QuantityStudy(chain, quantities, isSummary: names is null);
        IEnumerable<MeasuredCurve[]?> measured = options is QuantityOptions { FillIn: true }
            ? chain.ReadCurves(data, options)
            : Enumerable.Repeat<MeasuredCurve[]?>(null, int.MaxValue);

        double total = (data.GetRowCount() ?? double.PositiveInfinity) * quantities.Length;
        List<Estimate> estimates = [];
        foreach (var rows in data.ReadIds(options.IdColumnName).Zip(chain.ReadFeatures(data), measured).Chunk(RowsAtOnce))
        {
            options.Report("Summarising", estimates.Count / total);
            Estimate[][] found = chain.WorkersFor(options).Map(rows, (row, _) => study.Of(row.First, row.Second, row.Third));
            estimates.AddRange(found.SelectMany(own => own));
        }

        options.Report("Done", 1);
        Warn(estimates, log);
        return new Table<Estimate>(estimates)
            .Text("Id", estimate => estimate.Id)
            .Channel(chain.HasNamedChannels, estimate => chain.Channels[estimate.Quantity.Channel].Name)
            .Text("Quantity", estimate => estimate.Quantity.Text)
            .Number("Estimate", estimate => estimate.Value)
            .Number("Lower", estimate => estimate.Lower)
            .Number("Upper", estimate => estimate.Upper)
            .View;
    }

    private static void Warn(List<Estimate> estimates, StudyLog log)
    {
        foreach (IGrouping<Quantity, Estimate> own in estimates.Where(each => each.IsDoubtful).GroupBy(each => each.Quantity))
        {
            if (Wording.List(own.Where(each => double.IsNaN(each.Value)).Select(each => each.Id)) is [_, ..] absent)
                log.Warn($"'{own.Key.Text}' is empty for {absent}, as {own.Key.Absence}.");
            if (Wording.List(own.Where(each => !double.IsNaN(each.Value)).Select(each => each.Id)) is [_, ..] unsure)
                log.Warn($"'{own.Key.Text}' may not exist for {unsure}. The interval is of the plausible curves on which it does.");
        }
    }

    private Estimate[] Of(string id, double[] features, MeasuredCurve[]? measured)
    {
        Estimate[] estimates = [.. _quantities.Select(quantity => new Estimate(id, quantity, double.NaN, double.NaN, double.NaN, false))];
        foreach ((int channel, (CurveModel model, CurveShape shape)) in _shapes.Where(_ => features.All(double.IsFinite)))
        {
            int[] own = [.. Enumerable.Range(0, _quantities.Length).Where(i => _quantities[i].Channel == channel)];
            double tail = (1 - model.ConfidenceLevel) / 2;
            var curves = new CurveDraws(model, features, measured?[channel]);
            double[] Measure(double[] curve) => Array.ConvertAll(own, i => shape.Measure(_quantities[i], curve));
            IEnumerable<double[]> draws = curves.Draw((int)Math.Clamp(DrawsOutside / (2 * tail), FewestDraws, MostDraws));
            double[][] drawn = [.. (_ripples[channel]?.AddTo(draws, curves.Mean, features) ?? draws).Select(Measure)];
            foreach ((int place, double value) in Measure(curves.Mean).Index())
            {
                Estimate blank = estimates[own[place]];
                double[] sorted = [.. drawn.Select(values => values[place]).Where(double.IsFinite).Order()];
                (double lower, double upper) = Interval(blank.Quantity, shape, curves.Mean, sorted, tail);
                bool isDoubtful = double.IsNaN(value) || sorted.Length < (1 - (2 * tail)) * drawn.Length;
                estimates[own[place]] = new Estimate(id, blank.Quantity, value, lower, upper, isDoubtful);
            }
        }

        return estimates;
    }

    // Whatever is rough in a drawn curve lifts its peak above the underlying one. The interval is stretched to hold either.
    private static (double, double) Interval(Quantity quantity, CurveShape shape, double[] mean, double[] sorted, double tail)
    {
        double value = shape.Measure(quantity, mean);
        if (double.IsNaN(value) || sorted.Length == 0)
            return (double.NaN, double.NaN);
        double shift = value - SortedArrayStatistics.Median(sorted);
        return shape.AllowForSpacing(
            quantity,
            mean,
            SortedArrayStatistics.Quantile(sorted, tail) + Math.Min(0, shift),
            SortedArrayStatistics.Quantile(sorted, 1 - tail) + Math.Max(0, shift)
        );
    }

    private sealed record Estimate(string Id, Quantity Quantity, double Value, double Lower, double Upper, bool IsDoubtful);
}
