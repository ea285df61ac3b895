using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Graphs;

/// <summary>A row's novelty, as an operand.</summary>
internal static class NoveltyGraph
{
    /// <summary>v(x).</summary>
    public static Operand Of(Novelty novelty, Operand x, Workers workers)
    {
        Cholesky factor = novelty.Factor(workers);
        Operand whitened = SubstitutionGraph.Forward(factor, novelty.Kernel.Formula(x));
        Operand unexplained = (novelty.Kernel.Basis.Kernel.DiagonalFormula(x) - whitened.Squared().Sum()).Max(0);
        if (!novelty.HasConstant)
            return unexplained;

        double[] constant = factor.Forward(Matrix.Vector(novelty.Kernel.RootWeights), workers).Values.ToArray();
        return unexplained + (1 - (whitened * constant).Sum()).Squared() / TensorPrimitives.SumOfSquares<double>(constant);
    }

    public static Operand Rank(NoveltyScale scale, Operand novelty)
    {
        Operand isBeyond = novelty.Greater(scale.Greatest);
        double guard = scale.Floor * NoveltyScale.LeastRidge;
        Operand beyond = ((novelty + guard) / (scale.Greatest + guard)).Sqrt();
        return isBeyond * beyond + (1 - isBeyond) * scale.Shares.At(novelty);
    }
}
