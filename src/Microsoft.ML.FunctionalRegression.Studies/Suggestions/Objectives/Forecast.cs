namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>A normal belief about one number of one run, on its forecast's own scale.</summary>
/// <param name="Mean">The expected value.</param>
/// <param name="Deviation">Its standard deviation, without the noise of measuring it.</param>
/// <param name="LogExists">The logarithm of the chance that the run has such a number at all.</param>
internal readonly record struct Belief(double Mean, double Deviation, double LogExists = 0);

/// <summary>What is believed of one number, such as a quantity or the nearness to a target, for any row of the model's features.</summary>
internal abstract class Forecast
{
    /// <summary>Whether beliefs are about the number's logarithm.</summary>
    public bool IsLogarithmic { get; protected init; }

    /// <summary>Whether <see cref="Expect"/> changes any belief.</summary>
    public virtual bool Learns => false;

    public abstract Belief[] At(double[][] rows);

    /// <summary>Takes it that a run will be made, and will come out as expected.</summary>
    public virtual void Expect(double[] row) { }

    /// <summary>Undoes every <see cref="Expect"/>.</summary>
    public virtual void Forget() { }

    public double ToScale(double value) => IsLogarithmic ? Math.Log(Math.Max(0, value)) : value;

    public double FromScale(double value) => IsLogarithmic ? Math.Exp(value) : value;
}
