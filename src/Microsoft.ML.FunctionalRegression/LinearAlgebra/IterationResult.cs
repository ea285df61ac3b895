namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>How an iterative solve ended. The residual is relative to the right-hand side.</summary>
internal sealed record IterationResult(double[] Solution, bool Converged, int Iterations, double Residual);
