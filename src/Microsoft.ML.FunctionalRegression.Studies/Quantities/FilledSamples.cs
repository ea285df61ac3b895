using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;

namespace Microsoft.ML.FunctionalRegression.Studies.Quantities;

/// <summary>Replaces the samples of scored data with curves that follow each row's own measurements.</summary>
internal static class FilledSamples
{
    public static IDataView Append(IDataView scored, CurveTransformer curves, int count, string? deviations)
    {
        string[] names = [curves.Columns.Features, "Id", ColumnNames.Label, ColumnNames.Points, deviations ?? ColumnNames.Label];
        DataViewSchema.Column[] inputs = [.. names.Distinct().Select(scored.Schema.GetColumnOrNull).OfType<DataViewSchema.Column>()];
        DataViewType type = scored.Schema[curves.Columns.Samples].Type;
        var options = new QuantityOptions { StandardDeviationColumnName = deviations };
        var layout = new FeatureLayout(inputs[0], curves.FeatureNames, curves.Model.FeatureCount);
        Delegate[] Getters(DataViewRow row)
        {
            Func<double[]> features = row.Numbers(inputs[0]);
            Func<MeasuredCurve> measured = MeasuredCurve.Reader(row, curves.Model, options);
            Func<double[]>? points = row.Schema.FindNumbers(curves.Columns.Points, "points") is { } own ? row.Numbers(own) : null;
            ReadOnlySpan<double> Draw()
            {
                double[]? wanted = points?.Invoke();
                CurveModel model = wanted is [_, ..] ? curves.Model.At(wanted) : curves.Model;
                double[] given = layout.Arrange(features(), new double[model.FeatureCount]).ToArray();
                return wanted is [] ? []
                    : given.All(double.IsFinite) ? new CurveDraws(model, given, measured()).Draw(count).SelectMany(draw => draw).ToArray()
                    : MatrixArithmetic.Repeat(double.NaN, count * model.PointCount);
            }

            return [VectorGetters.Create(NumberDataViewType.Double, Draw)];
        }

        return new ColumnMap(scored.Schema, inputs, [new(curves.Columns.Samples, type)], Getters).Apply(scored);
    }
}
