using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Graphs;
using Microsoft.ML.FunctionalRegression.Interop;

namespace Microsoft.ML.FunctionalRegression.Trainers.Scoring;

/// <summary>What <see cref="ScoringMap"/> computes, as a graph.</summary>
internal static class ScoringGraph
{
    /// <summary>One graph of models that read the same feature column.</summary>
    public static ColumnGraph Create(IReadOnlyList<(CurveModel Model, ScoringColumns Columns)> models, DataViewSchema schema) =>
        new(
            schema.RequireNumbers(models[0].Columns.Features, "feature"),
            new Graph(models.SelectMany(one => Outputs(one.Model, one.Columns, schema)), ColumnGraph.MostBytes)
        );

    private static List<(string, Operand)> Outputs(CurveModel model, ScoringColumns columns, DataViewSchema schema)
    {
        if (schema.FindNumbers(columns.Points, "points") is { } points)
            throw new NotSupportedException(
                $"An ONNX graph predicts at fixed points, but column '{points.Name}' gives each row its own. "
                    + "Choose the points with the model's At method, and export what that returns."
            );
        if (columns.SampleCount > 0)
            throw new NotSupportedException(
                "Samples cannot be exported to ONNX, whose random numbers would be other ones. Export the model's WithSampleCount(0)."
            );

        var features = new FeatureLayout(schema.RequireNumbers(columns.Features, "feature"), columns.FeatureNames, model.FeatureCount);
        model.Watch?.CheckPoints(model.PointSet);
        var graph = new ModelGraph(model, Operand.Input(features.Length).Gather(features.Slots));
        List<(string, Operand)> outputs =
        [
            (columns.Score, graph.Curve.Mean),
            (columns.Variance, graph.Curve.Variance),
            (columns.LowerBound, graph.Curve.Lower),
            (columns.UpperBound, graph.Curve.Upper),
        ];
        if (columns.Novelty is { } novelty)
            outputs.Add((novelty, graph.Novelty()));
        return outputs;
    }
}
