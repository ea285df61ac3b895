using MathNet.Numerics.Statistics;
using Microsoft.Data.Analysis;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Graphs;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.FunctionalRegression.Tests.Export;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;

namespace Microsoft.ML.FunctionalRegression.Tests.Channels;

public class MultiOutputTests
{
    private static readonly MLContext ML = new(seed: 1);
    private static readonly Wings Training = Wings.Generate(60);
    private static readonly IDataView Unseen = Wings.Generate(150, seed: 2).View();
    private static readonly Lazy<MultiOutputTransformer> Fitted = new(() => ML.Regression.Trainers.MultiOutput().Fit(Training.View()));
    private static readonly double[] Middle = [0.5, 0.5];

    private static MultiOutputTransformer Model => Fitted.Value;

    [Fact]
    public void It_keeps_the_contract_of_an_estimator()
    {
        MultiOutputTrainer.Options options = Linear("Lift", "Drag", "Stall");
        (options.SampleCount, options.NoveltyColumnName) = (2, "Novelty");
        EstimatorContract.Check(ML.Regression.Trainers.MultiOutput(options), Wings.Generate(12).View(), "Features", "Lift", "Stall");
    }

    [Fact]
    public void Each_output_is_as_accurate_as_a_model_of_its_own()
    {
        IReadOnlyDictionary<string, CurveMetrics> metrics = ML.Regression.EvaluateChannels(Model.Transform(Unseen));
        Assert.Equal(["Lift", "Drag", "Stall", "Mass"], metrics.Keys);
        foreach (string name in metrics.Keys)
        {
            CurveTrainer alone = name == "Drag" ? ML.Regression.Trainers.Krsfd() : ML.Regression.Trainers.Krfd();
            IDataView scored = alone.Fit(Training.View().SelectChannel(name)).Transform(Unseen.SelectChannel(name));
            double own = ML.Regression.EvaluateCurves(scored).Regression.RootMeanSquaredError;
            Assert.InRange(metrics[name].Regression.RootMeanSquaredError / own, 0.9, 1.05);
            Assert.InRange(metrics[name].Coverage, 0.88, 1);
        }

        Assert.Equal(metrics["Drag"].Skill, ML.Regression.EvaluateCurves(Model.Transform(Unseen), "Drag").Skill);
        Assert.Contains(
            "EvaluateChannels",
            Assert.ThrowsAny<ArgumentException>(() => ML.Regression.EvaluateCurves(Model.Transform(Unseen))).Message
        );
    }

    [Fact]
    public void Outputs_are_held_out_on_the_same_folds_whatever_their_labels()
    {
        long[] Order(double[] values)
        {
            Curves.Curve[] curves =
            [
                .. Training.Features.Select((row, i) => new Curves.Curve([row[0] - 0.5, row[1] - 0.5], [], [values[i]], 1) { Row = i }),
            ];
            return [.. Curves.CurveGrouping.Arrange(curves, sharesFolds: true).Curves.Select(curve => curve.Row)];
        }

        Assert.Equal(Order(Training.Stall), Order(Training.Mass));
    }

    // The gust gives correlations of -0.99 between lift and drag, and 0.98 between lift and stall.
    [Fact]
    public void Errors_that_go_together_do_so_in_the_samples()
    {
        double[][] samples = AtOnePoint(Model).Sample(Middle, 2000);
        Assert.InRange(Correlation.Pearson(samples[0], samples[1]), -1, -0.8);
        Assert.InRange(Correlation.Pearson(samples[0], samples[2]), 0.8, 1);
        Assert.InRange(Correlation.Pearson(samples[0], samples[3]), -0.3, 0.3);
    }

    [Fact]
    public void Joint_samples_leave_each_output_its_own_distribution()
    {
        const int Count = 8000;
        double[][] samples = Model.Sample(Middle, Count);
        CurveModel lift = Model["Lift"].Model;
        var covariance = new double[36];
        lift.PredictCovariance(Middle, covariance);
        double[][] byPoint = [.. Enumerable.Range(0, 6).Select(point => samples[0].Chunk(6).Select(curve => curve[point]).ToArray())];
        for (int i = 0; i < covariance.Length; i++)
            Assert.InRange(byPoint[i / 6].Covariance(byPoint[i % 6]) / covariance[i], 0.9, 1.1);

        // Neighbours differ by little but noise, so this finds a coupling that took the noise away or added to it.
        double step = covariance[0] + covariance[7] - (2 * covariance[1]);
        Assert.InRange(byPoint[0].Zip(byPoint[1], (one, next) => one - next).Variance() / step, 0.85, 1.15);
    }

