using System.Collections.Concurrent;

namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>What a kernel does to a row before it compares it. A map is saved, and shown to the user, as a name and a table.</summary>
internal abstract record InputMap
{
    /// <summary>Every type of map, by name. Each makes one from its table, or gives null if that is not one of its own.</summary>
    public static ConcurrentDictionary<string, Func<Matrix, InputMap?>> Types { get; } =
        new() { [Bends.Name] = Bends.From, [WeightedSums.Name] = WeightedSums.From };

    public abstract int OutputCount { get; }

    public InputMapOptions Options => new(Kind, Table.ToRows());

    protected abstract string Kind { get; }

    /// <summary>Its numbers, with one column an input.</summary>
    protected abstract Matrix Table { get; }

    public static InputMap Read(ModelReader reader, int? dimension) =>
        reader.ReadTagged(Types, from => Require(reader, from(reader.ReadMatrix(columns: dimension))));

    public static InputMap Require(ModelReader reader, InputMap? map)
    {
        reader.Require(map is not null, "an input map has the wrong numbers");
        return map;
    }

    public static InputMap Of(InputMapOptions options, int dimension, string name)
    {
        if (!Types.TryGetValue(options.Kind, out Func<Matrix, InputMap?>? from))
            throw new ArgumentException($"{name}.Kind must be one of {string.Join(", ", Types.Keys.Order())}, but is '{options.Kind}'.");

        bool isTable = options.Values.Count > 0 && options.Values.All(row => row.Count == dimension && row.All(double.IsFinite));
        return (isTable ? from(Matrix.FromRows([.. options.Values.SelectMany(row => row)], dimension)) : null)
            ?? throw new ArgumentException($"{name}.Values must be the rows of such a map, each with {dimension} finite numbers.");
    }

    /// <summary>The map of a fitted kernel, whose options are sound.</summary>
    public static InputMap Of(InputMapOptions fitted) => Of(fitted, fitted.Values[0].Count, nameof(KernelOptions.InputMap));

    public void Write(ModelWriter writer) => writer.WriteSection(Kind, () => writer.Write(Table));

    public Matrix Apply(Matrix rows) => Apply(rows, new Workspace(Workers.Serial));

    /// <summary>The mapped rows, in space from the workspace.</summary>
    public abstract Matrix Apply(Matrix rows, Workspace workspace);

    public abstract Operand Formula(Operand x);

    /// <summary>An objective's gradient by the numbers that a search moves, given its gradient by the mapped rows.</summary>
    public virtual double[] Gradient(Matrix rows, Matrix byOutput) => [];

    /// <summary>What the map says of the features, in a sentence; null if there is nothing to say.</summary>
    public abstract string? Explain(Func<int, string> featureName);
}
