namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>
/// What a fit does of its own accord, and an <see cref="Ablation"/> can switch off. docs/mechanisms.md says what each one gains.
/// </summary>
internal enum Mechanism
{
    // The fit.

    // The calibration.

    /// <summary>The band widens for rows that are unlike any held-out row.</summary>
    UnseenVariance,

    // The screen for gross errors.
}
