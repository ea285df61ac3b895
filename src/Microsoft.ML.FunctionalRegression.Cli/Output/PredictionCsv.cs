using System.Buffers;
using System.Globalization;
using System.Text;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Cli.Output;

/// <summary>Writes scored curves as CSV, a row a point, with numbers that read back exactly.</summary>
internal sealed class PredictionCsv
{
    private static readonly (string Column, string Header)[] Outputs =
    [
        ("Score", "mean"),
        ("Variance", "variance"),
        ("LowerBound", "lower"),
        ("UpperBound", "upper"),
    ];

    // A spreadsheet may split at semicolons or tabs, which would start a new cell inside an id.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly IDataView _scored;
    private readonly int _dimension;
    private readonly int _width;
    private readonly string? _channel;
    private readonly CurveAxis[] _axes;
    private readonly (string Column, string Header)[] _outputs;
    private readonly int _sampleCount;
    private readonly bool _hasNovelty;

    // Null where each row has its own points.
    private readonly string[]? _grid;
    private readonly StringBuilder _line = new();

    // Lines that wait for earlier ones, where a long file interleaves its curves.
    private readonly Dictionary<long, string> _waiting = [];

    /// <param name="scored">One output's predictions.</param>
    /// <param name="channel">That output.</param>
    /// <param name="width">How many columns the table has for a point.</param>
    public PredictionCsv(IDataView scored, FittedPipeline channel, int width)
    {
        int dimension = channel.Curves.Model.PointDimension;
        (_scored, _dimension, _width, _channel) = (scored, dimension, width, channel.Name);
        _outputs = [.. Outputs.Where(output => scored.Has(output.Column))];
        _sampleCount = scored.Schema.GetColumnOrNull("Samples")?.Type is VectorDataViewType samples ? samples.Dimensions[0] : 0;
        _hasNovelty = scored.Has(NoveltyWarning.Column);
        _axes = [.. Enumerable.Range(0, dimension).Select(d => CurveAxis.OfPoints(scored.Schema, d))];
        Grid? grid = Grid.Of(scored.Schema["Score"]);
        _grid = channel.IsScalar
            ? [""]
            : grid?.Points.Chunk(dimension).Select(point => string.Join(',', point.Select(Coordinate))).ToArray();
    }

    /// <summary>The rows written so far, which is also the position of the next.</summary>
    public long RowCount { get; private set; }

    /// <summary>Quoted where CSV needs it, and with an apostrophe in front where a spreadsheet would run it as a formula.</summary>
    /// <remarks>Reading drops one apostrophe from such text, so text that has its own gets another.</remarks>
    public static string Escape(string text)
    {
        bool isFormula =
            text.TrimStart('\'').TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        string safe = isFormula ? "'" + text : text;
        return safe.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }

    /// <summary>Tells <paramref name="written"/> the number of curves after each one.</summary>
    public void Write(Stream stream, bool withHeader, Action<long> written)
    {
        string[] optional =
        [
            .. _sampleCount > 0 ? ["Samples"] : Array.Empty<string>(),
            .. _hasNovelty ? [NoveltyWarning.Column] : Array.Empty<string>(),
            .. _grid is null ? ["Points", "Positions"] : Array.Empty<string>(),
        ];
        using DataViewRowCursor cursor = _scored.Open(["Id", .. _outputs.Select(output => output.Column), .. optional]);
        Func<string> id = cursor.Text("Id");
        Func<double[]>[] outputs = [.. _outputs.Select(output => cursor.Numbers(output.Column))];
        Func<double[]>? samples = _sampleCount > 0 ? cursor.Numbers("Samples") : null,
            points = _grid is null ? cursor.Numbers("Points") : null;
        Func<double[]>? positions = _grid is null ? cursor.Numbers("Positions") : null;
        Func<double[]>? novelty = _hasNovelty ? cursor.Numbers(NoveltyWarning.Column) : null;

        using StreamWriter writer = Terminal.Text(stream);
        if (withHeader)
            writer.WriteLine(string.Join(',', Header()));
        while (cursor.MoveNext())
        {
            WriteCurve(
                writer,
                _channel is null ? Escape(id()) : $"{Escape(id())},{Escape(_channel)}",
                novelty is null ? "" : string.Create(CultureInfo.InvariantCulture, $",{novelty()[0]}"),
                [.. outputs.Select(read => read())],
                samples?.Invoke(),
                points?.Invoke(),
                positions?.Invoke()
            );
            written(cursor.Position + 1);
        }
    }

    private string Coordinate(double number, int d) => Escape(_axes[d].Format(number));

    private string[] Header() =>
        [
            "id",
            .. _channel is null ? Array.Empty<string>() : ["channel"],
            .. _width == 1 ? ["t"] : Enumerable.Range(1, _width).Select(d => $"t{d}"),
            .. _outputs.Select(output => output.Header),
            .. Enumerable.Range(1, _sampleCount).Select(s => $"sample{s}"),
            .. _hasNovelty ? ["novelty"] : Array.Empty<string>(),
        ];

    private void WriteCurve(
        StreamWriter writer,
        string id,
        string ending,
        double[][] outputs,
        ReadOnlySpan<double> samples,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> positions
    )
    {
        int count = outputs[0].Length;
        for (int i = 0; i < count; i++)
        {
            _line.Clear().Append(id);
            if (_grid is not null)
                _line.Append(',').Append(_grid[i]);
            for (int d = 0; _grid is null && d < _dimension; d++)
                _line.Append(',').Append(Coordinate(points[(i * _dimension) + d], d));
            _line.Append(',', _width - _dimension);
            foreach (double[] output in outputs)
                Append(output[i]);
            for (int s = 0; s < _sampleCount; s++)
                Append(samples[(s * count) + i]);
            _line.Append(ending);
            Emit(writer, _grid is null ? (long)positions[i] : RowCount);
        }
    }

    private void Append(double value) => _line.Append(CultureInfo.InvariantCulture, $",{value}");

    private void Emit(StreamWriter writer, long position)
    {
        if (position != RowCount)
        {
            _waiting[position] = _line.ToString();
            return;
        }

        writer.WriteLine(_line);
        while (_waiting.Remove(++RowCount, out string? line))
            writer.WriteLine(line);
    }
}
