using System.Diagnostics;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>One fit's settings, threads and messages.</summary>
internal sealed class FitContext(FitSettings settings)
{
    private readonly List<string> _warnings = [];
    private readonly Stopwatch _tuningClock = new();

    public FitSettings Settings => settings;

    public CurveHyperparameters Given => settings.Given;

    public Workers Workers { get; } = new(settings.Threads, settings.Cancellation);

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The clock starts at the first question, so that reading the data does not count.</summary>
    public bool MayTune()
    {
        Workers.ThrowIfCancelled();
        _tuningClock.Start();
        if (settings.TuningTimeBudget is not { } budget || _tuningClock.Elapsed < budget)
            return true;
        Warn(
            $"Tuning stopped at its time budget of {budget.TotalSeconds:G3} s, with the best hyperparameters found by then. Another run may stop elsewhere."
        );
        return false;
    }

    /// <summary>Calibration needs held-out errors, and a model that learned anything reports them.</summary>
    public bool NeedsHeldOut(bool isLearned) => isLearned || settings.Uncertainty.Kind == UncertaintyKind.Calibrated;

    public void AnnounceLowRank(long curveCount, int inducingCount) =>
        Info(
            $"{curveCount} curves are too many for an exact fit, so it is low-rank, with {inducingCount} inducing inputs. Set InducingCount to choose another number."
        );

    public void Info(FormattableString message) => settings.Log?.Info(FormattableString.Invariant(message));

    public void Warn(FormattableString message)
    {
        string text = FormattableString.Invariant(message);
        if (_warnings.Contains(text))
            return;
        _warnings.Add(text);
        settings.Log?.Warning(text);
    }

    public void Progress(string stage, double fraction)
    {
        Workers.ThrowIfCancelled();
        settings.Log?.Progress(stage, fraction);
    }

    public void WarnUnlessConverged(IterationResult result, string what)
    {
        if (!result.Converged)
            Warn(
                $"{what} did not converge in {result.Iterations} iterations, so the fit is approximate. Raise the ridge, or MaximumIterations where the trainer has it."
            );
    }

    /// <summary>Logs the estimate of a large fit, and refuses one that cannot fit.</summary>
    public void Reserve(double bytes, string work, string remedy)
    {
        MemoryBudget.Require(bytes, work, remedy);
        if (bytes > 2e8)
            Info($"{work} needs about {MemoryBudget.Describe(bytes)} of memory.");
    }
}
