using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

/// <summary>One saved model, on a batch of rows that lie among its training rows, beyond them, and nowhere.</summary>
internal sealed class Comparison
{
    /// <summary>Absolute for values up to 1, and relative above.</summary>
    private const double Tolerance = 1e-8;

    // A novelty is a rank among tiny variances, which magnifies their rounding.
    private const double NoveltyTolerance = 1e-5;

    private const int RowCount = 40;

    private static readonly string[] Columns = ["Score", "Variance", "LowerBound", "UpperBound", "Novelty"];
    private static readonly JsonSerializerOptions Json = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly MLContext _ml;
    private readonly ITransformer _pipeline;
    private readonly CurveTransformer _curves;
    private readonly double[][] _rows;
    private readonly SchemaDefinition _definition = SchemaDefinition.Create(typeof(Row));

    public Comparison(MLContext ml, string path)
    {
        _ml = ml;
        ITransformer loaded = ml.Model.Load(path, out DataViewSchema schema);
        ITransformer[] steps = loaded is IEnumerable<ITransformer> chain ? [.. chain] : [loaded];
        _curves = ((CurveTransformer)steps[^1]).WithSampleCount(0);
        _pipeline = new TransformerChain<ITransformer>([.. steps[..^1], _curves]);

        var type = (VectorDataViewType)schema["Features"].Type;
        int width = _curves.Model.FeatureCount;
        var random = new Random(1);
        _rows = new double[RowCount][];
        for (int row = 0; row < RowCount; row++)
        {
            double spread = row < RowCount / 2 ? 1 : Math.Pow(1.3, row - RowCount / 2);
            _rows[row] = [.. Enumerable.Range(0, width).Select(_ => 0.5 + spread * (random.NextDouble() - 0.5))];
        }

        _rows[3][0] = double.NaN;
        _rows[4][1] = double.PositiveInfinity;
        _definition["Features"].ColumnType = type;
    }

    public Dictionary<string, double[]> Expected()
    {
        IDataView scored = _pipeline.Transform(View());
        double[] Values(string name) =>
            name == "Novelty" ? [.. scored.GetColumn<double>(name)] : [.. scored.GetColumn<double[]>(name).SelectMany(row => row)];
        return Columns.Where(name => scored.Schema.GetColumnOrNull(name) is not null).ToDictionary(name => name, Values);
    }

    /// <summary>Writes the files that web.js reads, and compares the outputs in ONNX Runtime.</summary>
    public bool Run(string stem)
    {
        Dictionary<string, double[]> expected = Expected();
        var limits = expected.Keys.ToDictionary(name => name, name => name == "Novelty" ? NoveltyTolerance : Tolerance);
        bool isFromTool = File.Exists($"{stem}.onnx");
        if (!isFromTool)
        {
            using FileStream file = File.Create($"{stem}.onnx");
            _ml.Model.ConvertToOnnx(_pipeline, View(), file);
        }

        string graph = CurveGraph.ToJson(_curves.Model);
        File.WriteAllText($"{stem}.json", JsonSerializer.Serialize(new { rows = _rows, expected, limits, graph }, Json));

        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        using var session = new InferenceSession($"{stem}.onnx", options);
        if (session.InputNames is not ["Features"])
            throw new InvalidOperationException($"{stem}.onnx has the inputs {string.Join(", ", session.InputNames)}.");
        if (isFromTool && !session.OutputNames.SequenceEqual(expected.Keys.Select(name => $"{name}.output")))
            throw new InvalidOperationException($"{stem}.onnx has the outputs {string.Join(", ", session.OutputNames)}.");
        var input = new DenseTensor<double>(_rows.SelectMany(row => row).ToArray(), [RowCount, _rows[0].Length]);
        using var results = session.Run([NamedOnnxValue.CreateFromTensor("Features", input)]);

        bool agrees = true;
        foreach ((string name, double[] values) in expected)
        {
            double[] actual = [.. results.Single(result => result.Name == $"{name}.output").AsEnumerable<double>()];
            double difference = actual.Length == values.Length ? values.Zip(actual, Difference).Max() : double.PositiveInfinity;
            if (difference > Tolerance)
                Console.WriteLine($"{Path.GetFileName(stem)}: {name} is off by {difference:G2}, and may be by {limits[name]:G2}.");
            agrees &= difference <= limits[name];
        }

        return agrees;
    }

    private IDataView View() => _ml.Data.LoadFromEnumerable(_rows.Select(row => new Row(row)), _definition);

    private static double Difference(double expected, double actual)
    {
        double difference = expected.Equals(actual) ? 0 : Math.Abs(expected - actual) / Math.Max(1, Math.Abs(expected));
        return double.IsNaN(difference) ? double.PositiveInfinity : difference;
    }

    private sealed record Row(double[] Features);
}
