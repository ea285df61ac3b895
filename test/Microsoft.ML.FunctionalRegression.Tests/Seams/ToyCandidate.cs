using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Methods;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Validation;

namespace Microsoft.ML.FunctionalRegression.Tests.Seams;

/// <summary>The median curve. It joins a blend only if the first feature is named "toy", so that other tests do not meet it.</summary>
internal sealed class ToyCandidate(FitProblem problem) : ICandidate
{
    public const MemberKind Kind = (MemberKind)100;

    public static CandidateType Type { get; } =
        new(problem => problem.Context.FeatureNames is ["toy", ..] ? [new ToyCandidate(problem)] : [])
        {
            Kind = Kind,
            Create = (problem, _) => new ToyCandidate(problem),
        };

    public ScaledData Data => problem.Default;

    public int Cost => 0;

    public (Kernel Kernel, double Ridge)? Similarity => null;

    public MemberHyperparameters Describe() => new() { Kind = Kind, Form = "the median curve" };

    public HeldOutPredictions Try(Split split, bool retune, Workers workers) =>
        HeldOutPredictions.Of(split.HeldOut, FitTrial(split.Training, workers).Predict(split.HeldOut, workers));

    public Expansion FitTrial(CurveSet curves, Workers workers)
    {
        double[] medians = Array.ConvertAll(curves.ValuesByPoint(workers).ToRows(), values => Data.Label.Apply(values.Median()));
        return new Expansion([], new NodeValues(medians.Length), curves.RequiredGrid, medians);
    }

    public void Refine(CurveSet curves) { }

    public Solution Solve(bool holdOut) =>
        Solution.Measure(FitTrial(problem.Data.Sample, Workers.Serial), Data, Workers.Serial) with
        {
            HeldOut = HeldOutPredictions.Join(problem.HoldOut.FinalFolds.Select(fold => Try(fold, retune: false, Workers.Serial))),
        };
}
