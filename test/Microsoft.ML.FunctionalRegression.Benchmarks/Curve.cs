using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Benchmarks;

internal sealed record Curve(double[] Features, double[] Label, double[] Points)
{
    /// <summary>Curves without points of their own get no Points column.</summary>
    public static IDataView View(MLContext ml, IEnumerable<Curve> curves)
    {
        SchemaDefinition schema = SchemaDefinition.Create(typeof(Curve));
        if (curves.First().Points.Length == 0)
            schema.RemoveAll(column => column.ColumnName == nameof(Points));
        return ml.Data.LoadFromEnumerable(curves, schema);
    }
}
