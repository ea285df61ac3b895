using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Benchmarks.Scoring;
using Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;
using Microsoft.ML.FunctionalRegression.Search;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Ablations;

/// <summary>A real set or a case of the sweep, which is fitted as seldom as will do.</summary>
internal sealed class AblatedSet(string name, (Curve[] Train, Curve[] Test)[] splits, double[]? grid, int pointDimension)
{
    private readonly MLContext _ml = new(seed: 1);
    private Fitted[]? _whole;

    private (SweepData Data, double PlainError)? Known { get; init; }

    public static AblatedSet Of(string folder)
    {
        var set = new RealSet(folder);
        return new AblatedSet(Path.GetFileName(folder), set.Splits, set.Grid, set.PointDimension);
    }

    public static AblatedSet Of(SweepCase recipe, SweepOptions options)
    {
        SweepData data = SweepData.Of(recipe);
        return new AblatedSet($"case {recipe.Seed}", [(data.Train, data.Test)], data.Grid, pointDimension: 1)
        {
            Known = (data, CaseSweep.PlainError(recipe, data, options)),
        };
    }

    /// <returns>The figures with everything on, and then with each of the choices off.</returns>
    public Figures[] Measure(Mechanism[][] choices, SweepOptions options)
    {
        // Kept figures belong to one build of the library.
        Guid build = typeof(Ablation).Module.ModuleVersionId;
        Figures Remembered(Mechanism[] off, Func<Fitted[]> fit) =>
            options.Remembered(Path.Combine($"{build}", $"{name} without {string.Join('+', off)}"), () => Score(fit()));

        Figures whole = Remembered([], Whole);
        Figures Without(Mechanism[] off) =>
            off.Any(whole.ConsultedForMean.Contains) ? Remembered(off, () => Fit(off))
            : off.Any(whole.Consulted.Contains) ? Remembered(off, () => Array.ConvertAll(Whole(), fitted => fitted.Recalibrated(off)))
            : whole;
        return [whole, .. choices.Select(Without)];
    }

    private Fitted[] Whole() => _whole ??= Fit([]);

    private Fitted[] Fit(Mechanism[] off) =>
        Array.ConvertAll(splits, split =>
        {
            CurveTrainerOptions options = grid is null ? new KrsfdTrainer.Options() : new KrfdTrainer.Options();
            (options.Points, options.PointDimension, options.NumberOfThreads, options.Ablation) = (grid, pointDimension, 1, new(off));
            CurveTrainer trainer = options is KrfdTrainer.Options onGrid
                ? _ml.Regression.Trainers.Krfd(onGrid)
                : _ml.Regression.Trainers.Krsfd((KrsfdTrainer.Options)options);
            return new Fitted(trainer.Fit(Curve.View(_ml, split.Train)), options.Ablation);
        });

    private Figures Score(Fitted[] fits)
    {
        IDataView[] scored = [.. fits.Zip(splits, (fitted, split) => fitted.Transformer.Transform(Curve.View(_ml, split.Test)))];
        Outcome outcome = scored.Aggregate(new Outcome(), (sum, view) => sum.Add(view));
        var figures = new Figures(outcome.Rmse, outcome.IntervalScore, outcome.Coverage)
        {
            SetAside = fits.Sum(fitted => fitted.Transformer.Model.Outliers.Count),
            Consulted = [.. fits.SelectMany(fitted => fitted.Ablation.Consulted).Distinct()],
            ConsultedForMean = [.. fits.SelectMany(fitted => fitted.Ablation.ConsultedForMean).Distinct()],
        };
        if (Known is not var (data, plainError))
            return figures;

        double[][] means = [.. scored[0].GetColumn<double[]>("Score")];
        double error = data.ErrorOf(means);
        double largest = means.SelectMany(row => row).Max(Math.Abs) / data.LargestTruth;
        return figures with { Error = error, Ratio = CaseSweep.Ratio(error, plainError, data), Largest = largest };
    }

    private sealed record Fitted(CurveTransformer Transformer, Ablation Ablation)
    {
        public Fitted Recalibrated(Mechanism[] off) =>
            this with { Transformer = new(Transformer.Model.With(Ablation.Recalibrate!(new Ablation(off))), Transformer.Columns) };
    }
}
