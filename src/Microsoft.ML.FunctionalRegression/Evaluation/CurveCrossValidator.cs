using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Evaluation;

/// <summary>Chooses what stays together, then fits and scores each fold.</summary>
internal sealed class CurveCrossValidator(RegressionCatalog catalog, IDataView data, IEstimator<ITransformer> estimator, string label)
{
    public CurveCrossValidationResult[] Run(int foldCount, string? samplingKey, int? seed)
    {
        // A missing column fails here, before any row is read.
        estimator.GetOutputSchema(Shapes.Of(data.Schema)).RequireNumbers(label, "label");

        var environment = new CatalogEnvironment(catalog);
        using IChannel log = environment.StartLog("CrossValidateCurves");
        FoldPlan plan = Plan(foldCount, samplingKey, log);
        if (plan.GroupCount < 2)
            throw new InvalidOperationException(
                $"Cross-validation needs two or more measured curves with different sampling keys, but the data has {plan.GroupCount}."
            );
        if (plan.GroupCount < foldCount)
        {
            log.Warning(
                MessageSensitivity.None,
                $"There are only {plan.GroupCount} curves or groups, so there are that many folds, not {foldCount}."
            );
            foldCount = plan.GroupCount;
        }

        return
        [
            .. plan.Split(foldCount, seed ?? environment.Seed)
                .Select(
                    (split, fold) =>
                    {
                        log.Info(MessageSensitivity.None, $"Fold {fold + 1} of {foldCount}");
                        return Score(fold, estimator.Fit(split.Train), split.Test);
                    }
                ),
        ];
    }

    /// <summary>A chain's steps of every scope, as in ML.NET's own cross-validation: one that prepares labels must run too.</summary>
    private static IEnumerable<ITransformer> Steps(ITransformer model) =>
        model is IEnumerable<ITransformer> chain ? chain.SelectMany(Steps) : [model];

    private FoldPlan Plan(int foldCount, string? samplingKey, IChannel log)
    {
        DataViewSchema schema = data.Schema;
        DataViewSchema.Column? labels = schema.GetColumnOrNull(label) is { } found && found.ItemType() is NumberDataViewType ? found : null;
        if (samplingKey is not null)
            return new FoldPlan(data, labels, schema.Require(samplingKey, "sampling key"));

        var trainer = (estimator is EstimatorChain<CurveTransformer> chain ? chain.LastEstimator : estimator) as CurveTrainer;
        if (trainer?.GroupColumnName is { } group && schema.GetColumnOrNull(group) is { } groups)
            return new FoldPlan(data, labels, groups);

        if (schema.GetColumnOrNull(trainer?.Columns.Features ?? ColumnNames.Features) is { } features)
        {
            var byFeatures = new FoldPlan(data, labels, features);
            if (byFeatures.GroupCount >= foldCount)
                return byFeatures;
            log.Info(
                MessageSensitivity.Schema,
                $"Column '{features.Name}' has fewer different rows than there are folds, so equal rows may be in different folds."
            );
        }

        return new FoldPlan(data, labels, null);
    }

    private CurveCrossValidationResult Score(int fold, ITransformer model, IDataView test)
    {
        IDataView scored = Steps(model).Aggregate(test, (view, step) => step.Transform(view));
        ScoringColumns? names = Steps(model).OfType<CurveTransformer>().LastOrDefault()?.Columns;
        CurveMetrics metrics = names is null
            ? catalog.EvaluateCurves(scored, label)
            : catalog.EvaluateCurves(scored, label, names.Score, names.LowerBound, names.UpperBound);
        return new CurveCrossValidationResult(fold, metrics, model, scored);
    }
}
