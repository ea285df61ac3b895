using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;
using Microsoft.ML.FunctionalRegression.Transforms;

[assembly: SavedTransformer<FillInTransformer>]

namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>A curve model whose predictions are conditioned on each row's own measurements.</summary>
internal sealed class FillInTransformer(CurveTransformer curves, string labelColumn, string pointsColumn, string? deviationColumn)
    : ColumnAddingTransformer,
        ISavedTransformer<FillInTransformer>
{
    private bool _hasToldOfPoints;

    static string ISavedTransformer<FillInTransformer>.Signature => "FuncRegFillIn";

    static string ISavedTransformer<FillInTransformer>.Description => "fill-in model";

    static FillInTransformer ISavedTransformer<FillInTransformer>.Read(ModelReader reader)
    {
        CurveModel model = CurveModel.Read(reader);
        var curves = new CurveTransformer(model, ScoringColumns.Read(reader, model));
        return new(curves, reader.ReadString(), reader.ReadString(), reader.ReadOptionalSection("error bars", reader.ReadString));
    }

    FillInTransformer ISavedTransformer<FillInTransformer>.WarningThrough(Action<string> warn) =>
        new(curves.WarningThrough(warn), labelColumn, pointsColumn, deviationColumn);

    private protected override void Save(ModelSaveContext context) => ModelFile<FillInTransformer>.Save(context, writer =>
        {
            curves.Model.Write(writer);
            curves.Columns.Write(writer);
            writer.Write(labelColumn);
            writer.Write(pointsColumn);
            if (deviationColumn is not null)
                writer.WriteSection("error bars", () => writer.Write(deviationColumn));
        });

    private protected override ColumnMap Bind(DataViewSchema schema)
    {
        CurveModel model = curves.Model;
        ScoringColumns names = curves.Columns;
        DataViewSchema scored = curves.GetOutputSchema(schema);
        var inputs = new FillInInputs(
            new FeatureLayout(schema.RequireNumbers(names.Features, "feature"), curves.FeatureNames, model.FeatureCount),
            schema.RequireNumbers(labelColumn, "label"),
            schema.FindNumbers(pointsColumn, "points"),
            schema.FindNumbers(names.Points, "points"),
            deviationColumn is null ? null : schema.RequireNumbers(deviationColumn, "standard deviation")
        );
        string[] outputs = [names.Score, names.Variance, names.LowerBound, names.UpperBound];
        return new ColumnMap(schema, inputs.Columns, outputs.Select(name => new DataViewSchema.DetachedColumn(scored[name])), row =>
        {
            Func<FilledCurve> read = inputs.Open(row, model, UnnamedPoints);
            VectorSource[] sources = [() => read().Mean, () => read().Variance, () => read().Lower, () => read().Upper];
            return [.. sources.Select(source => VectorGetters.Create(names.ItemType, source))];
        });
    }

    // A label with as many values as the training labels lies where they did, wherever the model has been asked to predict.
    private double[] UnnamedPoints(int count)
    {
        CurveModel model = curves.Model;
        var own = new Grid(model.Points, model.PointDimension);
        Grid? training = curves.Columns.TrainingGrid is { } points ? own with { Points = points } : null;
        if (training?.Matches(own) == true)
            return [.. own.Points];

        Grid taken = training?.Count == count ? training : own;
        if (taken.Count == count && !Interlocked.Exchange(ref _hasToldOfPoints, true))
        {
            model.Watch?.Warn(
                $"Label column '{labelColumn}' does not name its points, so its values are taken to lie at the "
                    + $"{(taken == own ? "model's points" : "training grid")}, {taken.Name(0)} to {taken.Name(count - 1)}. "
                    + $"If they lie elsewhere, give their points in column '{pointsColumn}'."
            );
        }

        return [.. taken.Points];
    }
}
