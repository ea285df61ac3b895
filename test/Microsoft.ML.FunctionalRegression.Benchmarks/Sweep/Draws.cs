using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Random numbers by name and place, so that one more run, feature or point leaves all the others as they were.</summary>
internal readonly record struct Draws(ulong State)
{
    public Draws For(string purpose) => purpose.Aggregate(this, (draws, letter) => draws.For(letter));

    // One step of SplitMix64.
    public Draws For(int place)
    {
        ulong state = State + 0x9E3779B97F4A7C15 * (ulong)(place + 1L);
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
        return new Draws(state ^ (state >> 31));
    }

    public double Uniform(int row = 0, int column = 0) => ((For(row).For(column).State >> 11) + 0.5) / (1UL << 53);

    public double Gaussian(int row, int column) => Normal.InvCDF(0, 1, Uniform(row, column));

    public T Pick<T>(params T[] choices) => choices[(int)(Uniform() * choices.Length)];

    public int[] Shuffled(int count)
    {
        Draws draws = this;
        return [.. Enumerable.Range(0, count).OrderBy(index => draws.Uniform(index))];
    }
}
