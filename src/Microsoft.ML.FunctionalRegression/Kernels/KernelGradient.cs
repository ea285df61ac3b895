namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>Pairs of rows, each with a weight.</summary>
/// <param name="X">The first row of each pair.</param>
/// <param name="Centers">The second row of each pair.</param>
/// <param name="Weights">A lower matrix stands for a symmetric one, over rows that are their own centres.</param>
/// <param name="Scratch">Of the weights' shape. It is overwritten.</param>
/// <param name="Workspace">Further scratch space, and the threads.</param>
internal sealed record WeightedPairs(Matrix X, Matrix Centers, Matrix Weights, Matrix Scratch, Workspace Workspace)
{
    public Workers Workers => Workspace.Workers;
}

/// <summary>How a weighted sum of kernel values changes with the kernel's parameters.</summary>
internal sealed class KernelGradient(int dimension)
{
    public double[] LogScales { get; } = new double[dimension];

    /// <inheritdoc cref="InputMap.Gradient"/>
    public double[] Map { get; set; } = [];

    public double LogLinearWeight { get; set; }

    /// <summary>If set, it receives the gradient by each entry of the rows, which must be their own centres.</summary>
    public Matrix? Inputs { get; set; }
}
