using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// A forecast that is above zero where runs turn out well: a Gaussian process with a probit link, by expectation propagation (Rasmussen
/// and Williams, section 3.6). Runs mostly fail beyond some edge, so its kernel has a strong linear part.
/// </summary>
internal sealed class OutcomeForecast
{
    // Each sweep costs the cube of this.
    private const int MostOfEach = 120;
    private const int Sweeps = 5;

    // Variances of the latent function, whose noise is 1: the edge is sharp.
    private const double Smooth = 10;
    private const double Linear = 20;
    private const double Constant = 30;

    // As shares of the cube's diagonal. The one that best predicts each outcome from the others is taken.
    private static readonly double[] Lengths = [0.6, 0.3, 0.12];

    private readonly (double[] Row, bool IsGood)[] _runs;
    private readonly UnitScale _scale;
    private readonly CancellationToken _cancellation;
    private readonly double[][] _places;
    private readonly double _length;
    private readonly Cholesky _factor;
    private readonly double[] _weights;

    public OutcomeForecast((double[] Row, bool IsGood)[] runs, UnitScale scale, CancellationToken cancellation)
    {
        runs = [.. runs.GroupBy(run => run.IsGood).SelectMany(alike => Runs.Thin([.. alike], MostOfEach))];
        (_runs, _scale, _cancellation) = (runs, scale, cancellation);
        _places = [.. runs.Select(run => scale.Of(run.Row))];
        double[] signs = [.. runs.Select(run => run.IsGood ? 1.0 : -1)];
        Sites best = Lengths.Select(length => Propagate(length, signs)).MaxBy(sites => sites.Score)!;
        (_length, double[] precisions, double[] shifts, _) = best;
        _factor = Factors.Of(signs.Length, (i, j) => Kernel(_places[i], _places[j], _length) + (i == j ? 1 / precisions[i] : 0));
        _weights = _factor.Solve([.. shifts.Zip(precisions, (shift, precision) => shift / precision)]);
    }

    public OutcomeForecast WithFailure(double[] row) => new([.. _runs, (row, false)], _scale, _cancellation);

    public Belief[] At(double[][] rows)
    {
        double[][] places = Array.ConvertAll(rows, _scale.Of);
        Matrix kernels = Matrix.Create(rows.Length, _places.Length, (i, j) => Kernel(places[i], _places[j], _length));
        double[] means = Product.Apply(kernels, _weights);
        Matrix whitened = _factor.Forward(kernels, Workers.Serial);
        double[] explained = whitened.RowDots(whitened);
        double Variance(int i) => Math.Max(0, Kernel(places[i], places[i], _length) - explained[i]);
        return [.. means.Select((mean, i) => new Belief(mean, Math.Sqrt(1 + Variance(i))))];
    }

    private static double Kernel(double[] place, double[] other, double length) =>
        (Smooth * ScalarProcess.Matern(Math.Sqrt(5.0 / place.Length) * TensorPrimitives.Distance<double>(place, other) / length))
        + (Linear * ScalarProcess.Trend(place, other))
        + Constant;

    private Sites Propagate(double length, double[] signs)
    {
        double[][] covariance = [.. _places.Select(place => Array.ConvertAll(_places, other => Kernel(place, other, length)))];
        (double[] precisions, double[] shifts) = (new double[signs.Length], new double[signs.Length]);
        var scores = new double[signs.Length];
        for (int step = 0; step < Sweeps * signs.Length; step++)
        {
            _cancellation.ThrowIfCancellationRequested();
            int i = step % signs.Length;
            double[] row = [.. covariance[i]];

            // What the other runs say of this one, and then that with its own outcome.
            double variance = 1 / ((1 / row[i]) - precisions[i]);
            double mean = variance * ((TensorPrimitives.Dot<double>(row, shifts) / row[i]) - shifts[i]);
            double z = signs[i] * mean / Math.Sqrt(1 + variance);
            scores[i] = Chances.LogBetween(new Belief(z, 1), 0, double.PositiveInfinity);
            double hazard = Math.Exp(Normal.PDFLn(0, 1, z) - scores[i]);
            double settled = variance - (variance * variance * hazard * (z + hazard) / (1 + variance));
            double change = Math.Max((1 / settled) - (1 / variance), 1e-8) - precisions[i];
            precisions[i] += change;
            double moved = mean + (signs[i] * variance * hazard / Math.Sqrt(1 + variance));
            shifts[i] = (moved * ((1 / variance) + precisions[i])) - (mean / variance);
            for (int j = 0; j < row.Length; j++)
                TensorPrimitives.MultiplyAdd<double>(row, -row[j] * change / (1 + (change * row[i])), covariance[j], covariance[j]);
        }

        return new(length, precisions, shifts, scores.Sum());
    }

    /// <summary>Each outcome's normal stand-in, as a precision and a precision times a mean.</summary>
    private sealed record Sites(double Length, double[] Precisions, double[] Shifts, double Score);
}
