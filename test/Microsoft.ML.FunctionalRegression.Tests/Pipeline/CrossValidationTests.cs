using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Pipeline;

public sealed class CrossValidationTests
{
    private readonly MLContext _ml = new(seed: 1);

    [Fact]
    public void Stock_cross_validation_scores_the_pipeline_and_splits_no_curve()
    {
        IDataView data = SampleCurves.OnGrid(60).NamedView(["a", "b"]);
        var pipeline = _ml
            .Transforms.NormalizeMeanVariance("Features")
            .Append(_ml.Regression.Trainers.Krfd())
            .Append(_ml.Transforms.FlattenCurves());

        var folds = _ml.Regression.CrossValidate(data, pipeline, numberOfFolds: 3);

        Assert.All(folds, fold => Assert.InRange(fold.Metrics.RootMeanSquaredError, 0.5 * SampleCurves.Noise, 2 * SampleCurves.Noise));
        var pieces = folds.SelectMany(fold => fold.ScoredHoldOutSet.Rows("Id").CountBy(id => id)).ToArray();
        Assert.Equal(60, pieces.Length);
        Assert.All(pieces, piece => Assert.Equal(6, piece.Value));
    }

    [Fact]
    public void Each_fold_is_scored_by_a_model_of_all_other_curves()
    {
        Curve[] curves = SampleCurves.Irregular(23);
        CurveTrainer trainer = CurveModelKind.FunctionalLinear.Trainer(options =>
            (options.ScoreColumnName, options.LowerBoundColumnName) = ("Mean", "Low")
        );

        var folds = _ml.Regression.CrossValidateCurves(curves.View(withPoints: true), trainer);

        Assert.Equal([0, 1, 2, 3, 4], folds.Select(fold => fold.Fold));
        Assert.Equal([5, 5, 5, 4, 4], folds.Select(fold => fold.Metrics.CurveCount));
        Assert.Equal(curves.Select(curve => curve.Id).Order(), folds.SelectMany(fold => fold.ScoredHoldOutSet.Rows("Id")).Order());
        string[] held = folds[3].ScoredHoldOutSet.Rows("Id");
        IDataView byHand = trainer
            .Fit(curves.Where(curve => !held.Contains(curve.Id)).View(true))
            .Transform(curves.Where(curve => held.Contains(curve.Id)).View(true));
        Assert.Equal(byHand.Rows(), folds[3].ScoredHoldOutSet.Rows());
        Assert.Equal(_ml.Regression.EvaluateCurves(byHand, "Label", "Mean", "Low").MeanBandWidth, folds[3].Metrics.MeanBandWidth);
    }

    [Fact]
    public void Rows_with_identical_features_share_a_fold_where_enough_differ()
    {
        Curve[] Replicated(int distinct) => [.. Enumerable.Repeat(SampleCurves.OnGrid(distinct), 4).SelectMany(curves => curves)];

        Assert.Distinct(Folds(Replicated(7).View()).SelectMany(ids => ids.Distinct()));
        Assert.Equal([3, 3, 2, 2, 2], Folds(Replicated(3).View()).Select(ids => ids.Length));
    }

    [Fact]
    public void A_sampling_key_or_else_the_group_column_keeps_rows_together()
    {
        IDataView data = SampleCurves.OnGrid(20).Select((curve, i) => curve with { Id = $"{i % 5}", Weight = i % 5 }).View();
        string[][] expected = [.. Enumerable.Range(0, 5).Select(key => Enumerable.Repeat($"{key}", 4).ToArray())];

        Assert.Equal(expected, Folds(data, key: "Id"));
        Assert.Equal(expected, Folds(data, key: "Weight"));
        Assert.Equal(expected, Folds(data, group: "Id"));
    }

    [Fact]
    public void The_seed_fixes_the_folds_even_of_a_shuffled_view()
    {
        IDataView data = SampleCurves.OnGrid(15).View();

        Assert.Equal(Folds(data, seed: 1), Folds(data));
        Assert.NotEqual(Folds(data, seed: 2), Folds(data));
        Assert.Equal(data.Rows("Id").Order(), Folds(_ml.Data.ShuffleRows(data)).SelectMany(ids => ids).Order());
    }

    [Fact]
    public void Small_data_gets_fewer_folds_and_no_empty_one()
    {
        Curve[] curves = SampleCurves.OnGrid(5);
        curves[1].Label = [];

        Assert.Equal(
            [
                ["c0", "c1"],
                ["c2"],
                ["c3"],
                ["c4"],
            ],
            Folds(curves.View())
        );
        Assert.Contains("two or more", Assert.Throws<InvalidOperationException>(() => Folds(curves[..2].View())).Message);
        Assert.Contains("'Batch'", Assert.Throws<ArgumentOutOfRangeException>(() => Folds(curves.View(), key: "Batch")).Message);
    }

