namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>
/// A monotone map of one input's training range onto itself. With s the share of the way through the range, it is
/// log(1 + (eᵃ − 1) s) / a. An <paramref name="Amount"/> a of zero changes nothing, log(high / low) gives the logarithm of a positive
/// input, and a negative one stretches the high end. Outside the range the map goes on straight.
/// </summary>
internal readonly record struct Bend(double Low, double High, double Amount)
{
    /// <summary>Enough for the logarithm of thirteen decades, beyond which the low end is lost in rounding.</summary>
    public const double Largest = 30;

    /// <summary>Below this the formula cancels, and its series takes over.</summary>
    public const double Slight = 1e-4;

    private readonly double _growth = Math.Exp(Amount);

    public Bend By(double amount) => new(Low, High, amount);

    public double Apply(double value)
    {
        if (!(High > Low))
            return value;

        double share = (value - Low) / (High - Low);
        double inside = Math.Clamp(share, 0, 1);
        double steepness = Math.Abs(Amount) < Slight ? 1 : (_growth - 1) / Amount / Stretch(inside);
        return Low + (High - Low) * (Inside(inside) + steepness * (share - inside));
    }

    /// <summary>The inverse of <see cref="Apply"/>, within the range.</summary>
    public double Undo(double bent) =>
        Math.Abs(Amount) < Slight || !(High > Low)
            ? bent
            : Low + (High - Low) * (Math.Exp(Amount * (bent - Low) / (High - Low)) - 1) / (_growth - 1);

    /// <summary>The derivative by <see cref="Amount"/>, within the range.</summary>
    public double Derivative(double value)
    {
        if (!(High > Low))
            return 0;

        double share = Math.Clamp((value - Low) / (High - Low), 0, 1);
        double ofShare = Math.Abs(Amount) < Slight ? share * (1 - share) / 2 : (_growth * share / Stretch(share) - Inside(share)) / Amount;
        return (High - Low) * ofShare;
    }

    private double Stretch(double share) => 1 - share + _growth * share;

    private double Inside(double share) =>
        Math.Abs(Amount) < Slight ? share + Amount * share * (1 - share) / 2 : Math.Log(Stretch(share)) / Amount;
}
