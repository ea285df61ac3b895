namespace Microsoft.ML.FunctionalRegression;

/// <summary>The values that one feature took in the training rows, in the data's units.</summary>
public sealed class FeatureValues
{
    private readonly double[] _levels;

    internal FeatureValues(FeatureKind kind, double low, double high, double step, double[] levels, bool isLogarithmic) =>
        (Kind, Low, High, Step, _levels, IsLogarithmic) = (kind, low, high, step, levels, isLogarithmic);

    /// <summary>What sort of values they were.</summary>
    public FeatureKind Kind { get; }

    /// <summary>The lowest.</summary>
    public double Low { get; }

    /// <summary>The highest.</summary>
    public double High { get; }

    /// <summary>The step of a binary, whole or stepped feature, and 0 for any other.</summary>
    public double Step { get; }

    /// <summary>The levels in ascending order, if that is its kind, and otherwise none.</summary>
    public IReadOnlyList<double> Levels => _levels.AsReadOnly();

    /// <summary>Whether they span a decade or more, and are spread more evenly in their logarithm than as they are.</summary>
    public bool IsLogarithmic { get; }

    internal static FeatureValues Read(ModelReader reader)
    {
        (FeatureKind kind, double low) = (reader.ReadEnum<FeatureKind>(), reader.ReadNumber());
        (double high, double step, double[] levels) = (reader.ReadNumber(low), reader.ReadNonNegative(), reader.ReadDoubles());
        var values = new FeatureValues(kind, low, high, step, levels, reader.ReadBoolean());
        bool isWithin = levels.All(level => level >= low && level <= high) && (low > 0 || !values.IsLogarithmic);
        reader.Require(isWithin, "a feature leaves its range");
        return values;
    }

    internal void Write(ModelWriter writer)
    {
        writer.Write((int)Kind);
        writer.Write(Low);
        writer.Write(High);
        writer.Write(Step);
        writer.Write(_levels);
        writer.Write(IsLogarithmic);
    }
}
