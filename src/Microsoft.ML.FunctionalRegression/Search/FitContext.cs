using System.Diagnostics;

namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>One fit's settings, threads and messages. Searches that run side by side share it.</summary>
internal sealed class FitContext(FitSettings settings, IReadOnlyList<string>? featureNames = null)
{
    private readonly List<string> _warnings = [];
    private readonly Lazy<Stopwatch> _tuningClock = new(Stopwatch.StartNew);

    public FitSettings Settings => settings;

    public CurveHyperparameters Given => settings.Given;

    /// <inheritdoc cref="ICurveSource.FeatureNames"/>
    public IReadOnlyList<string> FeatureNames => featureNames ?? [];

    public Workers Workers { get; } = new(settings.Threads, settings.Cancellation);

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>True outside an ablation. Ask last, where the answer changes something: a fit that asks is run again.</summary>
    public bool Uses(Mechanism mechanism) => settings.Ablation?.Allows(mechanism) ?? true;

    /// <summary>The clock starts at the first question, so that reading the data does not count.</summary>
    public bool MayTune()
    {
        Workers.ThrowIfCancelled();
        if (settings.TuningTimeBudget is not { } budget || _tuningClock.Value.Elapsed < budget)
            return true;

        Warn(
            $"Tuning stopped at its time budget of {budget.TotalSeconds:G3} s, with the best hyperparameters found by then.",
            "Another run may stop elsewhere."
        );
        return false;
    }

    public void AnnounceLowRank(long curveCount, int inducingCount) =>
        Info($"{curveCount} curves are too many for an exact fit, so it is low-rank, with {inducingCount} inducing inputs.");

    public void Info(FormattableString message) => settings.Log?.Info(FormattableString.Invariant(message));

    public void Warn(FormattableString message, string? advice = null)
    {
        string text = advice is null ? FormattableString.Invariant(message) : $"{FormattableString.Invariant(message)} {advice}";
        lock (_warnings)
        {
            if (_warnings.Contains(text))
                return;
            _warnings.Add(text);
        }

        settings.Log?.Warning(text);
    }

    public void Progress(string stage, double fraction)
    {
        Workers.ThrowIfCancelled();
        settings.Log?.Progress(stage, fraction);
    }

    public void WarnUnlessConverged(IterationResult result, string what)
    {
        if (result.Converged)
            return;

        Warn(
            $"{what} did not converge in {result.Iterations} iterations, so the fit is approximate.",
            "Raise the ridge, or MaximumIterations where the trainer has it."
        );
    }

    /// <summary>A final system that needed more jitter than rounding explains is no longer the one that was asked for.</summary>
    public void WarnOfJitter(Cholesky factor)
    {
        const double Noticeable = 1e-6;
        if (factor.Jitter > Noticeable)
            Warn($"A kernel matrix was singular, and its diagonal was raised by a share of {factor.Jitter:G2}.", "Raise the ridge.");
    }

    /// <summary>Logs the estimate of a large fit, and refuses one that cannot fit.</summary>
    public void Reserve(double bytes, string work, string remedy)
    {
        MemoryBudget.Require(bytes, work, remedy);
        if (bytes > 2e8)
            Info($"{work} needs about {MemoryBudget.Describe(bytes)} of memory.");
    }
}
