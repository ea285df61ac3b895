using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>
/// Learns each output's noise and discrepancy from its misfit. With the predictions linear in the features near the best fit, the features
/// and the waves' amplitudes integrate out exactly, which weighs a grid of noises, amplitudes and lengths.
/// The result is the grid's average.
/// </summary>
/// <param name="terms">The terms.</param>
/// <param name="expected">The weights of the model's own errors in each.</param>
/// <param name="columns">The differences' slope along each axis of the region, and last the differences themselves.</param>
/// <param name="cancellation">Ends the work.</param>
internal sealed class ExtraErrorsFit(ResidualTerm[] terms, ErrorWeights[] expected, double[][] columns, CancellationToken cancellation)
{
    // Noises fall from above the misfit's own size to a hundredth of it.
    private const int NoiseCount = 18;
    private const double NoiseRatio = 1.33;

    // Amplitudes double from half the size of the other errors. Each is a priori this much less likely than the one before, and
    // together they are as likely as none. Those above this quantile are cut to it, as no interval reaches that far into the tail.
    private const int AmplitudeCount = 10;
    private const double AmplitudeDecay = 0.6;
    private const double AmplitudeQuantile = 0.9;

    // A simulator is wrong in its own way in each experiment, or in much the same way in all.
    private static readonly double[] CommonShares = [0, 0.9];

    private const double UniformVariance = 1.0 / 12;
    private const int Waves = DiscrepancyWaves.Count;

    private readonly double[][][] _covariances = Array.ConvertAll(expected, own => own.Covariance());

    /// <summary>Outputs are taken in turn, each with the others' errors as last learned.</summary>
    public Dictionary<Channel, ExtraErrors> Fit(IReadOnlyDictionary<Channel, ExtraErrors> start)
    {
        Dictionary<Channel, ExtraErrors> extras = new(start);
        foreach (Channel channel in terms.Select(term => term.Channel).Distinct())
        {
            int[] own = [.. Enumerable.Range(0, terms.Length).Where(i => terms[i].Channel == channel)];
            Gram others = new(Waves + columns.Length);
            if (own.Length < terms.Length)
            {
                var weights = new JointWeights(terms, expected, extras);
                double[] Elsewhere(double[] column)
                {
                    double[] rest = [.. column];
                    Array.ForEach(own, i => rest.AsSpan(terms[i].Place).Clear());
                    return weights.Apply(rest);
                }

                others = Gram.Of([.. Enumerable.Repeat(new double[columns[0].Length], Waves), .. columns.Select(Elsewhere)], 0);
            }

            extras[channel] = Average(Grid(own, others));
        }

        return extras;
    }

    private static ExtraErrors Average(List<Cell> cells)
    {
        double likeliest = cells.Max(cell => cell.LogWeight);
        double total = cells.Sum(cell => Math.Exp(cell.LogWeight - likeliest));
        double Chance(Cell cell) => Math.Exp(cell.LogWeight - likeliest) / total;
        double below = 0;
        double cap = cells.OrderBy(cell => cell.Variance).First(cell => (below += Chance(cell)) >= AmplitudeQuantile).Variance;

        // The part of a discrepancy that looks like a change of the features is never seen, so the variance of one that shows is doubled.
        double present = cells.Where(cell => cell.Variance > 0).Sum(Chance);
        (double[] own, double[] common) = (new double[Waves], new double[Waves]);
        foreach (Cell cell in cells)
        {
            double variance = (1 + present) * Chance(cell) * Math.Min(cell.Variance, cap);
            TensorPrimitives.MultiplyAdd<double>(cell.Spectrum, variance * (1 - cell.CommonShare), own, own);
            TensorPrimitives.MultiplyAdd<double>(cell.Spectrum, variance * cell.CommonShare, common, common);
        }

        double noise = cells.Where(cell => cell.Noise == 0).Sum(Chance) > 0.5 ? 0 : cells.Sum(cell => Chance(cell) * cell.Noise);
        return cap > 0 ? new ExtraErrors(noise, own, common) { Chance = present } : ExtraErrors.White(noise);
    }

