using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>
/// A kernel under search. Each scale is its dimension's unit × a factor for the kind × an overall multiplier × the dimension's
/// own multiplier, whose prior shrinks the scales toward each other.
/// </summary>
internal sealed class KernelParameters
{
    private readonly KernelKind? _givenKind;
    private readonly double[]? _givenScales;

    /// <param name="given">What the user set.</param>
    /// <param name="name">The option's name, for errors.</param>
    /// <param name="units">Each dimension's spread.</param>
    /// <param name="overall">The overall multiplier, if it is to be learned.</param>
    public KernelParameters(KernelOptions? given, string name, double[] units, Parameter overall)
    {
        (_givenKind, _givenScales, Units) = (given?.Kind, ScalesOf(given, name, units.Length), units);
        Kind = _givenKind ?? KernelKind.Matern32;
        Overall = _givenScales is null ? overall : Parameter.Fixed(1);
        PerDimension = _givenScales is null && units.Length > 1 ? [.. units.Select(_ => new Parameter(null, 1, 1, 1e-3, 1e4))] : [];
    }

    public KernelKind Kind { get; set; }

    public double[] Units { get; set; }

    public Parameter Overall { get; }

    public Parameter[] PerDimension { get; }

    public bool IsLearned => _givenKind is null || _givenScales is null;

    public IEnumerable<Parameter> All => PerDimension.Prepend(Overall);

    /// <summary>The kinds to try, the safest first.</summary>
    public KernelKind[] Kinds =>
        _givenKind is { } kind ? [kind] : [KernelKind.Matern32, KernelKind.Gaussian, KernelKind.Laplacian, KernelKind.Matern52];

    /// <summary>The user's scales, one a dimension, or null if there are none.</summary>
    public static double[]? ScalesOf(KernelOptions? given, string name, int dimension) =>
        given?.Scale.Count switch
        {
            null or 0 => null,
            1 => MatrixArithmetic.Repeat(given.Scale[0], dimension),
            int count when count == dimension => [.. given.Scale],
            int count => throw new ArgumentException(
                $"{name} has {count} scales, and the data have {dimension} dimensions there. Give one scale, or one for each dimension."
            ),
        };

    /// <summary>Each column's standard deviation, or 1 where it has none.</summary>
    public static double[] SpreadsOf(Matrix rows)
    {
        var moments = new Moments(rows.Columns);
        moments.Add(rows.ToRowMajor());
        return [.. moments.ToScaling().Factors.Select(factor => factor > 0 ? 1 / factor : 1)];
    }

    public void StartFrom(KernelParameters other)
    {
        foreach ((Parameter own, Parameter source) in All.Zip(other.All).Where(pair => pair.Second.IsLearned))
            own.Log = source.Log;
    }

    public Kernel ToKernel(double linearWeight = 0)
    {
        // The typical distance between rows grows with the dimension in the L1 norm, and with its root in the L2 norm.
        double common = Overall.Value * (Kind == KernelKind.Laplacian ? 1.5 * Units.Length : Math.Sqrt(Units.Length));
        return new Kernel(
            Kind,
            _givenScales ?? [.. Units.Select((unit, j) => unit * common * (PerDimension.Length > 0 ? PerDimension[j].Value : 1))],
            linearWeight
        );
    }

    /// <summary>Adds the slopes of Σ weights × kernel values.</summary>
    public void AddSlopes(Matrix x, Matrix centers, Matrix weights, Matrix scratch, Workers workers, double factor = 1)
    {
        if (_givenScales is not null)
            return;
        double[] slopes = ScaleGradient.Of(ToKernel(), x, centers, weights, scratch, workers);
        Overall.Slope += factor * slopes.Sum();
        for (int j = 0; j < PerDimension.Length; j++)
            PerDimension[j].Slope += factor * slopes[j];
    }
}
