using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Files;

namespace Microsoft.ML;

/// <summary>Adds the loading of curves from arrays to <see cref="MLContext.Data"/>.</summary>
public static class CurveArrayCatalog
{
    /// <summary>Copies curves on the points 0, 1, 2, … into the columns Id, Features and Label. NaN is "not measured".</summary>
    /// <param name="catalog">The <see cref="MLContext.Data"/> catalog.</param>
    /// <param name="features">The features of each run.</param>
    /// <param name="curves">The curve of each run.</param>
    /// <exception cref="ArgumentException">The lengths do not agree. The message names the row.</exception>
    public static IDataView LoadCurves(this DataOperationsCatalog catalog, double[][] features, double[][] curves) =>
        catalog.LoadCurves(features, new CurveOutput(ColumnNames.Label, curves));

    /// <summary>Copies curves on one grid into the columns Id, Features and Label. NaN is "not measured".</summary>
    /// <param name="catalog">The <see cref="MLContext.Data"/> catalog.</param>
    /// <param name="features">The features of each run.</param>
    /// <param name="curves">The curve of each run.</param>
    /// <param name="points">The grid, one point after another. A point may have several numbers.</param>
    /// <exception cref="ArgumentException">The lengths do not agree. The message names the row.</exception>
    public static IDataView LoadCurves(this DataOperationsCatalog catalog, double[][] features, double[][] curves, double[] points) =>
        catalog.LoadCurves(features, new CurveOutput(ColumnNames.Label, curves, points));

    /// <inheritdoc cref="LoadCurves(DataOperationsCatalog, double[][], double[][], double[])"/>
    public static IDataView LoadCurves(this DataOperationsCatalog catalog, double[,] features, double[,] curves, double[] points) =>
        catalog.LoadCurves(Rows(features, nameof(features)), Rows(curves, nameof(curves)), points);

    /// <summary>Copies irregular curves into the columns Id, Features, Label and Points.</summary>
    /// <param name="catalog">The <see cref="MLContext.Data"/> catalog.</param>
    /// <param name="features">The features of each run.</param>
    /// <param name="curves">The curve of each run.</param>
    /// <param name="points">Each curve's points, one after another. A point may have several numbers.</param>
    /// <exception cref="ArgumentException">The lengths do not agree. The message names the row.</exception>
    public static IDataView LoadCurves(this DataOperationsCatalog catalog, double[][] features, double[][] curves, double[][] points) =>
        catalog.LoadCurves(features, new CurveOutput(ColumnNames.Label, curves, points));

    /// <summary>
    /// Copies runs with any number of outputs, each into a label column of its name. With none, they are features to score.
    /// </summary>
    /// <param name="catalog">The <see cref="MLContext.Data"/> catalog.</param>
    /// <param name="features">The features of each run.</param>
    /// <param name="outputs">The outputs.</param>
    /// <exception cref="ArgumentException">The lengths do not agree. The message names the row.</exception>
    public static IDataView LoadCurves(this DataOperationsCatalog catalog, double[][] features, params CurveOutput[] outputs)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(features);
        ArgumentNullException.ThrowIfNull(outputs);
        return ArrayCurves.ToView(features, outputs);
    }

    private static double[][] Rows(double[,] table, string name)
    {
        ArgumentNullException.ThrowIfNull(table, name);
        return [.. table.Cast<double>().Chunk(Math.Max(1, table.GetLength(1)))];
    }
}
