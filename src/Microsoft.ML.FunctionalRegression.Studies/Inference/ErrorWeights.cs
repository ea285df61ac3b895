using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>Turns the difference between a predicted and a measured curve into independent errors of unit variance.</summary>
/// <param name="Rows">One row for each independent error.</param>
/// <param name="ModelErrorCount">How many of them are the model's own error, which changes with the features, rather than noise.</param>
internal sealed record ErrorWeights(double[][] Rows, double ModelErrorCount)
{
    // No point, and no direction, is believed to be this many times more certain than the typical one.
    private const double LeastDeviation = 0.03;
    private const double LeastEigenvalue = 1e-8;

    /// <summary>The components of held-out errors, in the label's units, if the weights were not made from them.</summary>
    public double[][] HeldOut { get; init; } = [];

    /// <summary>The covariance that the weights stand for is this times its transpose. Only <see cref="Of"/> sets it.</summary>
    private double[][] Root { get; init; } = [];

    /// <param name="covariance">An estimate, which is too small in its lesser directions.</param>
    /// <param name="trusted">How many directions are believed. The others are raised to the last of these.</param>
    /// <param name="caution">Multiplies the variance of the model's own error, which is all that lies above that level.</param>
    public static ErrorWeights Of(Matrix<double> covariance, int trusted, double caution)
    {
        int count = covariance.RowCount;
        double least = Math.Max(LeastDeviation * Math.Sqrt(covariance.Trace() / count), 1e-150);
        double[] deviations = [.. covariance.Diagonal().Select(variance => Math.Max(Math.Sqrt(Math.Max(variance, 0)), least))];
        Evd<double> spectrum = covariance
            .MapIndexed((i, j, value) => i == j ? 1 : value / deviations[i] / deviations[j], Zeros.Include)
            .Evd(Symmetricity.Symmetric);

        double[] variances = [.. spectrum.EigenValues.Select(value => value.Real)];
        double floor = Math.Max(variances.OrderDescending().ElementAt(Math.Clamp(trusted, 1, count) - 1), LeastEigenvalue);
        double[] modelErrors = Array.ConvertAll(variances, variance => Math.Max(0, variance - floor));
        double[] sizes = Array.ConvertAll(modelErrors, error => Math.Sqrt(Math.Max(floor + (caution * error), caution * LeastEigenvalue)));
        double[] Row(double size, int direction) => [.. deviations.Select((own, i) => spectrum.EigenVectors[i, direction] / own / size)];
        return new ErrorWeights([.. sizes.Select(Row)], modelErrors.Sum(error => error / (error + floor)))
        {
            Root = [.. deviations.Select((own, i) => sizes.Select((size, k) => own * spectrum.EigenVectors[i, k] * size).ToArray())],
        };
    }

    /// <summary>The covariance of the model's errors, as it is believed.</summary>
    public double[][] Covariance() => [.. Root.Select(row => Array.ConvertAll(Root, other => TensorPrimitives.Dot<double>(row, other)))];

    /// <summary>The weights of the model's errors and further ones together.</summary>
    public ErrorWeights Plus(Func<int, int, double> covariance)
    {
        double[][] own = Covariance();
        Cholesky factor = Factors.Of(own.Length, (i, j) => own[i][j] + covariance(i, j));
        Matrix weights = factor.Forward(Matrix.Create(own.Length, own.Length, (i, j) => i == j ? 1 : 0), Workers.Serial).Transpose();
        Matrix models = Product.TimesTransposed(weights, Matrix.FromRows(Root).Transpose(), Workers.Serial);
        return new ErrorWeights(weights.ToRows(), Math.Min(ModelErrorCount, models.Dot(models))) { HeldOut = HeldOut };
    }

    public void Apply(ReadOnlySpan<double> difference, Span<double> errors)
    {
        for (int i = 0; i < Rows.Length; i++)
            errors[i] = TensorPrimitives.Dot(Rows[i], difference);
    }

    public double[] Apply(double[] difference) => Array.ConvertAll(Rows, row => TensorPrimitives.Dot<double>(row, difference));
}
