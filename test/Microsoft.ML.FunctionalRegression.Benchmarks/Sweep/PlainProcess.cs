using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>
/// The yardstick, which shares no code with the library: a Gaussian process with a Matérn 5/2 kernel, a length for each input and white
/// noise, all by maximum likelihood. On a grid each point is an output, fitted to the runs that measured it, and all share the
/// hyperparameters. For irregular curves the point is one more input.
/// </summary>
internal sealed class PlainProcess
{
    private const int Steps = 50;

    // With holes every point has its own matrix, so the likelihood is taken at a few of them.
    private const int MostTunedBlocks = 8;

    private readonly double[] _logLengths;
    private double _logNoise = Math.Log(0.01);

    private PlainProcess(Block[] blocks)
    {
        int inputs = blocks[0].Inputs[0].Length;
        _logLengths = [.. Enumerable.Repeat(Math.Log(0.5 * Math.Sqrt(inputs)), inputs)];
        Tune([.. blocks.Where((_, index) => index % ((blocks.Length - 1) / MostTunedBlocks + 1) == 0)]);
    }

    public static double[][] Predict(SweepData data)
    {
        if (data.Grid is null)
        {
            static double[][] InputsOf(Curve curve) => [.. curve.Points.Select(point => (double[])[.. curve.Features, point])];
            var all = new Block([.. data.Train.SelectMany(InputsOf)], [[.. data.Train.SelectMany(curve => curve.Label)]], [0]);
            double[] values = new PlainProcess([all]).Predict(all, [.. data.Test.SelectMany(InputsOf)])[0];
            return [.. values.Chunk(data.Test[0].Points.Length)];
        }

        Block[] blocks =
        [
            .. from point in Enumerable.Range(0, data.Grid.Length)
            group point by string.Concat(data.Train.Select(curve => double.IsNaN(curve.Label[point]) ? '-' : '+')) into alike
            let runs = data.Train.Where(curve => !double.IsNaN(curve.Label[alike.First()])).ToArray()
            select new Block(
                [.. runs.Select(curve => curve.Features)],
                [.. alike.Select(point => runs.Select(curve => curve.Label[point]).ToArray())],
                [.. alike]
            ),
        ];
        var process = new PlainProcess(blocks);
        var byPoint = new double[data.Grid.Length][];
        foreach (Block block in blocks)
        {
            foreach ((int point, double[] values) in block.Points.Zip(process.Predict(block, [.. data.Test.Select(row => row.Features)])))
                byPoint[point] = values;
        }

        return [.. data.Test.Select((_, row) => byPoint.Select(values => values[row]).ToArray())];
    }

