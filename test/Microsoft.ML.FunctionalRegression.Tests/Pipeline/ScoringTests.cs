using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using ScoringBlock = Microsoft.ML.FunctionalRegression.Models.ScoringBlock;

namespace Microsoft.ML.FunctionalRegression.Tests.Pipeline;

public sealed class ScoringTests
{
    private static readonly Lazy<CurveTransformer> Fitted = new(() =>
        CurveModelKind
            .Krfd.Trainer(options => (options.Points, options.SampleCount) = (SampleCurves.Grid, 2))
            .Fit(SampleCurves.OnGrid().View())
    );

    private readonly MLContext _ml = new(seed: 1);

    private static CurveTransformer Model => Fitted.Value;

    [Theory]
    [InlineData(ScoringBlock.PreferredCapacity - 1)]
    [InlineData(ScoringBlock.PreferredCapacity)]
    [InlineData((2 * ScoringBlock.PreferredCapacity) + 1)]
    public void Blocks_keep_each_row_with_its_own_prediction_on_a_view_that_is_never_in_the_same_order(int count)
    {
        Curve[] curves = SampleCurves.OnGrid(count, seed: 2);
        Dictionary<string, Curve> byId = curves.ToDictionary(curve => curve.Id);
        var random = new Random(3);

        Scored[] rows =
        [
            .. _ml.Data.CreateEnumerable<Scored>(Model.Transform(curves.OrderBy(_ => random.Next()).View()), reuseRowObject: false),
        ];

        Assert.Equal(byId.Keys.Order(), rows.Select(row => row.Id).Order());
        Assert.All(rows, row =>
        {
            (double[] mean, double[] variance, double[] samples) = (new double[6], new double[6], new double[12]);
            Model.Model.Predict(byId[row.Id].Features, mean, variance);
            Model.Model.Sample(byId[row.Id].Features, 2, samples);
            Assert.Equal([.. mean, .. variance, .. samples], (double[])[.. row.Score, .. row.Variance, .. row.Samples]);
        });
    }

    [Fact]
    public void Ids_and_batches_of_a_cursor_set_are_the_sources()
    {
        IDataView source = _ml.Data.Cache(SampleCurves.OnGrid(1000).View());
        Assert.Equal(1000, source.Rows().Length);
        IDataView scored = Model.Transform(source);
        DataViewSchema.Column[] columns = [scored.Schema["Id"], scored.Schema["Score"]];

        var parts = scored.GetRowCursorSet(columns, 3).Select(cursor => cursor.Drain(columns)).ToArray();

        Assert.Equal(3, parts.Length);
        Assert.Distinct(parts.SelectMany(part => part.Select(row => row.Batch).Distinct()));
        var merged = parts.SelectMany(part => part).OrderBy(row => row.Batch).ToArray();
        Assert.Equal(source.GetRowCursor([]).Drain([]).Select(row => row.Id), merged.Select(row => row.Id));
        Assert.Equal(scored.Rows("Id", "Score"), merged.Select(row => row.Text));
    }

    [Fact]
    public void Only_what_is_asked_for_is_read_and_only_once()
    {
        Counting[] rows = [new(), new(), new()];
        IDataView scored = Model.Transform(_ml.Data.LoadFromEnumerable(rows));

        scored.Rows("Id");
        Assert.All(rows, row => Assert.Equal((0, 0), row.Reads()));
        scored.Rows("Score", "Variance", "Samples", "Features");
        Assert.All(rows, row => Assert.Equal((1, 0), row.Reads()));
    }

    [Fact]
    public void Long_rows_end_a_block_early()
    {
        int pulled = 0;
        double[] label = new double[BlockCursor.MostValues / 2];
        IDataView scored = Model.Transform(SampleCurves.OnGrid(5).Select(curve => curve with { Label = label, Weight = ++pulled }).View());
        using DataViewRowCursor cursor = scored.GetRowCursor(scored.Schema);
        List<int> pulledAtEachRow = [];
        while (cursor.MoveNext())
            pulledAtEachRow.Add(pulled);

        Assert.Equal([2, 2, 4, 4, 5], pulledAtEachRow);
    }

    [Fact]
    public void Scored_data_goes_on_through_stock_transforms_the_binary_format_and_a_data_frame()
    {
        IDataView scored = Model.Transform(_ml.Data.Cache(SampleCurves.OnGrid(700).NamedView(["a", "b"])));
        using var stream = new MemoryStream();
        _ml.Data.SaveAsBinary(scored, stream);
        IDataView restored = _ml.Data.LoadFromBinary(new StreamSource(stream.ToArray()));
        IDataView joined = _ml.Transforms.Concatenate("Band", "LowerBound", "UpperBound").Fit(scored).Transform(scored);

        Assert.Equal(scored.Rows(), restored.Rows());
        Assert.Equal(scored.Schema["Score"].Slots(), restored.Schema["Score"].Slots());
        Assert.Equal(scored.Rows(), ((IDataView)scored.ToDataFrame(maxRows: -1)).Rows());
        Assert.Equal(scored.Rows("LowerBound", "UpperBound").Select(row => row.Replace(" | ", " ")), joined.Rows("Band"));
    }

