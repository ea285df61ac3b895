using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models.Storage;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Adds Coefficients × basis(x) to the coefficients of the point functions that <paramref name="Targets"/> lists, one a row.
/// </summary>
internal sealed record Term(Basis Basis, Matrix Coefficients, int[] Targets)
{
    public Term(Basis basis, Matrix coefficients)
        : this(basis, coefficients, new Interval(0, coefficients.Rows).ToArray()) { }

    public static Term Read(ModelReader reader, int featureCount, int outputCount)
    {
        Basis basis = Basis.Read(reader, featureCount);
        var term = new Term(basis, reader.ReadMatrix(columns: basis.Width), reader.ReadInt32s());
        reader.Require(
            term.Targets.Length == term.Coefficients.Rows && term.Targets.All(target => target >= 0 && target < outputCount),
            "a term has the wrong outputs"
        );
        return term;
    }

    public void Write(ModelWriter writer)
    {
        Basis.Write(writer);
        writer.Write(Coefficients);
        writer.Write(Targets);
    }
}