    private static double Matern(double distance) => (1 + distance + distance * distance / 3) * Math.Exp(-distance);

    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right) => TensorPrimitives.Dot(left, right);

    // With K = L Lᵀ, row i of the result is column i of L⁻¹. So K⁻¹ holds the products of those rows.
    private static double[][] Inverse(double[][] matrix)
    {
        int order = matrix.Length;
        double[][] lower = [.. matrix.Select(_ => new double[order])];
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = matrix[i][j] - Dot(lower[i].AsSpan(0, j), lower[j].AsSpan(0, j));
                lower[i][j] = j < i ? rest / lower[j][j] : Math.Sqrt(rest);
            }
        }

        double[][] columns = [.. matrix.Select(_ => new double[order])];
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
                columns[j][i] = ((i == j ? 1 : 0) - Dot(lower[i].AsSpan(j..i), columns[j].AsSpan(j..i))) / lower[i][i];
        }

        double[][] inverse = [.. matrix.Select(_ => new double[order])];
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
                inverse[i][j] = inverse[j][i] = Dot(columns[i].AsSpan(i), columns[j].AsSpan(i));
        }

        return inverse;
    }

    // Resilient propagation: each parameter steps downhill, further while its gradient keeps its sign and less far when that changes.
    private void Tune(Block[] blocks)
    {
        double[] sizes = [.. Enumerable.Repeat(0.3, _logLengths.Length + 1)];
        var before = new double[sizes.Length];
        for (int step = 0; step < Steps; step++)
        {
            double[] gradient = Gradient(blocks);
            for (int i = 0; i < sizes.Length; i++)
            {
                sizes[i] = Math.Min(1, sizes[i] * (gradient[i] * before[i] < 0 ? 0.5 : 1.2));
                double move = gradient[i] > 0 ? -sizes[i] : sizes[i];
                if (i < _logLengths.Length)
                    _logLengths[i] = Math.Clamp(_logLengths[i] + move, Math.Log(0.01), Math.Log(1000));
                else
                    _logNoise = Math.Clamp(_logNoise + move, Math.Log(1e-8), Math.Log(100));
            }

            before = gradient;
        }
    }

    // Of minus the log likelihood, by each log length and then the log noise. By K it is (outputs × K⁻¹ − Σ α αᵀ / variance) / 2.
    private double[] Gradient(Block[] blocks)
    {
        (double[][] Inverse, double[][] Weights)[] solved = Array.ConvertAll(blocks, Solve);
        double energy = blocks.Zip(solved, (block, own) => block.Centered.Zip(own.Weights, (y, alpha) => Dot(y, alpha)).Sum()).Sum();
        double variance = energy / blocks.Sum(block => block.Inputs.Length * block.Outputs.Length) + double.Epsilon;

        var gradient = new double[_logLengths.Length + 1];
        foreach ((Block block, (double[][] inverse, double[][] weights)) in blocks.Zip(solved))
        {
            double[][] scaled = Scaled(block.Inputs);
            double[][] byRun = [.. scaled.Select((_, run) => weights.Select(alpha => alpha[run]).ToArray())];
            double ByEntry(int i, int j) => (weights.Length * inverse[i][j] - Dot(byRun[i], byRun[j]) / variance) / 2;
            for (int i = 0; i < scaled.Length; i++)
            {
                gradient[^1] += ByEntry(i, i) * Math.Exp(_logNoise);
                for (int j = 0; j < i; j++)
                {
                    double distance = TensorPrimitives.Distance<double>(scaled[i], scaled[j]);
                    double factor = 2 * ByEntry(i, j) * (1 + distance) * Math.Exp(-distance) / 3;
                    for (int input = 0; input < _logLengths.Length; input++)
                        gradient[input] += factor * (scaled[i][input] - scaled[j][input]) * (scaled[i][input] - scaled[j][input]);
                }
            }
        }

        return gradient;
    }

    private (double[][] Inverse, double[][] Weights) Solve(Block block)
    {
        double[][] covariance = Kernel(block.Inputs, block.Inputs);
        for (int i = 0; i < covariance.Length; i++)
            covariance[i][i] += Math.Exp(_logNoise);
        double[][] inverse = Inverse(covariance);
        return (inverse, [.. block.Centered.Select(values => inverse.Select(row => Dot(row, values)).ToArray())]);
    }

    private double[][] Predict(Block block, double[][] inputs)
    {
        double[][] cross = Kernel(inputs, block.Inputs);
        return [.. Solve(block).Weights.Zip(block.Means, (alpha, mean) => cross.Select(row => mean + Dot(row, alpha)).ToArray())];
    }

    private double[][] Kernel(double[][] rows, double[][] columns)
    {
        double[][] others = Scaled(columns);
        return [.. Scaled(rows).Select(row => Array.ConvertAll(others, other => Matern(TensorPrimitives.Distance<double>(row, other))))];
    }

    private double[][] Scaled(double[][] inputs)
    {
        double[] factors = Array.ConvertAll(_logLengths, logLength => Math.Sqrt(5) / Math.Exp(logLength));
        return Array.ConvertAll(inputs, row => row.Zip(factors, (value, factor) => value * factor).ToArray());
    }

    /// <summary>Outputs that were measured at the same inputs, and the points of the grid that they stand for.</summary>
    private sealed record Block(double[][] Inputs, double[][] Outputs, int[] Points)
    {
        public double[] Means { get; } = [.. Outputs.Select(values => values.Average())];

        public double[][] Centered => field ??= [.. Outputs.Zip(Means, (values, mean) => Array.ConvertAll(values, value => value - mean))];
    }
}
