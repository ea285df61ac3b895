using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>A kernel with its centres: one function k(·, centre) for each.</summary>
internal sealed class KernelBasis
{
    private readonly double[]? _reciprocalScales;
    private readonly double _distanceFactor = 1;
    private readonly Matrix _scaledCenters;

    public KernelBasis(Kernel kernel, Matrix centers)
    {
        (Kernel, Centers, _scaledCenters) = (kernel, centers, centers);

        // One scale is applied to the distances, which saves a copy of the centres.
        if (kernel.IsIsotropic)
            _distanceFactor = Math.Min(1e300, Math.Pow(kernel.Scales[0], kernel.Kind == KernelKind.Laplacian ? -1 : -2));
        else
            _scaledCenters = centers.Clone().ScaleColumns(_reciprocalScales = [.. kernel.Scales.Select(scale => 1 / scale)]);
    }

    public Kernel Kernel { get; }

    public Matrix Centers { get; }

    public int Count => Centers.Rows;

    private double LinearFactor => Kernel.LinearWeight / Centers.Columns;

    /// <summary>The centres against each other, as a lower matrix.</summary>
    public Matrix Gram(Workers workers, Matrix? reuse = null) =>
        Finish(Kernel.Distances(reuse ?? NewGram(), _scaledCenters, _scaledCenters, workers), workers);

    /// <summary>This Gram matrix and that of another kernel on the same centres, sharing their distances where they can.</summary>
    public (Matrix Own, Matrix Other) GramWith(KernelBasis other, Workers workers)
    {
        if (
            !_scaledCenters.IsSameViewAs(other._scaledCenters)
            || (Kernel.Kind == KernelKind.Laplacian) != (other.Kernel.Kind == KernelKind.Laplacian)
        )
            return (Gram(workers), other.Gram(workers));
        Matrix distances = Kernel.Distances(NewGram(), Centers, Centers, workers);
        Matrix second = other.Finish(distances, workers, NewGram());
        return (Finish(distances, workers), second);
    }

    /// <summary>Each row of x against each centre.</summary>
    public Matrix Evaluate(Matrix x, Matrix destination, Workspace workspace)
    {
        Matrix scaled = _reciprocalScales is null ? x : workspace.Copy(x).ScaleColumns(_reciprocalScales);
        Kernel.Distances(destination, scaled, _scaledCenters, workspace.Workers);
        if (x.IsVector)
            KernelShape.Values(Kernel, _distanceFactor, destination.Strip(0), destination.Strip(0));
        else
            ApplyShape(destination, destination, workspace.Workers);
        return Kernel.LinearWeight == 0
            ? destination
            : Product.Onto<AddProducts>(destination, workspace.Copy(x).Scale(LinearFactor), Centers, workspace.Workers);
    }

    /// <summary>k(x, x) for each row of x.</summary>
    public void SelfValues(Matrix x, Span<double> destination)
    {
        x.RowDots(x, destination);
        for (int row = 0; row < x.Rows; row++)
            destination[row] = 1 + LinearFactor * destination[row];
    }

    /// <summary>This basis with the given share of its Gram matrix's entries cut to zero, by the paper's rule.</summary>
    public KernelBasis Truncate(double share, Workers workers)
    {
        long index = (long)Math.Floor((double)Count * Count * share - 1);
        if (index < 0)
            return this;

        // The whole matrix, sorted, is each entry below the diagonal twice and then the diagonal's ones.
        Matrix gram = Gram(workers);
        double[] below = [.. Enumerable.Range(0, Count).SelectMany(i => Enumerable.Range(0, i).Select(j => gram[i, j]))];
        Array.Sort(below);
        return new KernelBasis(Kernel with { Threshold = index / 2 < below.Length ? below[index / 2] : 1 }, Centers);
    }

    private Matrix NewGram()
    {
        MemoryBudget.Require(
            Matrix.LowerBytes(Count),
            $"A kernel matrix over {Count} rows",
            "Train with InducingCount set to a few thousand."
        );
        return Matrix.Uninitialized(Count, Count, lower: true);
    }

    private Matrix Finish(Matrix distances, Workers workers, Matrix? destination = null)
    {
        Matrix gram = destination ?? distances;
        ApplyShape(distances, gram, workers);
        return Kernel.LinearWeight == 0 ? gram : Product.Onto<AddProducts>(gram, Centers.Clone().Scale(LinearFactor), Centers, workers);
    }

    private void ApplyShape(Matrix distances, Matrix destination, Workers workers) =>
        workers.For(distances.StripCount, 50.0 * distances.Rows * distances.Columns, strip =>
            KernelShape.Values(Kernel, _distanceFactor, distances.Strip(strip), destination.Strip(strip))
        );
}
