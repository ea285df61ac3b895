namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>The hyperparameters of one search.</summary>
internal sealed class ParameterSpace(KernelParameters[] kernels, Parameter[] others)
{
    /// <summary>Past this many, a scale for each dimension is too many to search while the kind is still being chosen.</summary>
    public const int ManyDimensions = 32;

    private readonly KernelParameters[] _kernels = kernels;

    public Parameter[] All { get; } = [.. kernels.SelectMany(kernel => kernel.All).Concat(others)];

    /// <summary>Without the per-dimension scales of kernels that have many.</summary>
    public Parameter[] Coarse =>
        [.. All.Except(_kernels.Where(kernel => kernel.Domain.Relevant.Length > ManyDimensions).SelectMany(kernel => kernel.PerDimension))];

    public bool IsLearned => _kernels.Any(kernel => kernel.IsLearned) || All.Any(parameter => parameter.IsLearned);

    /// <summary>Takes every value and choice of a space of the same shape, so that searches can branch and run side by side.</summary>
    public void CopyFrom(ParameterSpace other)
    {
        for (int i = 0; i < All.Length; i++)
            All[i].Position = other.All[i].Position;
        for (int i = 0; i < _kernels.Length; i++)
        {
            _kernels[i].Kind = other._kernels[i].Kind;
            _kernels[i].Units = other._kernels[i].Units;
        }
    }
}
