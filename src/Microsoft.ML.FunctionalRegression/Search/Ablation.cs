namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>Switches mechanisms off in one fit, and notes which it asked for. Only benchmarks and tests make one.</summary>
internal sealed class Ablation(params Mechanism[] off)
{
    private readonly HashSet<Mechanism> _consulted = [];

    /// <summary>Switching off any other would change nothing.</summary>
    public IReadOnlySet<Mechanism> Consulted => _consulted;

    /// <summary>Those that were consulted before the calibration began, and so may change the mean.</summary>
    public Mechanism[] ConsultedForMean { get; private set; } = [];

    /// <summary>Calibrates the same mean again under another ablation, which spares a fit.</summary>
    public Func<Ablation, Uncertainty>? Recalibrate { get; private set; }

    public bool Allows(Mechanism mechanism)
    {
        lock (_consulted)
            _consulted.Add(mechanism);
        return !off.Contains(mechanism);
    }

    public void BeginCalibration(Func<Ablation, Uncertainty> calibrate) => (ConsultedForMean, Recalibrate) = ([.. _consulted], calibrate);
}
