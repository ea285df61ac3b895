using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Studies;

/// <summary>How much of the gap between random search and the optimum 12 random runs and five batches of four close.</summary>
internal static class CampaignAccuracy
{
    private const int Seeds = 30;
    private const int FirstRuns = 12;
    private const int Batches = 5;
    private const int BatchSize = 4;

    private delegate IEnumerable<double[]> Suggest(Laboratory laboratory, List<Curve> made, List<double[]> failed, Random random);

    public static void Run() => Report("each run's own quantities", Ours);

    public static void RunPeer() => Report("scikit-learn", ScikitLearn);

    private static void Report(string name, Suggest suggest)
    {
        (double Closed, int Failures)[] found = [.. Enumerable.Range(1, Seeds).Select(seed => Campaign(seed, suggest))];
        double[] closed = [.. found.Select(own => own.Closed)];
        Console.WriteLine(
            $"{name}: median {closed.Median():P1} of the gap closed, quartiles {closed.LowerQuartile():P1} and "
                + $"{closed.UpperQuartile():P1}, worst {closed.Min():P0}; {found.Average(own => own.Failures):F1} of 20 runs failed"
        );
    }

    private static (double Closed, int Failures) Campaign(int seed, Suggest suggest)
    {
        var laboratory = new Laboratory(seed);
        var random = new Random(-seed - 1000);
        (List<Curve> made, List<double[]> failed) = ([], []);
        void Make(double[] run)
        {
            if (laboratory.Fails(run))
                failed.Add(run);
            else
                made.Add(laboratory.Measure(run, random));
        }

        double Best(IEnumerable<double[]> runs) => Math.Max(laboratory.Worst, runs.Max(laboratory.Score));
        double[][] Blind(int count) => [.. Enumerable.Range(0, count).Select(_ => laboratory.Draw(random))];
        double byChance = Enumerable.Range(0, 101).Select(_ => Best(Blind(FirstRuns + (Batches * BatchSize)))).Median();
        Array.ForEach(Blind(FirstRuns), Make);
        int firstFailures = failed.Count;
        for (int batch = 0; batch < Batches; batch++)
            Array.ForEach<double[]>([.. suggest(laboratory, made, failed, random)], Make);
        return ((Best(made.Select(curve => curve.Features)) - byChance) / (laboratory.Optimum - byChance), failed.Count - firstFailures);
    }

    private static IEnumerable<double[]> Ours(Laboratory laboratory, List<Curve> made, List<double[]> failed, Random random)
    {
        // The curve model only names the points here, so the quickest will do.
        var ml = new MLContext(seed: 1);
        IDataView data = Curve.View(ml, made);
        var quickest = new FunctionalLinearTrainer.Options { Points = Laboratory.Grid };
        CurveTransformer model = ml.Regression.Trainers.FunctionalLinear(quickest).Fit(data);
        var options = new SuggestionOptions
        {
            Count = BatchSize,
            Ranges = [.. Enumerable.Range(0, laboratory.FeatureCount).Select(i => new FeatureRange($"Features.{i}", 0, 1))],
            Maximize = laboratory.SeeksHeight ? "peak" : null,
            Minimize = laboratory.SeeksHeight ? null : "width",
            Requirements = laboratory.Requirements,
            TrainingData = data,
            Failed = failed.Count > 0 ? Curve.View(ml, failed.Select(run => new Curve(run, [], []))) : null,
        };
        return ml.Regression.SuggestForQuantities(model, options).GetColumn<double[]>("Features");
    }

    // The peer is given each run's true quantities, with about the noise that reading them from its spectrum would add.
    private static IEnumerable<double[]> ScikitLearn(Laboratory laboratory, List<Curve> made, List<double[]> failed, Random random)
    {
        (double aimNoise, double boundNoise) = laboratory.SeeksHeight ? (0.004, 0.1) : (0.2, 0.004);
        double Noisy(double value, double noise) => Normal.Sample(random, value, noise);
        Curve Read(double[] run) => new(run, [Noisy(laboratory.Aim(run), aimNoise), Noisy(laboratory.Bounded(run), boundNoise)], []);
        Curve[] rows = [.. made.Select(own => Read(own.Features)), .. failed.Select(run => new Curve(run, [double.NaN, double.NaN], []))];
        return Peer.NumbersOn(rows, "campaign", $"{laboratory.Low}", $"{laboratory.High}", $"{BatchSize}").Chunk(laboratory.FeatureCount);
    }
}
