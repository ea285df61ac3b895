using System.Diagnostics;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Peaks that move and features that act through sums, fitted by default and again without the members made for them.</summary>
internal static class StructureSweep
{
    private const double MostAlignedError = 0.012;
    private const double MostProjectedShare = 0.25;
    private const double MostHarm = 1.1;
    private const double LeastSteepCoverage = 0.88;

    private static readonly SweepCase Moving = new(Family.Named("line"), Design.Random, Noise.Additive, Layout.Grid, 40, 3, 200, Seed: 0)
    {
        NoiseSize = 0.01,
    };

    // Each with the most error that is allowed, given the error without those members.
    private static readonly (SweepCase Recipe, Func<double, double> Most)[] Cases =
    [
        .. Of("line", "two-peaks", "front", "dip").Select(recipe => Case(recipe, _ => MostAlignedError)),
        .. Of("crossing", "leaving", "beside-fixed", "peak", "step", "wave").Select(NoHarm),
        .. Of("line", "front").Select(recipe => NoHarm(recipe with { IsUneven = true })),
        .. Of("line", "two-peaks").Select(recipe => NoHarm(recipe with { Layout = Layout.Holes })),
        .. Of("line", "front").Select(recipe => NoHarm(recipe with { Layout = Layout.Irregular })),
        .. Of("sums").Select(recipe => Case(recipe with { Runs = 120, Features = 12, Points = 50 }, other => MostProjectedShare * other)),
        .. Of("sums").Select(recipe => Case(recipe with { Runs = 200, Features = 25, Points = 50 }, other => MostProjectedShare * other)),
        .. Of("wave").Select(recipe => NoHarm(recipe with { Runs = 120, Features = 12, Points = 50 })),
        .. Of("line", "two-peaks", "front").Select(recipe => NoHarm(recipe with { Jitter = 0.005 })),
        .. Of("line", "front").Select(recipe => NoHarm(recipe with { Runs = 12 })),
    ];

    public static IEnumerable<string> Run(SweepOptions options)
    {
        Console.WriteLine($"{"case",-51}{"error",9}{"without",9}{"covered",8}{"if steep",9}{"seconds",8}{"without",8}");
        return options.Map(options.Among(Cases.Length), number => Measure(number, options).ToArray()).SelectMany(broken => broken);
    }

    private static IEnumerable<SweepCase> Of(params string[] families) =>
        families.Select(name => Moving with { Family = Family.Named(name) });

    private static (SweepCase, Func<double, double>) Case(SweepCase recipe, Func<double, double> most) => (recipe, most);

    private static (SweepCase, Func<double, double>) NoHarm(SweepCase recipe) => (recipe, other => MostHarm * other);

    private static IEnumerable<string> Measure(int number, SweepOptions options)
    {
        (SweepCase recipe, Func<double, double> most) = Cases[number];
        SweepData data = SweepData.Of(recipe with { Seed = options.Seed });
        (DefaultFit Fit, double Seconds) Fit(bool? isTried, Action<string>? log)
        {
            long start = Stopwatch.GetTimestamp();
            DefaultFit fit = DefaultFit.Of(data, log, own => own.AlignCurves = own.ProjectFeatures = isTried);
            return (fit, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        ((DefaultFit other, double otherSeconds), (DefaultFit fit, double seconds)) = (Fit(false, null), Fit(null, options.Log));
        (double error, double without, double steep) = (data.ErrorOf(fit.Means), data.ErrorOf(other.Means), fit.CoverageWhereSteep(data));
        Console.WriteLine(
            $"{number,2} {recipe,-48}{error,9:G3}{without,9:G3}{fit.Band.Coverage,8:P0}{steep,9:P0}{seconds,8:F1}{otherSeconds,8:F1}"
        );
        if (error > most(without))
            yield return $"the error of case {number} is at most {most(without):G3}";
        if (fit.Transformer.Model.Hyperparameters.Members is [{ Kind: MemberKind.Aligned }, ..] && steep < LeastSteepCoverage)
            yield return $"the band of case {number} holds {LeastSteepCoverage:P0} where the curves are steepest";
    }
}
