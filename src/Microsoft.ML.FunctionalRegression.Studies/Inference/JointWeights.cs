using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>
/// Turns the differences of all the terms into independent errors of unit variance. Each term's covariance is the sum of the model's, the
/// measurement's and its own discrepancy's. A discrepancy that experiments share then shrinks the few directions that it lies in.
/// </summary>
internal sealed class JointWeights
{
    private const double Negligible = 1e-3;

    private readonly ResidualTerm[] _terms;
    private readonly ErrorWeights[] _weights;
    private readonly List<(double[] Direction, double Loss)> _common = [];
    private double _scale = 1;

    /// <param name="terms">The terms.</param>
    /// <param name="expected">The weights of the model's own errors in each.</param>
    /// <param name="extras">For each output that has any.</param>
    public JointWeights(ResidualTerm[] terms, ErrorWeights[] expected, IReadOnlyDictionary<Channel, ExtraErrors> extras)
    {
        (_terms, Extras) = (terms, extras);
        _weights = [.. terms.Zip(expected, (term, own) => WithExtras(term, own, ExtrasOf(term.Channel)))];
        foreach ((Channel channel, ExtraErrors own) in extras.Where(own => own.Value.Common.Any(variance => variance > 0)))
        {
            double[] Wave(int wave) => [.. terms.SelectMany(term => term.Channel == channel ? term.Waves[wave] : new double[term.Count])];
            Matrix waves = Matrix.FromRows([.. own.Common.Select((_, wave) => Apart(Wave(wave)))]);
            SymmetricEigen spectrum = SymmetricEigen.OfColumns(waves.ScaleRows([.. own.Common.Select(Math.Sqrt)]), Workers.Serial);
            foreach ((int index, double variance) in spectrum.Values.Index().Where(one => one.Item > Negligible))
                _common.Add((spectrum.Vectors.Row(index), 1 - (1 / Math.Sqrt(1 + variance))));
        }
    }

    public IReadOnlyDictionary<Channel, ExtraErrors> Extras { get; }

    /// <inheritdoc cref="ErrorWeights.ModelErrorCount"/>
    public double ModelErrorCount => _weights.Sum(own => own.ModelErrorCount);

    /// <summary>Weighted components of held-out errors. There are none unless every term of one experiment has some.</summary>
    public double[][] HeldOut =>
        _terms[^1].Experiment > 0 || _weights.Any(own => own.HeldOut.Length == 0)
            ? []
            : [.. _terms.Zip(_weights).SelectMany(own => own.Second.HeldOut.Select(error => Apply(Alone(own.First, error))))];

    public ExtraErrors ExtrasOf(Channel channel) => Extras.GetValueOrDefault(channel, ExtraErrors.None);

    public JointWeights Widened(double factor)
    {
        var wider = (JointWeights)MemberwiseClone();
        wider._scale /= factor;
        return wider;
    }

    public double[] Apply(double[] differences) => Together(Apart(differences));

    /// <summary>The expected amplitude of each wave in what was measured less what was predicted, for each term.</summary>
    public double[][] Discrepancies(double[] differences)
    {
        double[] twice = Together(Apply(differences));
        TensorPrimitives.Divide(twice, _scale * _scale, twice.AsSpan());
        double[] Pulls(ResidualTerm term, ErrorWeights weights) =>
            [.. term.Waves.Select(wave => -TensorPrimitives.Dot<double>(weights.Apply(wave), twice.AsSpan(term.Place)))];
        double[][] pulls = [.. _terms.Zip(_weights, Pulls)];
        double[] Of(ResidualTerm term, int index)
        {
            ExtraErrors extras = ExtrasOf(term.Channel);
            double Shared(int wave) => pulls.Where((_, other) => _terms[other].Channel == term.Channel).Sum(own => own[wave]);
            return [.. extras.Own.Select((own, wave) => (own * pulls[index][wave]) + (extras.Common[wave] * Shared(wave)))];
        }

        return [.. _terms.Select(Of)];
    }

    private static ErrorWeights WithExtras(ResidualTerm term, ErrorWeights expected, ExtraErrors extras)
    {
        if (term.StatedNoise is null && extras is { Noise: 0, Own: [] })
            return expected;
        double[] WavesAt(int i) => [.. extras.Own.Select((variance, wave) => Math.Sqrt(variance) * term.Waves[wave][i])];
        double[][] waves = [.. Enumerable.Range(0, term.Count).Select(WavesAt)];
        double Noise(int i) => (term.StatedNoise?[i] ?? 0) + (extras.Noise * term.UnitNoise[i]);
        return expected.Plus((i, j) => TensorPrimitives.Dot<double>(waves[i], waves[j]) + (i == j ? Noise(i) : 0));
    }

    private double[] Alone(ResidualTerm term, double[] own)
    {
        var all = new double[_terms[^1].Place.End.Value];
        own.CopyTo(all.AsSpan(term.Place));
        return all;
    }

    private double[] Apart(double[] differences)
    {
        var errors = new double[differences.Length];
        for (int i = 0; i < _terms.Length; i++)
            _weights[i].Apply(differences.AsSpan(_terms[i].Place), errors.AsSpan(_terms[i].Place));
        return errors;
    }

    private double[] Together(double[] errors)
    {
        foreach ((double[] direction, double loss) in _common)
            TensorPrimitives.MultiplyAdd<double>(direction, -loss * TensorPrimitives.Dot<double>(direction, errors), errors, errors);
        TensorPrimitives.Multiply(errors, _scale, errors.AsSpan());
        return errors;
    }
}
