namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>
/// Runs pieces of work one after another, each while the caller prepares the next. Disabled, it runs them on the caller's thread.
/// </summary>
internal sealed class Overlap(bool enabled) : IDisposable
{
    private Task _running = Task.CompletedTask;

    public void Start(Action work)
    {
        Finish();
        if (enabled)
            _running = Task.Run(work);
        else
            work();
    }

    /// <summary>Waits for the work under way, and throws what it threw.</summary>
    public void Finish() => _running.GetAwaiter().GetResult();

    // If the caller has failed, its own exception is the one to report.
    public void Dispose() => _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
