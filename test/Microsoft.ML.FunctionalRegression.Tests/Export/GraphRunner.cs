using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Microsoft.ML.FunctionalRegression.Tests.Export;

/// <summary>Runs a graph's JSON as docs/onnx.md describes it.</summary>
internal sealed class GraphRunner(string json)
{
    private readonly JsonNode _graph = JsonNode.Parse(json);

    public Dictionary<string, double[]> Run(double[] features)
    {
        List<double[]> values = [];
        foreach (JsonNode node in _graph["nodes"].AsArray())
        {
            values.Add(
                (string)node["op"] switch
                {
                    "Input" => features,
                    "Constant" => MemoryMarshal.Cast<byte, double>(Convert.FromBase64String((string)node["data"]).AsSpan()).ToArray(),
                    string operation => Apply(operation, [.. node["in"].AsArray().Select(input => values[(int)input])]),
                }
            );
        }

        return _graph["outputs"].AsObject().ToDictionary(output => output.Key, output => values[(int)output.Value]);
    }

    private static double[] Apply(string operation, double[][] inputs)
    {
        double[] a = inputs[0];
        double[] b = inputs[^1];
        double[] Pairs(Func<double, double, double> f) =>
            [.. Enumerable.Range(0, Math.Max(a.Length, b.Length)).Select(i => f(a[a.Length > 1 ? i : 0], b[b.Length > 1 ? i : 0]))];
        double[] Rows(Func<double, double, double> term) => [.. b.Chunk(a.Length).Select(row => a.Zip(row, term).Sum())];

        return operation switch
        {
            "Add" => Pairs((x, y) => x + y),
            "Sub" => Pairs((x, y) => x - y),
            "Mul" => Pairs((x, y) => x * y),
            "Div" => Pairs((x, y) => x / y),
            "Min" => Pairs(Math.Min),
            "Max" => Pairs(Math.Max),
            "Greater" => Pairs((x, y) => x > y ? 1 : 0),
            "Abs" => Array.ConvertAll(a, Math.Abs),
            "Exp" => Array.ConvertAll(a, Math.Exp),
            "Log" => Array.ConvertAll(a, Math.Log),
            "Sqrt" => Array.ConvertAll(a, Math.Sqrt),
            "Truncate" => Array.ConvertAll(a, Math.Truncate),
            "Sum" => [a.Sum()],
            "Least" => [a.Min()],
            "Gather" => Array.ConvertAll(b, place => a[(int)place]),
            "Concat" => [.. inputs.SelectMany(input => input)],
            "Dot" => Rows((x, y) => x * y),
            "SquaredDistances" => Rows((x, y) => (x - y) * (x - y)),
            "AbsoluteDistances" => Rows((x, y) => Math.Abs(x - y)),
            _ => throw new NotSupportedException(operation),
        };
    }
}
