using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Evaluation;

/// <summary>Chooses what stays together, then fits and scores each fold.</summary>
internal sealed class CurveCrossValidator(RegressionCatalog catalog, IDataView data, IEstimator<ITransformer> estimator, string label)
{
    private readonly IEstimator<ITransformer>[] _steps = [.. EstimatorSteps.Of(estimator)];

    /// <summary>The trainer of several outputs, unless a trainer of one fits the label.</summary>
    private MultiOutputTrainer? Several =>
        _steps.OfType<CurveTrainer>().Any(trainer => trainer.Columns.Label == label)
            ? null
            : _steps.OfType<MultiOutputTrainer>().LastOrDefault();

    public CurveCrossValidationResult[] Run(int foldCount, string? samplingKey, int? seed)
    {
        // A missing column fails here, before any row is read.
        SchemaShape shape = estimator.GetOutputSchema(Shapes.Of(data.Schema));
        if (Several is null || label != ColumnNames.Label)
            shape.RequireNumbers(label, "label");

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
                        return Score(fold, estimator.Fit(split.Train), split.Test, log);
                    }
                ),
        ];
    }

    private FoldPlan Plan(int foldCount, string? samplingKey, IChannel log)
    {
        DataViewSchema schema = data.Schema;
        CurveTrainer[] trainers = [.. _steps.OfType<CurveTrainer>()];
        CurveTrainer? trainer = trainers.LastOrDefault(trainer => trainer.Columns.Label == label) ?? trainers.LastOrDefault();
        IEstimator<ITransformer>? judged = (IEstimator<ITransformer>?)Several ?? trainer;
        IEstimator<ITransformer>[] before = judged is null ? [] : _steps[..Array.LastIndexOf(_steps, judged)];
        ITransformer preparation = before.Aggregate(new EstimatorChain<ITransformer>(), (chain, step) => chain.Append(step)).Fit(data);

        DataViewSchema.Column? key = samplingKey is null ? null : schema.Require(samplingKey, "sampling key");
        string? group = Several?.GroupColumnName ?? trainer?.GroupColumnName;
        if (key is null && group is not null && SourcesOf(group, preparation) is [var only])
            key = only;

        string name = $"Group {Guid.NewGuid():N}";
        DataViewSchema.Column[] features =
            SourcesOf(Several?.FeatureColumnName ?? trainer?.Columns.Features ?? ColumnNames.Features, preparation);
        IDataView grouped = new RepeatGroups(data, key, features).AppendAs(name, foldCount, log);
        DataViewSchema.Column? labels = grouped.Schema.GetColumnOrNull(label);
        return new FoldPlan(grouped, labels?.ItemType() is NumberDataViewType ? labels : null, grouped.Schema[name]);
    }

    /// <summary>The data's columns that one of a trainer's is made from. There are none if they cannot be told or compared.</summary>
    private DataViewSchema.Column[] SourcesOf(string name, ITransformer preparation)
    {
        IRowToRowMapper? mapper = preparation.IsRowToRowMapper ? preparation.GetRowToRowMapper(data.Schema) : null;
        if ((mapper?.OutputSchema ?? data.Schema).GetColumnOrNull(name) is not { } column)
            return [];
        DataViewSchema.Column[] sources = [.. mapper?.GetDependencies([column]) ?? [column]];
        return sources.All(ColumnBuffer.CanHold) ? sources : [];
    }

    private CurveCrossValidationResult Score(int fold, ITransformer model, IDataView test, IChannel log)
    {
        ITransformer[] steps = model.Steps();
        if (Several is not null)
        {
            IDataView scored = steps.Transform(test);
            ScoringColumns columns = steps.OfType<MultiOutputTransformer>().Last().Channels[0].Transformer.Columns;
            OrderedDictionary<string, CurveMetrics> channels = ChannelEvaluator.Evaluate(catalog, scored, columns);
            return new(fold, channels.GetValueOrDefault(label) ?? channels.GetAt(0).Value, model, scored) { Channels = channels };
        }

        CurveTransformer[] models = [.. steps.OfType<CurveTransformer>()];
        if ((models.LastOrDefault(step => step.Columns.Label == label) ?? models.LastOrDefault()) is not { Columns: var names } judged)
            return new CurveCrossValidationResult(fold, catalog.EvaluateCurves(steps.Transform(test), label), model, steps.Transform(test));

        if (fold == 0 && names.Label != label)
        {
            log.Warning(
                MessageSensitivity.Schema,
                $"No trainer fits label column '{label}', so it is compared with the predictions of '{names.Label}'. "
                    + "If those are other curves, set labelColumnName."
            );
        }

        // A later model may write its own curves under the same names.
        bool Hides(ITransformer step) =>
            step is CurveTransformer later && later.Columns.CurveOutputs.Intersect([names.Score, names.LowerBound, names.UpperBound]).Any();
        int place = Array.LastIndexOf(steps, judged);
        IDataView own = steps.TakeWhile((step, i) => i <= place || !Hides(step)).Transform(test);
        CurveMetrics metrics = catalog.EvaluateCurves(own, label, names.Score, names.LowerBound, names.UpperBound);
        return new CurveCrossValidationResult(fold, metrics, model, steps.Transform(test));
    }
}
