namespace Microsoft.ML.FunctionalRegression;

/// <summary>A map that the standardised features pass through before a kernel compares them.</summary>
public sealed class InputMapOptions
{
    /// <summary>Describes a map.</summary>
    /// <param name="kind">Its name.</param>
    /// <param name="values">Its numbers.</param>
    public InputMapOptions(string kind, IReadOnlyList<IReadOnlyList<double>> values)
    {
        ArgumentNullException.ThrowIfNull(kind);
        ArgumentNullException.ThrowIfNull(values);
        Kind = kind;
        Values = Array.AsReadOnly<IReadOnlyList<double>>([.. values.Select(row => Array.AsReadOnly<double>([.. row ?? []]))]);
    }

    /// <summary>Its name. "sums" takes weighted sums of the features.</summary>
    public string Kind { get; }

    /// <summary>Rows with one number for each feature. For "sums", each row is the weights of one sum.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Values { get; }
}
