namespace Microsoft.ML.FunctionalRegression.Tests.Analysis;

/// <summary>Scored data with known errors, made without a model.</summary>
internal static class ScoredRows
{
    public static IDataView View(params IEnumerable<ScoredRow> rows) => new MLContext().Data.LoadFromEnumerable(rows);

    /// <summary>A sine predicted with unit variance, and observed with normal noise of the given size.</summary>
    public static ScoredRow Sine(int seed, int count = 20, double noise = 1, string id = null)
    {
        double[] points = [.. Enumerable.Range(0, count).Select(i => 6.0 * i / count)];
        double[] mean = Array.ConvertAll(points, t => 3 * Math.Sin(t));
        var random = new Random(seed * 7919);
        return new ScoredRow
        {
            Id = id ?? $"c{seed}",
            Points = points,
            Label = Array.ConvertAll(mean, value => MathNet.Numerics.Distributions.Normal.Sample(random, value, noise)),
            Score = mean,
            Variance = Array.ConvertAll(mean, _ => 1.0),
            LowerBound = Array.ConvertAll(mean, value => value - 1.96),
            UpperBound = Array.ConvertAll(mean, value => value + 1.96),
            Samples = [.. mean.Select(value => value + 1), .. mean.Select(value => value - 1)],
        };
    }

    /// <summary>The same data without some of its columns.</summary>
    public static IDataView Without(this IDataView data, params string[] columns) =>
        new MLContext().Transforms.DropColumns(columns).Fit(data).Transform(data);

    /// <summary>The data with a grid in one column's slot names.</summary>
    public static IDataView OnGrid(this IDataView data, string column, params double[] grid) =>
        new MLContext()
            .Transforms.ResampleCurves(new ResampleCurvesOptions { OutputColumnName = column, SourcePoints = grid })
            .Fit(data)
            .Transform(data);
}

internal sealed record ScoredRow
{
    public string Id { get; set; }

    public double[] Points { get; set; }

    public double[] Label { get; set; }

    public double[] Score { get; set; }

    public double[] Variance { get; set; }

    public double[] LowerBound { get; set; }

    public double[] UpperBound { get; set; }

    public double[] Samples { get; set; }
}
