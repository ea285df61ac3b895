using Microsoft.ML.FunctionalRegression.Search;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Ablations;

/// <summary>How one data set fared. The error is from the truth where that is known, and else from the measurements.</summary>
internal sealed record Figures(double Error, double IntervalScore, double Coverage)
{
    /// <summary>The error over the plain process's, as the sweep's rule counts it. Zero for a real set.</summary>
    public double Ratio { get; init; }

    /// <summary>The largest prediction over the largest true value. Zero for a real set.</summary>
    public double Largest { get; init; }

    public int SetAside { get; init; }

    public Mechanism[] Consulted { get; init; } = [];

    public Mechanism[] ConsultedForMean { get; init; } = [];
}