    [Fact]
    public void Disposing_a_cursor_early_disposes_its_source()
    {
        var source = new DisposalSpy(SampleCurves.OnGrid(1000).View());
        IDataView scored = Model.Transform(source);
        using (DataViewRowCursor cursor = scored.GetRowCursor(scored.Schema))
            Assert.True(cursor.MoveNext());

        Assert.False(source.Last.MoveNext());
    }

    [Fact]
    public void A_prediction_engine_needs_no_label_and_takes_single_features()
    {
        using var engine = _ml.Model.CreatePredictionEngine<Query, Scored>(ViewReading.FromZip(Model.ToZip()));
        Curve[] curves = [new() { Features = [0.25, 0.5] }, new() { Features = [0.75, 0.125] }];

        double[][] single =
        [
            .. curves.Select(curve => engine.Predict(new Query { Features = [.. curve.Features.Select(x => (float)x)] }).Score),
        ];

        Assert.Equal(Model.Transform(curves.View()).Curves("Score"), single);
        Assert.Contains("needs 2", Assert.Throws<InvalidOperationException>(() => engine.Predict(new Query { Features = [1] })).Message);
        Assert.Equal(single[0], engine.Predict(new Query { Features = [0.25f, 0.5f] }).Score);
    }

    [Fact]
    public void At_is_the_same_model_on_another_grid_and_ignores_a_points_column()
    {
        double[] points = [0.9, 0.1, 0.55];
        Curve[] curves = SampleCurves.Irregular(5);
        ITransformer moved = ViewReading.FromZip(Model.At(points).ToZip());

        IDataView scored = moved.Transform(curves.View(withPoints: true));

        Assert.Equal(["0.9", "0.1", "0.55"], scored.Schema["Score"].Slots());
        IDataView own = Model.Transform(curves.Select(curve => curve with { Points = points }).View(withPoints: true));
        Assert.All(own.Curves("Score").SelectMany(row => row).Zip(scored.Curves("Score").SelectMany(row => row)), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-10)
        );
        Assert.Equal(SampleCurves.Grid, Model.Model.Points);
    }

    [Fact]
    public void The_sample_count_shapes_or_removes_the_samples_column()
    {
        DataViewSchema schema = SampleCurves.OnGrid().View().Schema;

        Assert.Equal([5, 6], ((VectorDataViewType)Model.WithSampleCount(5).GetOutputSchema(schema)["Samples"].Type).Dimensions.ToArray());
        Assert.Null(Model.WithSampleCount(0).GetOutputSchema(schema).GetColumnOrNull("Samples"));
    }

    [Fact]
    public void Samples_follow_the_seed_option_else_the_contexts()
    {
        IDataView data = SampleCurves.OnGrid().View();
        string[] Samples(int context, int? seed) =>
            CurveModelKind
                .FunctionalLinear.Trainer(options => (options.SampleCount, options.Seed) = (2, seed), new MLContext(context))
                .Fit(data)
                .Transform(data)
                .Rows("Samples");

        Assert.Equal(Samples(7, null), Samples(8, 7));
        Assert.NotEqual(Samples(7, null), Samples(8, null));
    }

    private sealed class Query
    {
        public string Id { get; set; }

        public float[] Features { get; set; }
    }

    private sealed class Scored
    {
        public string Id { get; set; }

        public double[] Score { get; set; }

        public double[] Variance { get; set; }

        public double[] Samples { get; set; }
    }

    private sealed class Counting
    {
        private int _features;
        private int _labels;

        public string Id { get; set; }

        public double[] Features => [++_features, 0];

        public double[] Label => [++_labels];

        public (int Features, int Labels) Reads() => (_features, _labels);
    }

    private sealed class StreamSource(byte[] bytes) : IMultiStreamSource
    {
        public int Count => 1;

        public string GetPathOrNull(int index) => null;

        public Stream Open(int index) => new MemoryStream(bytes);

        public TextReader OpenTextReader(int index) => new StreamReader(Open(index));
    }

    private sealed class DisposalSpy(IDataView source) : IDataView
    {
        public DataViewRowCursor Last { get; private set; }

        public bool CanShuffle => false;

        public DataViewSchema Schema => source.Schema;

        public long? GetRowCount() => null;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random rand = null) =>
            Last = source.GetRowCursor(columnsNeeded);

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random rand = null) =>
            [GetRowCursor(columnsNeeded)];
    }
}