    [Fact]
    public void A_step_that_prepares_labels_runs_on_held_out_curves_too()
    {
        var pipeline = new EstimatorChain<ITransformer>()
            .Append(_ml.Transforms.CopyColumns("Target", "Label"), TransformerScope.TrainTest)
            .Append(_ml.Regression.Trainers.FunctionalLinear("Target"));

        var folds = _ml.Regression.CrossValidateCurves(SampleCurves.OnGrid().View(), pipeline, 2, "Target");

        Assert.Equal([72, 72], folds.Select(fold => fold.Metrics.ObservationCount));
    }

    [Fact]
    public void Of_two_trainers_the_one_that_fits_the_label_is_judged()
    {
        IDataView data = SampleCurves.OnGrid().View();
        CurveTrainer own = CurveModelKind.FunctionalLinear.Trainer();
        var chain = own.Append(CurveModelKind.FunctionalLinear.Trainer(options => options.LabelColumnName = "Features"));
        double[] Errors(IEstimator<ITransformer> pipeline) =>
            [.. _ml.Regression.CrossValidateCurves(data, pipeline, 2).Select(fold => fold.Metrics.Regression.RootMeanSquaredError)];
        List<string> warnings = _ml.Warnings();

        Assert.Equal(Errors(own), Errors(chain));
        Assert.Empty(warnings);

        Errors(_ml.Transforms.CopyColumns("Other", "Label").Append(_ml.Regression.Trainers.FunctionalLinear("Other")));
        Assert.Contains("No trainer fits label column 'Label'", Assert.Single(warnings));
    }

    [Fact]
    public void Repeats_and_groups_stay_together_wherever_the_trainer_is_in_its_pipeline()
    {
        Curve[] curves = [.. Enumerable.Repeat(SampleCurves.OnGrid(8), 3).SelectMany(repeats => repeats)];
        IDataView view = curves.View();
        var renaming = _ml.Transforms.CopyColumns("Raw", "Features").Append(_ml.Transforms.DropColumns("Features"));
        IDataView raw = renaming.Fit(view).Transform(view);
        IEnumerable<string> Held(IDataView data, IEstimator<ITransformer> pipeline) =>
            _ml.Regression.CrossValidateCurves(data, pipeline, 3).SelectMany(fold => fold.ScoredHoldOutSet.Rows("Id").Distinct());
        IEstimator<ITransformer> Followed(IEstimator<ITransformer> steps) => steps.Append(_ml.Transforms.CopyColumns("Mean", "Score"));

        var prepared = _ml.Transforms.CopyColumns("Features", "Raw").Append(CurveModelKind.FunctionalLinear.Trainer());
        Assert.Distinct(Held(raw, Followed(prepared)));
        IDataView batches = SampleCurves.OnGrid().Select((curve, i) => curve with { Id = $"{i % 6}" }).View();
        Assert.Distinct(Held(batches, Followed(CurveModelKind.FunctionalLinear.Trainer(options => options.GroupColumnName = "Id"))));
    }

    [Fact]
    public void Repeats_in_different_groups_stay_together_and_the_user_is_told()
    {
        Curve[] once = SampleCurves.OnGrid(7);
        Curve[] twice = [.. once.Concat(once).Select((curve, i) => curve with { Weight = i })];
        List<string> warnings = _ml.Warnings();

        Assert.Distinct(Folds(twice.View(), key: "Weight").SelectMany(ids => ids.Distinct()));
        Assert.Contains("join the 14 groups into 7", Assert.Single(warnings));

        Folds(twice.Where(curve => curve.Id is "c0" or "c1" or "c2").View());
        Assert.Contains("only 3 of 5 folds", warnings[1]);
    }

    [Fact]
    public void The_stock_splitter_keeps_repeats_together_by_their_group()
    {
        IDataView data = _ml.Data.GroupRepeats(Enumerable.Repeat(SampleCurves.OnGrid(20), 3).SelectMany(curves => curves).View(), "Repeat");
        var split = _ml.Data.TrainTestSplit(data, 0.4, "Repeat");

        Assert.Equal(Enumerable.Range(0, 60).Select(row => row % 20), data.GetColumn<int>("Repeat"));
        Assert.InRange(split.TestSet.Rows("Id").Length, 3, 57);
        Assert.Empty(split.TestSet.Rows("Id").Intersect(split.TrainSet.Rows("Id")));
    }

    private string[][] Folds(IDataView data, string? key = null, string? group = null, int? seed = null) =>
        [
            .. _ml
                .Regression.CrossValidateCurves(
                    data,
                    CurveModelKind.FunctionalLinear.Trainer(options => options.GroupColumnName = group),
                    samplingKeyColumnName: key,
                    seed: seed
                )
                .Select(fold => fold.ScoredHoldOutSet.Rows("Id")),
        ];
}
