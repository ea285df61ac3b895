using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>The misfit of one output in one experiment: its measurements, and the errors that the model expects there.</summary>
internal sealed class ResidualTerm
{
    // A covariance takes the square of this in memory.
    private const int MostPoints = 1000;

    // A covariance from n curves is believed in its leading n / 7 directions.
    private const int CurvesPerDirection = 7;

    // Held-out errors have a mean square of about 1 once they are weighted, if the weights are right.
    private const double MostSurprise = 3;

    // A covariance pools all held-out errors, while one curve's lie closer to the directions that its features move it in.
    private const double LeastCaution = 1.5;

    private readonly MeasuredCurve _thinned;
    private readonly CurveModel _model;
    private readonly ModelStack _stack;
    private readonly CurveBins _bins;
    private readonly double[] _measured;
    private readonly double[][] _components;
    private readonly int _trusted;

    public ResidualTerm(StudiedModel study, int experiment, Channel channel, MeasuredCurve curve, int start)
    {
        (Experiment, Channel, Curve) = (experiment, channel, curve);
        _thinned = curve.Select(Runs.Thin([.. Enumerable.Range(0, curve.Values.Length)], MostPoints));
        _model = channel.Model.At(_thinned.FlatPoints);
        _stack = new ModelStack([_model], study.Workers);
        _bins = new CurveBins(_thinned.Values.Length);
        _measured = _bins.Average(_thinned.Values);
        _components = Array.ConvertAll(_model.GetErrorComponents(), component => _bins.Average(component));
        _trusted = study.TrainingRuns.Length / CurvesPerDirection;
        Place = start..(start + Count);
        StatedNoise = _thinned.Deviations is { } given ? _bins.Noise([.. given.Select(own => own * own)]) : null;
        UnitNoise = _bins.Noise([.. _thinned.Values.Select(_ => 1.0)]);
    }

    public int Experiment { get; }

    public Channel Channel { get; }

    public MeasuredCurve Curve { get; }

    public int Count => _bins.Count;

    /// <summary>Where its differences lie among those of all the terms.</summary>
    public Range Place { get; }

    /// <summary>The variance of each bin's measurement, if it was given.</summary>
    public double[]? StatedNoise { get; }

    /// <summary>The same for values of variance 1.</summary>
    public double[] UnitNoise { get; }

    /// <summary>Each of the discrepancy's waves, in the bins.</summary>
    public double[][] Waves => field ??= [.. new DiscrepancyWaves(Channel.Model).At(_thinned.Points).Select(wave => _bins.Average(wave))];

    /// <summary>Writes predicted less measured into its place in each row's differences.</summary>
    public void Compare(double[][] rows, double[][] differences)
    {
        foreach ((double[] own, double[] all) in _stack.Map(rows, withVariance: false, (mean, _) => _bins.Average(mean)).Zip(differences))
            TensorPrimitives.Subtract(own, _measured, all.AsSpan(Place));
    }

    /// <summary>
    /// The weights of the errors that the model expects at a row. Its covariance follows the features, but leaves out the directions that
    /// are too small to matter to a band. Where those are all the noise there is, the held-out errors' own take its place.
    /// </summary>
    public ErrorWeights WeightsAt(double[] row)
    {
        Matrix<double> predicted = CovarianceAt(row);
        double caution = CautionAt(row);
        ErrorWeights weights = ErrorWeights.Of(predicted, _trusted, caution);
        double size = _components.Sum(component => TensorPrimitives.SumOfSquares<double>(component));
        if (size == 0)
            return weights;

        Matrix<double> factor = Math.Sqrt(predicted.Trace() / size) * Matrix<double>.Build.DenseOfRowArrays(_components);
        double[][] heldOut = factor.ToRowArrays();
        return heldOut.Sum(error => TensorPrimitives.SumOfSquares<double>(weights.Apply(error))) < MostSurprise * Count
            ? weights with { HeldOut = heldOut }
            : ErrorWeights.Of(factor.TransposeThisAndMultiply(factor), heldOut.Length, caution);
    }

    // A narrow band is right for the curve, but errors that look like a change of the features are common even there.
    private double CautionAt(double[] row)
    {
        CurveModel whole = Channel.Model;
        var variances = new double[whole.PointCount];
        whole.Predict(row, new double[whole.PointCount], variances);
        double ratio = Math.Pow(whole.HeldOutRmse ?? 0, 2) / variances.Average();
        return LeastCaution * (double.IsFinite(ratio) ? Math.Max(1, ratio) : 1);
    }

    // Unless its own noise is stated, a measurement is taken to be at least as noisy as the training curves.
    private Matrix<double> CovarianceAt(double[] row)
    {
        int count = _model.PointCount;
        var covariance = new double[count * count];
        (StatedNoise is null ? _model : _model.WithNoise(false)).PredictCovariance(row, covariance);
        for (int i = 0; StatedNoise is null && !_model.IncludeNoise && i < count; i++)
            covariance[(i * count) + i] += _model.NoiseVariance;
        return _bins.Covariance(covariance);
    }
}
