using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Suggestions;
using Microsoft.ML.FunctionalRegression.Studies.Tables;
using Plotly.NET;

namespace Microsoft.ML.FunctionalRegression.Analysis.Drawing;

/// <summary>The predicted curves of suggested runs, with their target.</summary>
internal static class SuggestionChart
{
    public static GenericChart Draw(ModelChain chain, Channel channel, IDataView runs, IDataView? target, CurveViewOptions options)
    {
        var columns = new StudyOptions { LabelColumnName = options.LabelColumnName, PointsColumnName = options.PointsColumnName };
        MeasuredCurve? wanted = target is null
            ? null
            : SuggestionStudy.ReadTarget(chain, target, columns).FirstOrDefault(own => own.Channel == channel).Curve;

        // Points of several dimensions are drawn by number, so the runs must be at the target's own.
        CurveModel model = wanted is not null && channel.Model.PointDimension > 1 ? channel.Model.At(wanted.FlatPoints) : channel.Model;
        var axis = new PointAxis(model.Points, model.PointDimension);
        List<GenericChart> traces = [];
        foreach (
            (string id, double[] features) in runs.ReadIds(options.IdColumnName).Zip(chain.ReadFeatures(runs)).Take(PointAxis.ColorCount)
        )
        {
            double[] mean = new double[model.PointCount];
            double[] lower = new double[model.PointCount];
            double[] upper = new double[model.PointCount];
            model.Predict(features, mean);
            model.PredictBand(features, lower, upper);
            Color color = PointAxis.ColorOf(traces.Count / 2);
            traces.AddRange([axis.Band(lower, upper, color), axis.Line(mean, id, color)]);
        }

        if (wanted is not null)
            traces.Add(new PointAxis(wanted.FlatPoints, model.PointDimension).Dots(wanted.Values, "Target"));
        return axis.Compose(traces, $"Suggested runs{channel.Of}", options.ValueTitle, options);
    }
}
