namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// The posterior of a ridge regression whose normal matrix is a Kronecker product, in the eigenvectors of its two factors.
/// </summary>
internal sealed class SpectralPosterior : NormalUncertainty
{
    private readonly double _noiseVariance;
    private readonly double _ridge;
    private readonly Basis _basis;
    private readonly SymmetricEigen _input;
    private readonly SymmetricEigen _point;
    private readonly Lazy<Matrix> _variances;

    public SpectralPosterior(double noiseVariance, double ridge, Basis basis, SymmetricEigen input, SymmetricEigen point)
    {
        (_noiseVariance, _ridge, _basis, _input, _point) = (noiseVariance, ridge, basis, input, point);

        // The last column is for the part of g(x) that the training features do not span, which keeps its prior.
        _variances = new(() =>
            Matrix.Create(point.Values.Length, input.Values.Length + 1, (j, i) =>
                noiseVariance / (ridge + (i < input.Values.Length ? input.Values[i] * point.Values[j] : 0))
            )
        );
    }

    protected override Form SavedForm => Form.SpectralPosterior;

    public Basis Basis => _basis;

    public Matrix InputVectors => _input.Vectors;

    public Matrix WeightVariances => _variances.Value;

    public static SpectralPosterior ReadFields(ModelReader reader, Expansion expansion)
    {
        SymmetricEigen ReadEigen(Basis basis)
        {
            double[] values = reader.ReadFinite(minimum: 0);
            return new SymmetricEigen(values, reader.ReadMatrix(values.Length, basis.Width));
        }

        (Basis input, Basis point) = OnlyBases(reader, expansion);
        return new SpectralPosterior(reader.ReadNonNegative(), reader.ReadPositive(), input, ReadEigen(input), ReadEigen(point));
    }

    public override Matrix Summarize(Matrix features, Workspace workspace)
    {
        int rank = _input.Values.Length;
        Matrix basis = _basis.Evaluate(features, workspace);
        Matrix squares = workspace.Take(features, rank + 1);
        Matrix rotated = Product.RowPairsInto<AddProducts>(squares.Leading(features.Rows, rank), basis, _input.Vectors, workspace.Workers);
        Span<double> whole = workspace.TakeVector(features.Rows).Values;
        Span<double> spanned = workspace.TakeVector(features.Rows).Values;
        basis.RowDots(basis, whole);
        rotated.RowDots(rotated, spanned);
        rotated.MultiplyEntries(rotated);
        for (int row = 0; row < features.Rows; row++)
            squares[row, rank] = rank < _basis.Width ? Math.Max(0, whole[row] - spanned[row]) : 0;
        Matrix summaries = workspace.Take(features, _point.Values.Length);
        return Product.RowPairsInto<AddProducts>(summaries, squares, _variances.Value, workspace.Workers);
    }

    public override PointProfile ProfileAt(PointSet points)
    {
        Matrix rotated = Product.TimesTransposed(points.Basis, _point.Vectors, Workers.Serial);
        return new PointProfile(
            rotated.Clone().MultiplyEntries(rotated),
            MatrixArithmetic.Repeat(_noiseVariance, points.Count),
            new Lazy<Matrix>(rotated)
        );
    }

    public override Matrix Factor(double[] summary, PointSet points, Workers workers) =>
        points.ProfileFor(this).Factor.Value.Clone().ScaleColumns([.. summary.Select(Math.Sqrt)]);

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(_noiseVariance);
        writer.Write(_ridge);
        foreach (SymmetricEigen eigen in (SymmetricEigen[])[_input, _point])
        {
            writer.Write(eigen.Values);
            writer.Write(eigen.Vectors);
        }
    }
}
