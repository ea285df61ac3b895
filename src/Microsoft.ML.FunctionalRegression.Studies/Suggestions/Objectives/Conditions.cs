namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>What a run must do to count: meet the requirements, and not fail. They are taken to be independent.</summary>
/// <param name="requirements">Each with the forecast of its quantity.</param>
/// <param name="success">Above zero where runs work. Null if none has failed.</param>
internal sealed class Conditions((Requirement Bounds, Forecast Forecast)[] requirements, OutcomeForecast? success)
{
    // Once little is left to gain, long shots would fill every batch. So a chance is raised to this further power where it is below its
    // limit. That is higher for working, since a run that fails teaches nothing of the aim.
    private const double Aversion = 8;
    private const double LeastToMeet = 0.05;
    private const double LeastToWork = 0.5;

    // A run of the batch that is less sure to work than this counts as failed, so that the rest do not all probe the same edge.
    private const double Safe = 0.8;

    private readonly OutcomeForecast? _success = success;
    private OutcomeForecast? _expected = success;

    public (Requirement Bounds, Forecast Forecast)[] Requirements => requirements;

    public bool KnowsFailures => _success is not null;

    public double[] LogChancesOfMeeting(double[][] rows)
    {
        var sums = new double[rows.Length];
        foreach ((Requirement bounds, Forecast forecast) in requirements)
        {
            foreach ((int i, Belief belief) in forecast.At(rows).Index())
                sums[i] += Chances.LogBetween(belief, forecast.ToScale(bounds.Low), forecast.ToScale(bounds.High));
        }

        return sums;
    }

    public double[] LogChancesOfWorking(double[][] rows) =>
        _expected?.At(rows).Select(belief => Chances.LogBetween(belief, 0, double.PositiveInfinity)).ToArray() ?? new double[rows.Length];

    public void Expect(double[] row) =>
        _expected = LogChancesOfWorking([row])[0] < Math.Log(Safe) ? _expected?.WithFailure(row) : _expected;

    public void Forget() => _expected = _success;

    /// <summary>What a run's merit is weighed by.</summary>
    public double[] LogChances(double[][] rows)
    {
        static double Averse(double logChance, double limit) => logChance + (Aversion * Math.Min(0, logChance - Math.Log(limit)));
        static double Weigh(double meets, double works) => Averse(meets, LeastToMeet) + Averse(works, LeastToWork);
        return [.. LogChancesOfMeeting(rows).Zip(LogChancesOfWorking(rows), Weigh)];
    }
}
