using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Transforms;

namespace Microsoft.ML;

/// <summary>Adds the filling in of curves to <c>ml.Transforms</c>.</summary>
public static class CurveFillInCatalog
{
    /// <summary>
    /// Makes a model follow each row's own measurements as well as its features. It writes the model's score, variance and bound
    /// columns at the same points as the model does, and a row with no measurement gets the model's own prediction.
    /// </summary>
    /// <param name="catalog">The transforms' catalog.</param>
    /// <param name="model">A <see cref="CurveTransformer"/>, or a chain that holds one.</param>
    /// <param name="labelColumnName">The column of measurements. NaN is "not measured".</param>
    /// <param name="pointsColumnName">
    /// The column of their points. Without it, they are the label's slot names; or else the training grid, if the label is as
    /// long; or else the model's points.
    /// </param>
    /// <returns>A transformer to use in the model's place. It can be saved.</returns>
    public static ITransformer FillInCurves(
        this TransformsCatalog catalog,
        ITransformer model,
        string labelColumnName = ColumnNames.Label,
        string pointsColumnName = ColumnNames.Points
    ) => Create(catalog, model, labelColumnName, pointsColumnName, standardDeviationColumnName: null);

    /// <summary>Fills curves in from measurements that are each weighed by their error bar.</summary>
    /// <param name="catalog">The transforms' catalog.</param>
    /// <param name="model">A <see cref="CurveTransformer"/>, or a chain that holds one.</param>
    /// <param name="labelColumnName">The column of measurements. NaN is "not measured".</param>
    /// <param name="pointsColumnName">The column of their points, which may be absent.</param>
    /// <param name="standardDeviationColumnName">Their standard deviations: laid out like the label, or one number a row.</param>
    /// <returns>A transformer to use in the model's place. It can be saved.</returns>
    public static ITransformer FillInCurvesWithErrorBars(
        this TransformsCatalog catalog,
        ITransformer model,
        string labelColumnName = ColumnNames.Label,
        string pointsColumnName = ColumnNames.Points,
        string standardDeviationColumnName = ColumnNames.Sd
    )
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(standardDeviationColumnName);
        return Create(catalog, model, labelColumnName, pointsColumnName, standardDeviationColumnName);
    }

    private static ITransformer Create(
        TransformsCatalog catalog,
        ITransformer model,
        string labelColumnName,
        string pointsColumnName,
        string? standardDeviationColumnName
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentException.ThrowIfNullOrWhiteSpace(labelColumnName);
        ArgumentException.ThrowIfNullOrWhiteSpace(pointsColumnName);
        ITransformer[] steps = model.Steps();
        int last = Array.FindLastIndex(steps, step => step is CurveTransformer);
        if (last < 0 && steps.OfType<MultiOutputTransformer>().Any())
            throw new ArgumentException(
                "Outputs are filled in one at a time. Pass a channel's Transformer, and give the result the data's SelectChannel.",
                nameof(model)
            );
        if (last < 0)
            throw new ArgumentException("The model does not predict curves.", nameof(model));
        steps[last] = new FillInTransformer((CurveTransformer)steps[last], labelColumnName, pointsColumnName, standardDeviationColumnName);
        return steps is [var only] ? only : new TransformerChain<ITransformer>(steps);
    }
}
