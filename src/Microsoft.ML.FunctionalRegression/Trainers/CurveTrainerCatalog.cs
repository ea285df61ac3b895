using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Interop;
using static Microsoft.ML.RegressionCatalog;

namespace Microsoft.ML;

/// <summary>Adds the curve trainers to <c>ml.Regression.Trainers</c>. <see cref="CurveTrainer"/> lists their columns.</summary>
public static class CurveTrainerCatalog
{
    /// <summary>Kernel regression for functional data (KRFD): for curves on one grid, which may have holes.</summary>
    /// <param name="catalog">The regression trainers' catalog.</param>
    /// <param name="labelColumnName">The column of curves.</param>
    /// <param name="featureColumnName">The column of features.</param>
    /// <param name="pointsColumnName">The column of each row's own points. Under its default name it may be absent.</param>
    /// <param name="exampleWeightColumnName">The column of each curve's relative precision, if any.</param>
    /// <param name="sampleCount">How many curves to draw for each row.</param>
    public static KrfdTrainer Krfd(
        this RegressionTrainers catalog,
        string labelColumnName = ColumnNames.Label,
        string featureColumnName = ColumnNames.Features,
        string? pointsColumnName = ColumnNames.Points,
        string? exampleWeightColumnName = null,
        int sampleCount = 0
    ) =>
        catalog.Krfd(
            Named<KrfdTrainer.Options>(labelColumnName, featureColumnName, pointsColumnName, exampleWeightColumnName, sampleCount)
        );

    /// <summary>Creates a <see cref="KrfdTrainer"/> with any of its options.</summary>
    /// <param name="catalog">The regression trainers' catalog.</param>
    /// <param name="options">Columns, uncertainty and hyperparameters.</param>
    /// <exception cref="ArgumentOutOfRangeException">An option is out of range.</exception>
    public static KrfdTrainer Krfd(this RegressionTrainers catalog, KrfdTrainer.Options options) =>
        new(new CatalogEnvironment(catalog), options);

    /// <summary>Kernel regression for sparse functional data (KRSFD): for curves that each have their own points.</summary>
    /// <inheritdoc cref="Krfd(RegressionTrainers, string, string, string, string, int)" path="/param"/>
    public static KrsfdTrainer Krsfd(
        this RegressionTrainers catalog,
        string labelColumnName = ColumnNames.Label,
        string featureColumnName = ColumnNames.Features,
        string? pointsColumnName = ColumnNames.Points,
        string? exampleWeightColumnName = null,
        int sampleCount = 0
    ) =>
        catalog.Krsfd(
            Named<KrsfdTrainer.Options>(labelColumnName, featureColumnName, pointsColumnName, exampleWeightColumnName, sampleCount)
        );

    /// <summary>Creates a <see cref="KrsfdTrainer"/> with any of its options.</summary>
    /// <inheritdoc cref="Krfd(RegressionTrainers, KrfdTrainer.Options)" path="/param|/exception"/>
    public static KrsfdTrainer Krsfd(this RegressionTrainers catalog, KrsfdTrainer.Options options) =>
        new(new CatalogEnvironment(catalog), options);

    /// <summary>The functional linear model: linear in the features and smooth along the curve, on a grid or not.</summary>
    /// <inheritdoc cref="Krfd(RegressionTrainers, string, string, string, string, int)" path="/param"/>
    public static FunctionalLinearTrainer FunctionalLinear(
        this RegressionTrainers catalog,
        string labelColumnName = ColumnNames.Label,
        string featureColumnName = ColumnNames.Features,
        string? pointsColumnName = ColumnNames.Points,
        string? exampleWeightColumnName = null,
        int sampleCount = 0
    ) =>
        catalog.FunctionalLinear(
            Named<FunctionalLinearTrainer.Options>(
                labelColumnName,
                featureColumnName,
                pointsColumnName,
                exampleWeightColumnName,
                sampleCount
            )
        );

    /// <summary>Creates a <see cref="FunctionalLinearTrainer"/> with any of its options.</summary>
    /// <inheritdoc cref="Krfd(RegressionTrainers, KrfdTrainer.Options)" path="/param|/exception"/>
    public static FunctionalLinearTrainer FunctionalLinear(this RegressionTrainers catalog, FunctionalLinearTrainer.Options options) =>
        new(new CatalogEnvironment(catalog), options);

    /// <summary>A separate kernel ridge regression at each point of one grid, each tuned on its own.</summary>
    /// <inheritdoc cref="Krfd(RegressionTrainers, string, string, string, string, int)" path="/param"/>
    public static PointwiseKernelRidgeTrainer PointwiseKernelRidge(
        this RegressionTrainers catalog,
        string labelColumnName = ColumnNames.Label,
        string featureColumnName = ColumnNames.Features,
        string? pointsColumnName = ColumnNames.Points,
        string? exampleWeightColumnName = null,
        int sampleCount = 0
    ) =>
        catalog.PointwiseKernelRidge(
            Named<PointwiseKernelRidgeTrainer.Options>(
                labelColumnName,
                featureColumnName,
                pointsColumnName,
                exampleWeightColumnName,
                sampleCount
            )
        );

    /// <summary>Creates a <see cref="PointwiseKernelRidgeTrainer"/> with any of its options.</summary>
    /// <inheritdoc cref="Krfd(RegressionTrainers, KrfdTrainer.Options)" path="/param|/exception"/>
    public static PointwiseKernelRidgeTrainer PointwiseKernelRidge(
        this RegressionTrainers catalog,
        PointwiseKernelRidgeTrainer.Options options
    ) => new(new CatalogEnvironment(catalog), options);

    private static T Named<T>(string label, string features, string? points, string? weight, int sampleCount)
        where T : CurveTrainerOptions, new() =>
        new()
        {
            LabelColumnName = label,
            FeatureColumnName = features,
            PointsColumnName = points,
            ExampleWeightColumnName = weight,
            SampleCount = sampleCount,
        };
}
