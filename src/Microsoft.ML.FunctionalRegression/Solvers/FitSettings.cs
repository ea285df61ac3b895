using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>Everything a fit is told besides its data. Ranges are checked by the trainers; lengths, by the fit.</summary>
internal sealed record FitSettings
{
    public required CurveModelKind Kind { get; init; }

    /// <summary>Those that are null are learned.</summary>
    public CurveHyperparameters Given { get; init; } = new();

    public UncertaintySettings Uncertainty { get; init; } = new();

    /// <summary>α of the noise variance's inverse-gamma prior.</summary>
    public double NoisePriorShape { get; init; } = 1;

    /// <summary>β of the noise variance's inverse-gamma prior.</summary>
    public double NoisePriorScale { get; init; } = 1;

    public int? InducingCount { get; init; }

    public SparseSolverKind Solver { get; init; }

    /// <summary>
    /// The most curves that are held in memory and fitted exactly, unless InducingCount asks for more. Fewer on a small machine.
    /// </summary>
    public int ExactCurves { get; init; } = (int)Math.Min(16_000, Math.Sqrt(0.6 * MemoryBudget.Available / (2 * sizeof(double))));

    /// <summary>The most observations that KRSFD's exact solver takes unasked.</summary>
    public int ExactObservations { get; init; } = (int)Math.Min(12_000, Math.Sqrt(0.6 * MemoryBudget.Available / sizeof(double)));

    public int MaximumIterations { get; init; } = 2000;

    public int? Threads { get; init; }

    public TimeSpan? TuningTimeBudget { get; init; }

    public IFitLog? Log { get; init; }

    public CancellationToken Cancellation { get; init; }
}
