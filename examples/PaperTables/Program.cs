// Prints the paper's three tables on artificial data, as Markdown, beside this library's results.
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.FunctionalRegression;
using PaperTables;

if (args is not ([] or ["--quick"]))
{
    Console.Error.WriteLine("Usage: PaperTables [--quick]    --quick runs 160 curves and 2 splits, not 1,000 and 5.");
    return 2;
}

(int curveCount, int splitCount) = args is [] ? (1000, 5) : (160, 2);
var ml = new MLContext(seed: 1);
var random = new Random(1);
var data = SineCurves.Draw(curveCount, random);
int[][] splits = [.. Enumerable.Range(0, splitCount).Select(_ => Combinatorics.GeneratePermutation(curveCount, random))];
var experiments = new Experiments(ml.Regression.Trainers);

PrintTable("Dense: 51 points a curve", data.Dense, experiments.Dense);
PrintTable("Reduced: every fifth point", data.Reduced, experiments.Reduced);
PrintTable("Sparse: 2 to 20 random points a curve", data.Sparse, experiments.Sparse);
return 0;

void PrintTable(string title, Curve[] curves, Experiment[] rows)
{
    Console.WriteLine($"## {title}\n");
    Console.WriteLine("| model | source | MAE | RMSE | R² | mean R |");
    Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
    foreach (Experiment row in rows)
    {
        PrintRow(row.Model, "paper", row.Published);
        if (row.AtPaperValues is not null)
            PrintRow(row.Model, "here, the paper's hyperparameters", Run(row.AtPaperValues, curves));
        PrintRow(row.Model, "here, self-tuned", Run(row.SelfTuned, curves));
    }

    Console.WriteLine();
}

static void PrintRow(string model, string source, IEnumerable<(double Mean, double Deviation)> figures) =>
    Console.WriteLine(
        $"| {model} | {source} | {string.Join(" | ", figures.Select(figure => $"{figure.Mean:F3} ± {figure.Deviation:F3}"))} |"
    );

IEnumerable<(double Mean, double Deviation)> Run(CurveTrainer trainer, Curve[] curves)
{
    int trainCount = curveCount * 3 / 4;
    IDataView View(int[] rows) => ml.Data.LoadFromEnumerable(rows.Select(row => curves[row]));

    double[][] results =
    [
        .. splits.Select(order =>
        {
            IDataView scored = trainer.Fit(View(order[..trainCount])).Transform(View(order[trainCount..]));
            CurveMetrics metrics = ml.Regression.EvaluateCurves(scored, lowerBoundColumnName: null, upperBoundColumnName: null);
            return new[]
            {
                metrics.Regression.MeanAbsoluteError,
                metrics.Regression.RootMeanSquaredError,
                metrics.Regression.RSquared,
                metrics.MeanCorrelation,
            };
        }),
    ];
    return results[0].Select((_, figure) => results.Select(result => result[figure]).MeanStandardDeviation());
}