    [Fact]
    public void Samples_are_the_same_from_columns_from_spans_and_from_one_output_alone()
    {
        IDataView row = ML.Data.LoadCurves([Middle]);
        MultiOutputTransformer model = Model.WithSampleCount(3);
        double[][] samples = Model.Sample(Middle, 5);
        Assert.Equal(samples[0][..18], model.Transform(row).Curves("Lift.Samples")[0]);
        Assert.Equal(samples[2][..3], model.Transform(row).Curves("Stall.Samples")[0]);
        Assert.Equal(samples[2][..3], model["Stall"].Transformer.Transform(row).Curves("Samples")[0]);
    }

    [Fact]
    public void Runs_may_lack_an_output_without_diluting_its_correlation()
    {
        Wings all = Wings.Generate(90);
        Wings some = all with
        {
            Lift = [.. all.Lift.Select((curve, i) => i % 3 == 0 ? curve : [])],
            Drag = [.. all.Drag.Select((curve, i) => i % 5 == 1 ? [] : curve)],
        };
        MultiOutputTransformer model = ML.Regression.Trainers.MultiOutput(Linear("Lift", "Drag", "Stall")).Fit(some.View());
        double[][] samples = AtOnePoint(model).Sample(Middle, 2000);

        // Zeros for the two runs in three that lack the lift would give 0.56 at most.
        Assert.InRange(Correlation.Pearson(samples[0], samples[2]), 0.7, 1);
        Assert.Equal(
            [30, 72, 90],
            ML.Regression.EvaluateChannels(model.Transform(some.View())).Values.Select(metrics => metrics.CurveCount)
        );
    }

    [Fact]
    public void A_class_binds_with_no_renaming_and_a_scalar_is_a_number()
    {
        Run[] runs =
        [
            .. Training.Features.Select((row, i) => new Run { Features = row, Lift = Training.Lift[i], Stall = (float)Training.Stall[i] }),
        ];
        ITransformer model = ML.Regression.Trainers.MultiOutput(Linear("Lift", "Stall")).Fit(ML.Data.LoadFromEnumerable(runs));
        using var engine = ML.Model.CreatePredictionEngine<Run, Prediction>(model);
        Prediction prediction = engine.Predict(new Run { Features = Middle });
        Assert.Equal(5, prediction.Stall, 0.3);
        Assert.Equal(0.5 * Math.Sin(1.8), prediction.Lift[3], 0.1);
    }

    [Fact]
    public void Errors_and_warnings_name_the_output()
    {
        Wings few = Wings.Generate(8);
        string Refusal(Wings wings, MultiOutputTrainer.Options options) =>
            Assert.ThrowsAny<Exception>(() => ML.Regression.Trainers.MultiOutput(options).Fit(wings.View())).Message;

        Assert.StartsWith(
            "Output 'Stall': None",
            Refusal(few with { Stall = [.. few.Stall.Select(_ => double.NaN)] }, Linear("Lift", "Stall"))
        );
        Assert.Contains("'Lif'", Refusal(few, Linear("Lif")));
        Assert.Contains("options for 'Drug'", Refusal(few, new() { Channels = { ["Drug"] = new KrsfdTrainer.Options() } }));
        Assert.Contains("scalar", Assert.Throws<ArgumentException>(() => Model.At("Stall", 1)).Message);

        var ml = new MLContext();
        List<string> warnings = ml.Warnings();
        ml.Regression.Trainers.MultiOutput(Linear("Lift", "Stall"))
            .Fit((few with { Stall = [1, 2, 4, .. new double[5].Select(_ => double.NaN)] }).View());
        Assert.Contains(warnings, warning => warning.StartsWith("Output 'Stall': Fewer than 5 runs", StringComparison.Ordinal));
    }

