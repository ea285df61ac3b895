namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>How much of one component, by its row in the table, a mixture holds.</summary>
internal readonly record struct Amount(int Component, double Value);
