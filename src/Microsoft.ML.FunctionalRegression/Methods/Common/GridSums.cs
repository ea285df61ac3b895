namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>FᵀWF, YᵀWF and YᵀWY's trace, for curves on a grid with features F.</summary>
internal sealed class GridSums(int width, int gridSize) : ISums<GridSums>
{
    public Matrix Gram { get; } = Matrix.Lower(width);

    /// <summary>One row a point.</summary>
    public Matrix Cross { get; } = new(gridSize, width);

    public double SquaredValues { get; private set; }

    public long ObservationCount { get; private set; }

    /// <param name="block">The curves, which may have holes.</param>
    /// <param name="features">One row a curve. It is overwritten.</param>
    /// <param name="imputer">Fills the holes.</param>
    /// <param name="workspace">Scratch space.</param>
    public void Add(ScaledCurves block, Matrix features, OwnCurveImputer imputer, Workspace workspace)
    {
        Matrix values = GridValues.Weighted(imputer.Fill(block), workspace.Workers, workspace.Take(gridSize, block.Count));
        Add(block, features, values, workspace);
    }

    /// <summary>The same for any targets, with one column a curve, that are already scaled by the roots of the weights.</summary>
    public void Add(ScaledCurves block, Matrix features, Matrix values, Workspace workspace)
    {
        Workers workers = workspace.Workers;
        if (block.IsWeighted)
            features.ScaleRows(block.RootWeights);
        Matrix columns = features.Transpose(workers, workspace.Take(width, block.Count));
        Product.RowPairsOnto<AddProducts>(Gram, columns, columns, workers);
        Product.RowPairsOnto<AddProducts>(Cross, values, columns, workers);
        SquaredValues += values.Dot(values);
        ObservationCount += block.ObservationCount;
    }

    /// <summary>The sums that features F L⁻ᵀ would have given.</summary>
    public GridSums Whiten(Cholesky factor, Workers workers)
    {
        var whitened = new GridSums(width, gridSize) { SquaredValues = SquaredValues, ObservationCount = ObservationCount };
        whitened.Gram.Add(factor.Forward(factor.Forward(Gram.ToFull(), workers).Transpose(workers), workers));
        factor.Forward(Cross.CopyTo(whitened.Cross), workers);
        return whitened;
    }

    public void Merge(GridSums other)
    {
        Gram.Add(other.Gram);
        Cross.Add(other.Cross);
        SquaredValues += other.SquaredValues;
        ObservationCount += other.ObservationCount;
    }
}
