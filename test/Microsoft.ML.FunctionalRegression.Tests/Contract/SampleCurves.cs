using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Tests.Contract;

internal sealed record Curve
{
    public string Id { get; set; }

    public double[] Features { get; set; }

    public double[] Label { get; set; }

    public double[] Points { get; set; }

    public double Weight { get; set; } = 1;
}

/// <summary>Small, smooth, seeded data, and each trainer by its kind.</summary>
internal static class SampleCurves
{
    public const double Noise = 0.05;

    public static TheoryData<CurveModelKind> Kinds => [.. Enum.GetValues<CurveModelKind>()];

    public static double[] Grid => [0, 0.2, 0.4, 0.6, 0.8, 1];

    public static double Truth(double[] x, double t) => (2 * x[0] * Math.Sin(3 * t)) + (x[1] * t) + (0.3 * x[0] * x[1]);

    public static Curve[] OnGrid(int count = 24, int seed = 1) => Draw(count, seed, _ => Grid);

    public static Curve[] Irregular(int count = 24, int seed = 1) =>
        Draw(count, seed, random => [.. Enumerable.Range(0, random.Next(1, 8)).Select(_ => random.NextDouble())]);

    /// <summary>A view whose vectors declare no size.</summary>
    public static IDataView View(this IEnumerable<Curve> curves, bool withPoints = false)
    {
        SchemaDefinition schema = SchemaDefinition.Create(typeof(Curve));
        schema.RemoveAll(column => !withPoints && column.ColumnName == nameof(Curve.Points));
        return new MLContext().Data.LoadFromEnumerable(curves, schema);
    }

    /// <summary>A view on a grid whose vectors declare their size and name their slots.</summary>
    public static IDataView NamedView(this IEnumerable<Curve> curves, string[] featureNames, string[]? labelNames = null)
    {
        SchemaDefinition schema = SchemaDefinition.Create(typeof(Curve));
        schema.RemoveAll(column => column.ColumnName == nameof(Curve.Points));
        Name(schema[nameof(Curve.Features)], featureNames);
        Name(schema[nameof(Curve.Label)], labelNames ?? ["0", "0.2", "0.4", "0.6", "0.8", "1"]);
        return new MLContext().Data.LoadFromEnumerable(curves, schema);

        static void Name(SchemaDefinition.Column column, string[] names)
        {
            column.ColumnType = new VectorDataViewType(NumberDataViewType.Double, names.Length);
            var slots = new VBuffer<ReadOnlyMemory<char>>(names.Length, [.. names.Select(name => name.AsMemory())]);
            column.AddAnnotation("SlotNames", slots, new VectorDataViewType(TextDataViewType.Instance, names.Length));
        }
    }

    public static CurveTrainer Trainer(this CurveModelKind kind, Action<CurveTrainerOptions>? configure = null, MLContext? ml = null)
    {
        CurveTrainerOptions options = kind switch
        {
            CurveModelKind.Krfd => new KrfdTrainer.Options(),
            CurveModelKind.Krsfd => new KrsfdTrainer.Options(),
            CurveModelKind.FunctionalLinear => new FunctionalLinearTrainer.Options(),
            _ => new PointwiseKernelRidgeTrainer.Options(),
        };
        configure?.Invoke(options);
        return options.Trainer(ml);
    }

    public static CurveTrainer Trainer(this CurveTrainerOptions options, MLContext? ml = null)
    {
        RegressionCatalog.RegressionTrainers trainers = (ml ?? new MLContext(seed: 1)).Regression.Trainers;
        return options switch
        {
            KrfdTrainer.Options krfd => trainers.Krfd(krfd),
            KrsfdTrainer.Options krsfd => trainers.Krsfd(krsfd),
            FunctionalLinearTrainer.Options linear => trainers.FunctionalLinear(linear),
            _ => trainers.PointwiseKernelRidge((PointwiseKernelRidgeTrainer.Options)options),
        };
    }

    private static Curve[] Draw(int count, int seed, Func<Random, double[]> drawPoints)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(row =>
                {
                    double[] x = [random.NextDouble(), random.NextDouble()];
                    double[] points = drawPoints(random);
                    double[] label = [.. points.Select(t => Truth(x, t) + MathNet.Numerics.Distributions.Normal.Sample(random, 0, Noise))];
                    return new Curve
                    {
                        Id = $"c{row}",
                        Features = x,
                        Points = points,
                        Label = label,
                    };
                }),
        ];
    }
}
