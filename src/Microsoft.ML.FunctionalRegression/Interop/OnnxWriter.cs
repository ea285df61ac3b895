using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Graphs;
using Microsoft.ML.Model.OnnxConverter;

namespace Microsoft.ML.FunctionalRegression.Interop;

/// <summary>Writes a graph as ONNX nodes of opsets 9 to 12. Each vector becomes a matrix with one row for each row of the batch.</summary>
internal sealed class OnnxWriter(OnnxContext context, ColumnGraph columns, DataViewSchema outputSchema)
{
    private readonly IReadOnlyList<Graph.Step> _steps = columns.Graph.Steps;
    private readonly string[] _variables = new string[columns.Graph.Steps.Count];
    private readonly Dictionary<(int Step, Operation Use, int Rows), string> _initializers = [];
    private int _nameCount;

    public void Write()
    {
        for (int i = 0; i < _steps.Count; i++)
        {
            if (_steps[i].Operation != Operation.Constant)
                _variables[i] = Write(_steps[i]);
        }

        foreach ((string name, int step) in columns.Graph.Outputs)
        {
            DataViewType type = outputSchema[name].Type;
            string output = context.AddIntermediateVariable(type, name);
            context
                .CreateNode("Cast", Vector(step), output, context.GetNodeName(NextName()), "")
                .AddAttribute("to", ((type as VectorDataViewType)?.ItemType ?? type).RawType);
        }
    }

    private string Write(Graph.Step step) =>
        step.Operation switch
        {
            Operation.Input => ReadInput(step.Length),
            Operation.Greater => ToDouble(Node("Greater", Vectors(step))),
            Operation.Truncate => ToDouble(Node("Cast", Vectors(step), node => node.AddAttribute("to", typeof(long)))),
            Operation.Sum => Reduce("ReduceSum", Vector(step.Inputs[0]), axis: 1),
            Operation.Least => Reduce("ReduceMin", Vector(step.Inputs[0]), axis: 1),
            Operation.Gather => Gather(step),
            Operation.Concat => Node("Concat", Vectors(step), node => node.AddAttribute("axis", 1L)),
            Operation.Dot => Fence(Node("MatMul", [Fence(Vector(step.Inputs[0])), Columns(step)])),
            Operation.SquaredDistances => Reduce("ReduceSumSquare", Differences(step), axis: 2),
            Operation.AbsoluteDistances => Reduce("ReduceL1", Differences(step), axis: 2),
            _ => Node(step.Operation.ToString(), Vectors(step)),
        };

    // Where the column declares no size, the number of rows is kept, so that rows of the wrong length are an error.
    private string ReadInput(int length)
    {
        long rows = columns.Input.Type is VectorDataViewType { IsKnownSize: false } ? 0 : -1;
        string shape = context.AddInitializer((long[])[rows, length], [2], NextName());
        return Node("Reshape", [ToDouble(context.GetVariableName(columns.Input.Name)), shape]);
    }

    // Expanding the square into products would save memory, and lose the small distances to rounding.
    private string Differences(Graph.Step step)
    {
        string rows = Node("Unsqueeze", [Vector(step.Inputs[0])], node => node.AddAttribute("axes", (long[])[1]));
        string centers = Initializer(step.Inputs[1], Operation.SquaredDistances, step.Length, (values, name) =>
            context.AddInitializer(values, [step.Length, values.Length / step.Length], name)
        );
        return Node("Sub", [rows, centers]);
    }

    private string Columns(Graph.Step step) =>
        Initializer(step.Inputs[1], Operation.Dot, step.Length, (values, name) =>
        {
            int width = values.Length / step.Length;
            double[] transposed = Matrix.FromRows(values, width).Transpose().ToRowMajor();
            return context.AddInitializer(transposed, [width, step.Length], name);
        });

    private string Gather(Graph.Step step)
    {
        if (_steps[step.Inputs[1]].Operation == Operation.Constant)
            return Node("Gather", [Vector(step.Inputs[0]), Places(step)], node => node.AddAttribute("axis", 1L));

        string places = Node("Cast", [Vector(step.Inputs[1])], node => node.AddAttribute("to", typeof(long)));
        return Node("GatherElements", [Vector(step.Inputs[0]), places], node => node.AddAttribute("axis", 1L));
    }

    private string Places(Graph.Step step) =>
        Initializer(step.Inputs[1], Operation.Gather, 1, (values, name) =>
            context.AddInitializer(Array.ConvertAll(values, place => (long)place), [values.Length], name)
        );

    // Changes nothing, but keeps ONNX Runtime from folding a neighbouring factor into a product, as some versions do in single precision.
    private string Fence(string input) => Node("Max", [input]);

    private string Vector(int step) =>
        _steps[step].Operation == Operation.Constant
            ? Initializer(step, Operation.Constant, 1, (values, name) => context.AddInitializer(values, [1, values.Length], name))
            : _variables[step];

    private string[] Vectors(Graph.Step step) => Array.ConvertAll(step.Inputs, Vector);

    // A constant is written once for each shape that its uses need.
    private string Initializer(int step, Operation use, int rows, Func<double[], string, string> add)
    {
        if (!_initializers.TryGetValue((step, use, rows), out string? name))
            _initializers[(step, use, rows)] = name = add(_steps[step].Values, NextName());
        return name;
    }

    private string ToDouble(string input) => Node("Cast", [input], node => node.AddAttribute("to", typeof(double)));

    private string Reduce(string operation, string input, long axis) =>
        Node(operation, [input], node =>
        {
            node.AddAttribute("axes", (long[])[axis]);
            node.AddAttribute("keepdims", axis == 1 ? 1L : 0L);
        });

    private string Node(string operation, string[] inputs, Action<OnnxNode>? configure = null)
    {
        string output = context.AddIntermediateVariable(null, NextName(), skip: true);
        OnnxNode node = context.CreateNode(operation, inputs, [output], context.GetNodeName(output), "");
        configure?.Invoke(node);
        return output;
    }

    private string NextName() => $"funcreg.{_nameCount++}";
}
