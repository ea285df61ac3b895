using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>The default fit of each numbered case, against the truth and the plain process.</summary>
internal static class CaseSweep
{
    public const double MostOverTruth = 2;
    public const double UsualRatio = 1.5;
    private const double ShareWithinUsualRatio = 0.98;
    public const double WorstRatio = 3;
    private const double SpreadAllowed = 0.005;
    public const double LeastCoverage = 0.8;
    private const double ShareWithLeastCoverage = 0.95;
    private const double LeastMeanCoverage = 0.93;
    private const double MostMeanCoverage = 0.98;

    /// <returns>The rules that were broken.</returns>
    public static IEnumerable<string> Run(SweepOptions options)
    {
        Console.WriteLine($"{"case",-58}{"error",10}{"plain",10}{"ratio",7}{"largest",8}{"covered",8}{"lost",5}{"seconds",8}");
        Result[] results = options.Map(options.Among(SweepCase.Count), number => Measure(number, options));

        foreach (string kind in results.SelectMany(KindsOf).Distinct().Order())
            Summarize(kind, [.. results.Where(result => KindsOf(result).Contains(kind))]);
        Summarize("all", results);

        double accurate = results.Average(result => result.Ratio <= UsualRatio ? 1.0 : 0);
        double covered = results.Average(result => result.Coverage >= LeastCoverage ? 1.0 : 0);
        (string Rule, bool Holds)[] rules =
        [
            ($"no prediction exceeds {MostOverTruth} times the largest true value", results.All(r => r.Largest <= MostOverTruth)),
            ($"{ShareWithinUsualRatio:P0} of errors are within {UsualRatio} times", accurate >= ShareWithinUsualRatio),
            ($"no error is {WorstRatio} times the plain process's", results.All(r => r.Ratio < WorstRatio)),
            ($"{ShareWithLeastCoverage:P0} of bands hold {LeastCoverage:P0}", covered >= ShareWithLeastCoverage),
            ("bands hold 93 to 98% on average", results.Average(r => r.Coverage) is >= LeastMeanCoverage and <= MostMeanCoverage),
            ("clean data lose nothing", results.All(r => r.SetAside == 0)),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => rule.Rule);
    }

    public static double PlainError(SweepCase recipe, SweepData data, SweepOptions options) =>
        options.Remembered($"{recipe} {recipe.Seed}", () => data.ErrorOf(PlainProcess.Predict(data)));

    /// <summary>An error over the plain process's, after the allowance for the labels' spread.</summary>
    public static double Ratio(double error, double plain, SweepData data) => Math.Max(0, error - SpreadAllowed * data.Spread) / plain;

    private static Result Measure(int number, SweepOptions options)
    {
        SweepCase recipe = SweepCase.Numbered(number, options.Seed);
        SweepData data = SweepData.Of(recipe);
        long start = Stopwatch.GetTimestamp();
        DefaultFit fit = DefaultFit.Of(data, options.Log);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        double error = data.ErrorOf(fit.Means);
        double plain = PlainError(recipe, data, options);
        double ratio = Ratio(error, plain, data);
        double largest = fit.Means.SelectMany(row => row).Max(Math.Abs) / data.LargestTruth;
        Console.WriteLine(
            $"{number,3} {recipe,-54}{error,10:G3}{plain,10:G3}{ratio,7:F2}{largest,8:F2}"
                + $"{fit.Band.Coverage,8:F3}{fit.SetAside,5}{seconds,8:F1}"
        );
        return new Result(recipe, error / plain, ratio, largest, fit.Band.Coverage, fit.SetAside)
        {
            IntervalOverPlain = fit.Band.IntervalScore / plain,
        };
    }

    private static string[] KindsOf(Result result) =>
        [$"design {result.Recipe.Design}", $"layout {result.Recipe.Layout}", $"noise {result.Recipe.Noise}"];

    private static void Summarize(string name, Result[] results) =>
        Console.WriteLine(
            $"{name,-20}{results.Length,4} cases; error over the plain {results.Select(r => r.OverPlain).GeometricMean():F3}, "
                + $"{results.Count(r => r.Ratio > UsualRatio),2} over {UsualRatio}, worst {results.Max(r => r.Ratio):F2}; "
                + $"largest {results.Max(r => r.Largest):F2}; band {results.Average(r => r.Coverage):P1}, "
                + $"{results.Count(r => r.Coverage < LeastCoverage),2} under {LeastCoverage:P0}, worst {results.Min(r => r.Coverage):P0}; "
                + $"interval score {results.Select(r => r.IntervalOverPlain).GeometricMean():F2}; "
                + $"{results.Count(r => r.SetAside > 0)} lose data"
        );

    /// <param name="Recipe">The case.</param>
    /// <param name="OverPlain">The error over the plain process's.</param>
    /// <param name="Ratio">The same, after the allowance for the labels' spread.</param>
    /// <param name="Largest">The largest prediction over the largest true value.</param>
    /// <param name="Coverage">The share of new measurements in the band.</param>
    /// <param name="SetAside">How many values and curves were left out.</param>
    private sealed record Result(SweepCase Recipe, double OverPlain, double Ratio, double Largest, double Coverage, int SetAside)
    {
        /// <summary>The band's interval score, in units of the plain process's error. It shows a band that is too wide.</summary>
        public required double IntervalOverPlain { get; init; }
    }
}
