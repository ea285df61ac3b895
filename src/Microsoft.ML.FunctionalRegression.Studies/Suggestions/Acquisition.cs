namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// The merit of making a run: how far it is expected to beat the best run that meets the requirements, times its chance of meeting them
/// and of not failing. With nothing to raise or lower, it is that chance alone.
/// </summary>
internal sealed class Acquisition
{
    private static readonly double LogEven = Math.Log(0.5);

    private readonly Forecast? _aim;
    private readonly double _sign;
    private readonly Conditions _conditions;
    private readonly Forecast[] _forecasts;
    private double _best;

    /// <param name="aim">The number to improve.</param>
    /// <param name="sign">1 to raise it, and −1 to lower it.</param>
    /// <param name="conditions">What a run must do to count.</param>
    /// <param name="made">The runs so far.</param>
    public Acquisition(Forecast? aim, double sign, Conditions conditions, double[][] made)
    {
        (_aim, _sign, _conditions) = (aim, sign, conditions);
        _forecasts = [.. conditions.Requirements.Select(own => own.Forecast).Append(aim).OfType<Forecast>().Distinct()];

        // Until some run meets the requirements, any that does is an improvement.
        double[] scores = aim is null ? [] : [.. aim.At(made).Select(belief => sign * belief.Mean)];
        double[] chances = conditions.LogChancesOfMeeting(made);
        IEnumerable<double> counted = scores.Where((_, run) => chances[run] > LogEven);
        _best = counted.Where(double.IsFinite).DefaultIfEmpty(scores.Where(double.IsFinite).DefaultIfEmpty().Min()).Max();
    }

    /// <summary>Whether <see cref="Expect"/> changes any merit.</summary>
    public bool Learns => _conditions.KnowsFailures || _forecasts.Any(forecast => forecast.Learns);

    public double[] LogMerits(double[][] rows)
    {
        double[] merits = _conditions.LogChances(rows);
        bool isRequired = _conditions.Requirements.Any(own => own.Forecast == _aim);
        foreach ((int i, Belief belief) in (_aim?.At(rows) ?? []).Index())
            merits[i] += Chances.LogImprovement((_sign * belief.Mean) - _best, belief.Deviation) + (isRequired ? 0 : belief.LogExists);
        return merits;
    }

    /// <summary>Takes it that a run comes out as expected, so that the next is chosen for what it adds to that one.</summary>
    public void Expect(double[] row)
    {
        if (_aim is { Learns: true } && _conditions.LogChances([row])[0] > LogEven)
            _best = Math.Max(_best, _sign * _aim.At([row])[0].Mean);
        foreach (Forecast forecast in _forecasts)
            forecast.Expect(row);
        _conditions.Expect(row);
    }

    /// <summary>Leaves the forecasts with only what was measured.</summary>
    public void Forget()
    {
        Array.ForEach(_forecasts, forecast => forecast.Forget());
        _conditions.Forget();
    }
}
