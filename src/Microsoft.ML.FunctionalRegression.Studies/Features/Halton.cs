using MathNet.Numerics;
using MathNet.Numerics.Random;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>
/// Quasi-random positions: a Halton sequence whose digits are permuted at random, which removes its correlations in many
/// dimensions (Owen, "A randomized Halton algorithm in R", 2017).
/// </summary>
internal sealed class Halton
{
    private const double Resolution = 1e9;

    // Later axes have radices too large to be even in any sample that is drawn, and are plainly random.
    private const int MostAxes = 128;

    // For each axis and digit, what each value of the digit is replaced by.
    private readonly int[][][] _permutations;
    private readonly int _laterAxes;
    private readonly Random _random;
    private int _next;

    public Halton(int dimension, Random random)
    {
        _random = random;
        _laterAxes = Math.Max(0, dimension - MostAxes);
        _permutations =
        [
            .. Primes()
                .Take(dimension - _laterAxes)
                .Select(radix =>
                    Enumerable
                        .Range(0, (int)Math.Ceiling(Math.Log(Resolution, radix)))
                        .Select(_ => Combinatorics.GeneratePermutation(radix, random))
                        .ToArray()
                ),
        ];
    }

    public double[][] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => At(_next++))];

    private static IEnumerable<int> Primes() =>
        Enumerable.Range(2, int.MaxValue - 2).Where(n => Enumerable.Range(2, (int)Math.Sqrt(n) - 1).All(divisor => n % divisor != 0));

    private static double Coordinate(int[][] digits, int index)
    {
        double value = 0;
        double unit = 1;
        foreach (int[] permutation in digits)
        {
            (index, int digit) = Math.DivRem(index, permutation.Length);
            unit /= permutation.Length;
            value += permutation[digit] * unit;
        }

        return value + (unit / 2);
    }

    private double[] At(int index) =>
        [.. _permutations.Select(digits => Coordinate(digits, index)), .. _random.NextDoubles(_laterAxes)];
}
