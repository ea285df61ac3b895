namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>
/// A positive hyperparameter: fixed as the user gave it, or searched in its logarithm within bounds, under a weak log-normal
/// prior.
/// </summary>
internal sealed class Parameter
{
    private readonly double? _given;

    /// <param name="given">The user's value, which may be zero, or null to learn it.</param>
    /// <param name="typical">The starting value and the prior's centre.</param>
    /// <param name="spread">The prior's standard deviation, in the logarithm.</param>
    /// <param name="lowest">The least value to try.</param>
    /// <param name="highest">The greatest value to try.</param>
    public Parameter(double? given, double typical, double spread, double lowest, double highest)
    {
        (_given, Spread) = (given, spread);
        (Center, Lowest, Highest) = (Math.Log(typical), Math.Log(lowest), Math.Log(highest));
        Log = Center;
    }

    public bool IsLearned => _given is null;

    public double Value => _given ?? Math.Exp(Log);

    public double Log { get; set; }

    /// <summary>The objective's derivative with respect to <see cref="Log"/>.</summary>
    public double Slope { get; set; }

    public double Center { get; }

    public double Spread { get; }

    public double Lowest { get; }

    public double Highest { get; }

    public static Parameter Fixed(double value) => new(value, 1, 1, 1, 1);

    /// <summary>Minus the log prior, whose slope is added to <see cref="Slope"/>.</summary>
    public double Penalize()
    {
        double distance = (Log - Center) / Spread;
        Slope += distance / Spread;
        return distance * distance / 2;
    }
}
