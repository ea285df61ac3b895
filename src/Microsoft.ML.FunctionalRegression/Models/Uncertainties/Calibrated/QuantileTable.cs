using System.Numerics;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// A distribution as Q(z): the value that is as likely to be exceeded as z is by a standard normal number. It is kept at evenly
/// spaced z, and is straight between and beyond them. In format 2 it can lie a share of the way from one stored table to another.
/// </summary>
internal readonly record struct QuantileTable(double[] First, double[] Second, double Share)
{
    /// <summary>A multiple of every vector width. The outer entries are exceeded once in 19,000 times.</summary>
    public const int Length = 32;

    public const double Step = 0.25;

    /// <summary>A simultaneous band is a multiple of the quantiles at this z and its negative, and so is as skewed as the tails.</summary>
    public const double TailScore = 2.5;

    public QuantileTable(double[] values)
        : this(values, values, 0) { }

    /// <summary>The z of each entry.</summary>
    public static double[] Scores { get; } = [.. Enumerable.Range(0, Length).Select(k => (k - (Length - 1) / 2.0) * Step)];

    /// <summary>The chance of each entry: sums with these weights are expectations.</summary>
    public static double[] Weights { get; } = NormalWeights();

    public double this[int entry] => First[entry] + Share * (Second[entry] - First[entry]);

    /// <summary>How far the tails reach. At least one scale, so that some multiple of it holds any error.</summary>
    public (double Below, double Above) Tails => (Math.Max(1, -At(-TailScore)), Math.Max(1, At(TailScore)));

    public static double[] ReadValues(ModelReader reader)
    {
        double[] values = reader.ReadFinite(Length);
        reader.Require(values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second), "a table is out of order");
        return values;
    }

    public double At(double score)
    {
        double place = (score - Scores[0]) / Step;
        int entry = Math.Clamp((int)place, 0, Length - 2);
        return this[entry] + (place - entry) * (this[entry + 1] - this[entry]);
    }

    /// <summary>The inverse of <see cref="At"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ScoreOf(double value)
    {
        int low = 0;
        int high = Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            if (this[middle] <= value)
                low = middle;
            else
                high = middle;
        }

        return Scores[low] + Step * (value - this[low]) / Math.Max(this[high] - this[low], double.Epsilon);
    }

    /// <summary>The expected square of scale × Q, once that is kept between two limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MeanSquare(double scale, double lowest, double highest)
    {
        Vector<double> sums = Vector<double>.Zero;
        for (int k = 0; k < Length; k += Vector<double>.Count)
        {
            var first = new Vector<double>(First, k);
            Vector<double> values = scale * (first + Share * (new Vector<double>(Second, k) - first));
            values = Vector.ClampNative(values, new Vector<double>(lowest), new Vector<double>(highest));
            sums += new Vector<double>(Weights, k) * values * values;
        }

        return Vector.Sum(sums);
    }

    private static double[] NormalWeights()
    {
        double[] densities = Array.ConvertAll(Scores, score => Math.Exp(-score * score / 2));
        double total = densities.Sum();
        return Array.ConvertAll(densities, density => density / total);
    }
}
