using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Inference;
using Plotly.NET;
using Plotly.NET.LayoutObjects;
using Chart = Plotly.NET.CSharp.Chart;

namespace Microsoft.ML.FunctionalRegression.Analysis.Drawing;

/// <summary>What was inferred of one curve.</summary>
internal static class InferenceCharts
{
    private const int Bins = 24;

    public static GenericChart Fit(ChannelFit fit, CurveViewOptions options)
    {
        var axis = new PointAxis(fit.Measured.FlatPoints, fit.Measured.Points[0].Length);
        List<GenericChart> traces = [axis.Dots(fit.Measured.Values, "Measured"), axis.Line(fit.Fitted, "Best fit", ChartStyle.Model)];
        if (fit.Discrepancy.Length > 0)
            traces.Add(axis.Line([.. fit.Fitted.Zip(fit.Discrepancy, (own, more) => own + more)], "With discrepancy", ChartStyle.Accent));
        string title = $"Curve {fit.Measured.Id}{fit.Channel.Of}";
        return ChartStyle.Compose(traces, title, axis.Axis(options), ChartStyle.Axis(options.ValueTitle));
    }

    public static GenericChart Discrepancy(ChannelFit fit, CurveViewOptions options)
    {
        var axis = new PointAxis(fit.Measured.FlatPoints, fit.Measured.Points[0].Length);
        double[] misfit = [.. fit.Measured.Values.Zip(fit.Fitted, (measured, fitted) => measured - fitted)];
        return ChartStyle.Compose(
            [axis.Dots(misfit, "Measured less fit"), axis.Line(fit.Discrepancy, "Discrepancy", ChartStyle.Accent)],
            $"Discrepancy{fit.Channel.Of}",
            axis.Axis(options),
            ChartStyle.Axis(options.ValueTitle)
        );
    }

    public static GenericChart Posterior(InferredCurve curve, int index)
    {
        Feature feature = curve.Features[index];
        double low = curve.Draws.Min(run => run[index]);
        double width = feature.IsCategory ? 1 : (curve.Draws.Max(run => run[index]) - low) / Bins;
        double BinOf(double[] run) => width > 0 ? low + (width * Math.Round((run[index] - low) / width)) : low;
        GenericChart Bars(double[][] runs, int solution)
        {
            KeyValuePair<double, int>[] counts = [.. runs.CountBy(BinOf).OrderBy(bin => bin.Key)];
            return Chart.Column<double, double, string>(
                Array.ConvertAll(counts, bin => 100.0 * bin.Value / curve.Draws.Length),
                Keys: Array.ConvertAll(counts, bin => bin.Key),
                Name: $"Solution {solution + 1}",
                ShowLegend: curve.Solutions.Length > 1,
                MarkerColor: PointAxis.ColorOf(solution),
                UseDefaults: false
            );
        }

        LinearAxis values = ChartStyle.Axis(feature.Name);
        if (feature.IsCategory)
        {
            int[] ticks = [.. Enumerable.Range(0, feature.Categories.Length)];
            values.With(("tickvals", ticks), ("ticktext", Array.ConvertAll(feature.Categories, ChartStyle.Literal)));
        }

        GenericChart chart = ChartStyle.Compose(curve.Solutions.Select(Bars), feature.Name, values, ChartStyle.Axis("Share of draws (%)"));
        GenericChart.getLayout(chart).With(("barmode", "stack"));
        return PointAxis.WithSideLegend(chart);
    }
}
