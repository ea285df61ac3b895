using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.Fitting;
using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Methods;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Validation;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>The blend of candidates whose errors are known.</summary>
public sealed class BlendingTests
{
    private readonly FitProblem _problem = GeneratedCurves.Sines(300, 1).Problem();

    [Fact]
    public void Independent_errors_are_weighed_by_their_precision()
    {
        double[] weights = new BlendWeights(PredictionsOf(1, 2, 2)).For([0, 1, 2], _ => true);
        Assert.Equal([2 / 3.0, 1 / 6.0, 1 / 6.0], weights, (expected, actual) => Math.Abs(expected - actual) < 0.025);
        Assert.Equal(1, weights.Sum(), 1e-12);
    }

    [Fact]
    public void An_error_that_is_expected_of_new_rows_counts_as_a_held_out_one()
    {
        CandidatePredictions predicted = PredictionsOf(1, 1);
        predicted.UnseenErrors = [0, 3];
        Assert.Equal(0.8, new BlendWeights(predicted).For([0, 1], _ => true)[0], tolerance: 0.025);
    }

    [Theory]
    [InlineData(new[] { 1.0, 1, 30 }, new[] { 1, 1, 1 }, 16, new[] { 0, 1 })]
    [InlineData(new[] { 1.0, 1.2, 1.1 }, new[] { 1, 1, 1 }, 2, new[] { 0, 2 })]
    [InlineData(new[] { 0.1, 1 }, new[] { 5, 1 }, 2, new[] { 1 })]
    public void Members_must_be_useful_and_affordable(double[] errors, int[] costs, int mostCost, int[] expected) =>
        Assert.Equal(expected, new BlendWeights(PredictionsOf(errors)).Choose(costs, _problem.Plan with { MostCost = mostCost }));

    [Fact]
    public void The_fitter_solves_only_the_chosen_candidates_and_reports_their_blends_error()
    {
        Candidate[] candidates = [new(_problem, 0.2), new(_problem, 0.1), new(_problem, 5)];
        FittedBlend fitted = new BlendFitter(_problem).Fit(candidates, isSearched: true);

        Assert.Equal([true, true, false], candidates.Select(candidate => candidate.IsSolved));
        IEnumerable<double> weights = fitted.Mean.Members.Select(member => member.Weight);
        Assert.Equal([0.8, 0.2], weights, (expected, actual) => Math.Abs(expected - actual) < 0.03);
        Assert.Equal(_problem.Data.Units.LabelUnit / Math.Sqrt(125), HeldOutCurve.RootMeanSquare(fitted.HeldOut), tolerance: 0.01);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(3, false)]
    public void A_candidate_that_leaves_the_plain_process_between_a_factorials_levels_is_dropped(double departure, bool isKept)
    {
        FitProblem problem = GeneratedCurves.Sines(125, 1).Map((row, i) => row with { Features = [i % 5, i / 5 % 5, i / 25] }).Problem();
        Candidate[] candidates = [new(problem, 0.1) { Departure = departure }, new(problem, 0.2) { IsPlain = true }];
        new BlendFitter(problem).Fit(candidates, isSearched: true);
        Assert.Equal([isKept, true], candidates.Select(candidate => candidate.IsSolved));
    }

    private static HeldOutPredictions Noisy(CurveSet curves, double error, Func<Curve, double[]> truth, int seed)
    {
        double[] Predict(Curve curve)
        {
            var random = new Random((int)VectorComparer.Mix((ulong)(1000 * seed + curve.Row)));
            return Array.ConvertAll(truth(curve), value => value + Normal.Sample(random, 0, error));
        }

        return HeldOutPredictions.Of(curves, curves.Select(Predict));
    }

    private CandidatePredictions PredictionsOf(params double[] errors)
    {
        CurveSet curves = _problem.Data.Sample;
        HeldOutPredictions[] predictions = [.. errors.Select((error, seed) => Noisy(curves, error, curve => curve.Values, seed))];
        return new CandidatePredictions(_problem.Data, curves, predictions, [.. errors.Select(_ => LabelMap.Identity)]);
    }

    /// <summary>Misses each held-out value by independent noise, and predicts the mean curve plus its departure for other rows.</summary>
    private sealed class Candidate(FitProblem problem, double error) : ICandidate
    {
        public double Departure { get; init; }

        public bool IsPlain { get; init; }

        public bool IsSolved { get; private set; }

        public ScaledData Data => problem.Default;

        public int Cost => 1;

        public (Kernel Kernel, double Ridge)? Similarity => null;

        public MemberHyperparameters Describe() => new() { Kind = MemberKind.MeanCurve };

        public HeldOutPredictions Try(Split split, bool retune, Workers workers) =>
            Noisy(split.HeldOut, error, curve => Array.ConvertAll(curve.Values, Data.Label.Apply), seed: (int)(100 * error));

        public Expansion FitTrial(CurveSet curves, Workers workers) =>
            new([], new NodeValues(Data.MeanCurve.Length), problem.Data.Nodes, [.. Data.MeanCurve.Select(value => value + Departure)]);

        public void Refine(CurveSet curves) => throw new InvalidOperationException("The search has seen every curve.");

        public Solution Solve(bool holdOut)
        {
            IsSolved = true;
            return new Solution(FitTrial(problem.Data.Sample, Workers.Serial), SquaredResidual: 1, ObservationCount: 1);
        }
    }
}
