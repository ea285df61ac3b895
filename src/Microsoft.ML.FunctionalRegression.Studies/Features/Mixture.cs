using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>
/// Features with a fixed sum. Exponential quantiles, scaled to the sum, are uniform over the mixtures. Where those pass an upper limit,
/// each part's distribution is cut to its own range instead, and their common rate is the one that gives the sum.
/// </summary>
internal sealed class Mixture
{
    // A share of exactly 0 or 1 would stay at its limit whatever the rate, and could put the sum out of reach.
    private const double Inset = 1e-9;
    private const double Rounding = 1e-9;

    // The rate is the hyperbolic sine of what is searched for, so this reaches 1e17 either way.
    private const double SearchReach = 40;

    private readonly FeatureLimits[] _limits;
    private readonly double _total;
    private readonly double _spare;

    public Mixture(LinearConstraint sum, FeatureLimits[] limits)
    {
        Parts = sum.Parts;
        _limits = [.. Parts.Select(part => limits[part].Continuous() with { IsLogarithmic = false })];
        double least = _limits.Sum(limit => limit.Low);
        double most = _limits.Sum(limit => limit.High);
        double slack = Rounding * Math.Max(Math.Abs(least), Math.Abs(most));
        if (sum.Bound < least - slack || sum.Bound > most + slack)
        {
            throw new ArgumentException(
                $"{Wording.List(_limits.Select(limit => limit.Feature.Name))} cannot add up to {sum.Bound}: within their ranges "
                    + $"the sum is from {Wording.Number(least)} to {Wording.Number(most)}."
            );
        }

        _total = sum.Bound;
        _spare = sum.Bound - least;
    }

    public int[] Parts { get; }

    public void Fill(double[] shares, double[] run)
    {
        double room = _limits.Sum(limit => limit.High - limit.Low);
        if (room == 0)
            return;

        double[] amounts = Array.ConvertAll(Parts, part => -Math.Log(1 - Math.Clamp(shares[part], Inset, 1 - Inset)));
        double scale = Math.Max(0, _spare) / amounts.Where((_, i) => _limits[i].Varies).Sum();
        foreach ((int i, FeatureLimits own) in _limits.Index())
            run[Parts[i]] = own.Low + (own.Varies ? scale * amounts[i] : 0);
        if (_limits.Index().All(own => run[Parts[own.Index]] <= own.Item.High))
            return;

        double Excess(double search)
        {
            double total = 0;
            for (int i = 0; i < Parts.Length; i++)
            {
                double width = _limits[i].High - _limits[i].Low;
                double share = Quantile(Math.Clamp(shares[Parts[i]], Inset, 1 - Inset), Math.Sinh(search) * width / room);
                run[Parts[i]] = _limits[i].At(share);
                total += share * width;
            }

            return (total - _spare) / room;
        }

        // With no change of sign, only the limits themselves give the sum.
        Excess(
            Excess(SearchReach) >= 0 ? SearchReach
            : Excess(-SearchReach) <= 0 ? -SearchReach
            : Bisection.FindRoot(Excess, -SearchReach, SearchReach, accuracy: 1e-13)
        );

        // Quantiles near their limits lose digits, so what is missing goes to the first parts that have room.
        for (int i = 0; i < Parts.Length; i++)
            run[Parts[i]] = Math.Clamp(run[Parts[i]] + (_total - Parts.Sum(part => run[part])), _limits[i].Low, _limits[i].High);
    }

    private static double Quantile(double share, double rate) =>
        rate < 0 ? 1 - Quantile(1 - share, -rate)
        : rate == 0 ? share
        : -SpecialFunctions.Log1p(share * SpecialFunctions.Expm1(-rate)) / rate;
}
