using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models.Storage;

namespace Microsoft.ML.FunctionalRegression.Models;

internal enum RidgeSystemForm
{
    Dual = 0,
    Iterative = 1,
    Primal = 2,
}

/// <summary>HᵀH + λI in a form that can be solved with.</summary>
internal interface IRidgeSystem
{
    RidgeDesign Design { get; }

    /// <summary>How many queries to send together, if that many are wanted.</summary>
    int QueriesAtOnce(int wanted);

    /// <summary>hᵀ(HᵀH + λI)⁻¹h′ among the queries h = g ⊗ τ, one a row.</summary>
    QueryCovariance Query(Matrix g, Matrix tau, Workers workers);

    /// <summary>Writes its <see cref="RidgeSystemForm"/>, then its fields.</summary>
    void Write(ModelWriter writer);
}
