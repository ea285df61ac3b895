using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Tests.Channels;

/// <summary>Runs with a curve on a grid, an irregular curve and two scalars. A hidden gust moves all but the mass.</summary>
internal sealed record Wings(double[][] Features, double[][] Lift, double[][] Drag, double[][] DragPoints, double[] Stall, double[] Mass)
{
    public static readonly double[] Angles = [0, 0.2, 0.4, 0.6, 0.8, 1];

    public static Wings Generate(int count, int seed = 1)
    {
        var random = new Random(seed);
        double Noise(double size) => Normal.Sample(random, 0, size);

        double[][] x = [.. Enumerable.Range(0, count).Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
        double[] gusts = [.. x.Select(_ => Noise(1))];
        double[][] points = [.. x.Select(_ => Enumerable.Range(0, 4).Select(i => 10 * (i + random.NextDouble())).ToArray())];
        return new(
            x,
            [.. x.Select((row, i) => Angles.Select(t => (row[0] * Math.Sin(3 * t)) + (0.1 * gusts[i] * (1 + t)) + Noise(0.01)).ToArray())],
            [.. x.Select((row, i) => points[i].Select(t => (5 * row[1] * t) - (10 * gusts[i]) + Noise(1)).ToArray())],
            points,
            [.. x.Select((row, i) => (10 * row[0]) + (0.5 * gusts[i]) + Noise(0.1))],
            [.. x.Select(row => row[1] + Noise(0.05))]
        );
    }

    public IDataView View() =>
        new MLContext().Data.LoadCurves(
            Features,
            new CurveOutput("Lift", Lift, Angles),
            new CurveOutput("Drag", Drag, DragPoints),
            new CurveOutput("Stall", Stall),
            new CurveOutput("Mass", Mass)
        );

    /// <summary>A long table of the lift, the drag and the stall, with the runs' rows interleaved.</summary>
    public string LongTable()
    {
        IEnumerable<(int Turn, string Line)> Rows(int run, string channel, IEnumerable<double?> points, double[] values) =>
            points.Select((t, i) =>
                (i, FormattableString.Invariant($"r{run},{Features[run][0]},{Features[run][1]},{channel},{t},{values[i]}\n"))
            );

        IEnumerable<(int Turn, string Line)> rows = Features.SelectMany((_, run) =>
            Rows(run, "lift", Angles.Cast<double?>(), Lift[run])
                .Concat(Rows(run, "drag", DragPoints[run].Cast<double?>(), Drag[run]))
                .Concat(Rows(run, "stall", [null], [Stall[run]]))
        );
        return "id,a,b,channel,t,y\n" + string.Concat(rows.OrderBy(row => row.Turn).Select(row => row.Line));
    }
}
