namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>What a run must do to count: meet the requirements, and not fail. They are taken to be independent.</summary>
/// <param name="requirements">Each with the forecast of its quantity.</param>
/// <param name="success">Above zero where runs work. Null if none has failed.</param>
internal sealed class Conditions((Requirement Bounds, Forecast Forecast)[] requirements, Forecast? success)
{
    public (Requirement Bounds, Forecast Forecast)[] Requirements => requirements;

    public bool KnowsFailures => success is not null;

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
        success?.At(rows).Select(belief => Chances.LogBetween(belief, 0, double.PositiveInfinity)).ToArray() ?? new double[rows.Length];

    public double[] LogChances(double[][] rows) =>
        [.. LogChancesOfMeeting(rows).Zip(LogChancesOfWorking(rows), (one, other) => one + other)];
}
