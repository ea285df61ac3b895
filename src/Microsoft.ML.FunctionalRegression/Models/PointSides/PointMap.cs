using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A point side at some points: from the coefficients c(x) to the values there.</summary>
/// <param name="Stencil">The points among the expansion's nodes.</param>
internal abstract record PointMap(Stencil Stencil)
{
    /// <summary>The expansion's offset at each point.</summary>
    public double[] Offset { get; init; } = [];

    public void Apply(Matrix coefficients, int row, Span<double> values, Workspace workspace)
    {
        int inUse = workspace.InUse;
        Evaluate(coefficients, row, values, workspace);
        TensorPrimitives.Add(values, Offset, values);
        workspace.InUse = inUse;
    }

    public Operand Apply(Operand coefficients) => Formula(coefficients) + Offset;

    protected abstract void Evaluate(Matrix coefficients, int row, Span<double> values, Workspace workspace);

    protected abstract Operand Formula(Operand coefficients);
}

/// <summary>c(x)ᵀτ(t).</summary>
/// <param name="Stencil">The points among the expansion's nodes.</param>
/// <param name="Functions">τ, with one row a point.</param>
internal sealed record LinearPointMap(Stencil Stencil, Matrix Functions) : PointMap(Stencil)
{
    protected override void Evaluate(Matrix coefficients, int row, Span<double> values, Workspace workspace) =>
        Product.ApplyToRow(Functions, coefficients, row, values, workspace);

    protected override Operand Formula(Operand coefficients) => coefficients.Dot(Functions);
}