    private List<Cell> Grid(int[] own, Gram others)
    {
        double misfit = own.SelectMany(i => columns[^1][terms[i].Place].Zip(terms[i].UnitNoise, (d, unit) => d * d / unit)).Average();
        int noiseCount = terms[own[0]].StatedNoise is null ? NoiseCount : 0;
        double[] noises = [0, .. Enumerable.Range(-2, noiseCount).Select(step => misfit * Math.Pow(NoiseRatio, -2 * step))];
        double[][] spectra = Array.ConvertAll(DiscrepancyWaves.Lengths, new DiscrepancyWaves(terms[own[0]].Channel.Model).Spectrum);
        double[] shares = own.Length > 1 ? CommonShares : [0];
        List<Cell> cells = [];
        foreach (double noise in noises)
        {
            cancellation.ThrowIfCancellationRequested();
            Gram[] grams = Array.ConvertAll(own, i => Weighted(i, noise));
            double unit = own.SelectMany(i => Enumerable.Range(0, terms[i].Count).Select(bin => Variance(i, bin, bin, noise))).Median();
            void Add(double variance, double[] spectrum, double share, double chance)
            {
                Gram sum = others.Copy();
                foreach (Gram gram in grams)
                    sum.Add(gram.Copy().Integrate(0, spectrum, variance * (1 - share)));
                sum.Integrate(0, spectrum, variance * share).Integrate(Waves, [.. columns.Skip(1).Select(_ => 1.0)], UniformVariance);
                cells.Add(new(noise, variance, spectrum, share, sum.LogDensity + Math.Log(noise > 0 ? chance / NoiseCount : chance)));
            }

            Add(0, spectra[0], 0, 1);
            for (int step = 0; step < AmplitudeCount; step++)
            {
                double chance = (1 - AmplitudeDecay) * Math.Pow(AmplitudeDecay, step) / (spectra.Length * shares.Length);
                foreach ((double[] spectrum, double share) in spectra.SelectMany(spectrum => shares.Select(share => (spectrum, share))))
                    Add(unit * Math.Pow(4, step - 1), spectrum, share, chance);
            }
        }

        return cells;
    }

    private double Variance(int term, int i, int j, double noise) =>
        _covariances[term][i][j] + (i == j ? (terms[term].StatedNoise?[i] ?? 0) + (noise * terms[term].UnitNoise[i]) : 0);

    private Gram Weighted(int term, double noise)
    {
        Cholesky factor = Factors.Of(terms[term].Count, (i, j) => Variance(term, i, j, noise));
        Matrix all = Matrix.FromRows([.. terms[term].Waves, .. columns.Select(column => column[terms[term].Place])]);
        return Gram.Of(factor.Forward(all, Workers.Serial).ToRows(), factor.LogDeterminant);
    }

    private sealed record Cell(double Noise, double Variance, double[] Spectrum, double CommonShare, double LogWeight);

    /// <summary>The products uᵀC⁻¹v of the waves, the slopes and the differences, with ln |C|.</summary>
    private sealed class Gram(int size)
    {
        private const double Negligible = 1e-4;

        private readonly double[] _products = new double[size * size];
        private double _logDeterminant;

        /// <summary>Of the differences, but for a constant.</summary>
        public double LogDensity => -(_products[^1] + _logDeterminant) / 2;

        public static Gram Of(double[][] weighted, double logDeterminant)
        {
            var gram = new Gram(weighted.Length) { _logDeterminant = logDeterminant };
            for (int i = 0; i < gram._products.Length; i++)
                gram._products[i] = TensorPrimitives.Dot<double>(weighted[i / weighted.Length], weighted[i % weighted.Length]);
            return gram;
        }

        public Gram Copy() => new Gram(size).Add(this);

        public Gram Add(Gram other)
        {
            TensorPrimitives.Add<double>(_products, other._products, _products);
            _logDeterminant += other._logDeterminant;
            return this;
        }

        /// <summary>Adds v u uᵀ to C for some of the vectors u, by Sherman and Morrison's formula.</summary>
        public Gram Integrate(int first, double[] shares, double variance)
        {
            Span<double> row = stackalloc double[size];
            for (int k = first; k < first + shares.Length; k++)
            {
                double own = variance * shares[k - first];
                double gain = own * _products[k * (size + 1)];
                if (gain < Negligible)
                    continue;
                _products.AsSpan(k * size, size).CopyTo(row);
                _logDeterminant += Math.Log(1 + gain);
                for (int i = 0; i < size; i++)
                {
                    Span<double> changed = _products.AsSpan(i * size, size);
                    TensorPrimitives.MultiplyAdd(row, -row[i] * own / (1 + gain), changed, changed);
                }
            }

            return this;
        }
    }
}