    [Fact]
    public void Cross_validation_and_the_tables_go_by_channel()
    {
        MultiOutputTrainer trainer = ML.Regression.Trainers.MultiOutput(Linear("Lift", "Stall"));
        IReadOnlyList<CurveCrossValidationResult> folds = ML.Regression.CrossValidateCurves(Wings.Generate(16).View(), trainer, 2, "Stall");
        Assert.All(folds, fold => Assert.Same(fold.Channels["Stall"], fold.Metrics));
        DataFrame table = folds.ToDataFrame();
        Assert.Equal(["Lift", "Stall", "Lift", "Stall"], table["channel"].Cast<string>());
        Assert.Equal([48L, 8, 48, 8], table["observations"].Cast<long>());

        IDataView scored = Model.WithSampleCount(2).Transform(ML.Data.TakeRows(Unseen, 2));
        DataFrame points = scored.ToPredictionDataFrame();
        Assert.Equal(["row", "id", "channel", "t", "observed"], points.Columns.Take(5).Select(column => column.Name));
        Assert.Equal((2 * (6 + 4 + 1 + 1), 4), (points.Rows.Count, points["t"].NullCount));
        Assert.Equal(scored.GetColumn<double>("Mass.Score").Last(), points["mean"][23]);
        Assert.Equal(48, scored.ToSampleDataFrame().Rows.Count);
        Assert.Equal(8, scored.ToErrorDataFrame().Rows.Count);
    }

    [Fact]
    public void The_report_has_a_part_for_each_output()
    {
        string page = CurveReport.OfChannels(Model.Transform(ML.Data.TakeRows(Unseen, 10)), Model);
        Assert.All(Model.Channels, channel => Assert.Contains($"<h2>{channel.Name}</h2>", page));
        Assert.Equal(4, page.Split("<h3>Model</h3>").Length - 1);
        Assert.Equal(2, page.Split("<h3>Example curves</h3>").Length - 1);
    }

    [Fact]
    public void One_graph_gives_every_output()
    {
        IDataView row = ML.Data.LoadCurves([Middle]);
        Graph graph = ScoringGraph.Create([.. Model.Channels.Select(one => (one.Model, one.ColumnsFor(row.Schema)))], row.Schema).Graph;
        Dictionary<string, double[]> outputs = new GraphRunner(graph.ToJson(2, 0)).Run(Middle);
        IDataView scored = Model.Transform(row);
        Assert.Equal(16, outputs.Count);
        foreach ((string name, double[] values) in outputs)
        {
            using DataViewRowCursor cursor = scored.Open(name);
            cursor.MoveNext();
            Assert.Equal(
                cursor.Numbers(scored.Schema[name])(),
                values,
                (one, other) => Math.Abs(one - other) <= 1e-7 * (1 + Math.Abs(one))
            );
        }
    }

    [Fact]
    public void Arrays_load_with_no_class_and_a_bad_row_is_named()
    {
        double[][] x = [[1], [2]];
        IDataView grid = ML.Data.LoadCurves(new double[,] { { 1 }, { 2 } }, new double[,] { { 3, 4 }, { 5, 6 } }, [0, 1, 0, 2]);
        Assert.Equal(["1 | 1 | 3 4", "2 | 2 | 5 6"], grid.Rows());
        Assert.Equal(["0_1", "0_2"], grid.Schema["Label"].Slots());
        Assert.Equal(["3 | 7", "5 6 | 8 9"], ML.Data.LoadCurves(x, [[3], [5, 6]], [[7], [8, 9]]).Rows("Label", "Points"));

        static string Refusal(Func<IDataView> load) => Assert.Throws<ArgumentException>(load).Message;
        Assert.Contains("Row 1 of 'Label' has 1 values", Refusal(() => ML.Data.LoadCurves(x, [[3, 4], [5]])));
        Assert.Contains("Row 1 has 2 features", Refusal(() => ML.Data.LoadCurves([[1], [2, 3]], [[3], [5]])));
        Assert.Contains("values for 1 runs", Refusal(() => ML.Data.LoadCurves(x, [[3, 4]])));
        Assert.Contains("3 numbers for its points", Refusal(() => ML.Data.LoadCurves(x, [[3, 4], [5, 6]], [0, 1, 2])));
    }

    /// <summary>The quickest method, for tests that do not depend on it.</summary>
    private static MultiOutputTrainer.Options Linear(params string[] labels)
    {
        var options = new MultiOutputTrainer.Options { LabelColumnNames = labels };
        Array.ForEach(labels, label => options.Channels[label] = new FunctionalLinearTrainer.Options());
        return options;
    }

    private static MultiOutputTransformer AtOnePoint(MultiOutputTransformer model) => model.At("Lift", 0.5).At("Drag", 20);

    private sealed class Run
    {
        public double[] Features { get; set; } = [];

        public double[] Lift { get; set; } = [];

        public float Stall { get; set; }
    }

    private sealed class Prediction
    {
        [ColumnName("Lift.Score")]
        public double[] Lift { get; set; } = [];

        [ColumnName("Stall.Score")]
        public float Stall { get; set; }
    }
}
