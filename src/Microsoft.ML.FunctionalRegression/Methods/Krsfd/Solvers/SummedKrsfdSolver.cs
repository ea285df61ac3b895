namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Solves for θ from sums. Both bases are first rotated to their eigenvectors on a sample, which leaves the ridge as it is,
/// keeps the sums well scaled, and lets a large problem drop the directions that the data can say least about.
/// </summary>
internal sealed class SummedKrsfdSolver : ISummedSolver<KrsfdSums>
{
    private readonly ProductDesign _design;
    private readonly Workers _workers;
    private readonly Matrix _inputRotation;
    private readonly Matrix _pointRotation;

    public SummedKrsfdSolver(ProductDesign design, ScaledCurves sample, long curveCount, int mostWeights, Workers workers)
    {
        _design = design;
        _workers = workers;
        sample = sample.EvenSubset(KrsfdBudgets.RotationCurves);
        var rows = new DesignRows(design, sample, leastSignal: 0, _workers);
        SymmetricEigen input = SymmetricEigen.Of(Product.Gram(rows.Input.Transpose(_workers), _workers), _workers);
        SymmetricEigen point = SymmetricEigen.Of(Product.Gram(rows.Point.Transpose(_workers), _workers), _workers);
        if (design.WeightCount > mostWeights)
        {
            double factor = (double)curveCount / sample.Count / sample.Count / design.Ridge;
            (int inputRank, int pointRank) = Ranks(input.Values, point.Values, factor, mostWeights);
            input = input.Leading(inputRank);
            point = point.Leading(pointRank);
        }

        _inputRotation = input.Vectors;
        _pointRotation = point.Vectors;
    }

    public int WeightCount => _inputRotation.Rows * _pointRotation.Rows;

    /// <summary>Is shown the factor of each solve.</summary>
    public Action<Cholesky>? Inspect { get; init; }

    public KrsfdSums NewSums() => new(_inputRotation.Rows, _pointRotation.Rows);

    public void Add(KrsfdSums sums, ScaledCurves block)
    {
        var rows = new DesignRows(_design, block, leastSignal: 0, _workers);
        Matrix input = Product.TimesTransposed(_inputRotation, rows.Input, _workers);
        Matrix point = Product.TimesTransposed(_pointRotation, rows.Point, _workers);
        sums.Add(input, point, rows, block.ObservationCount, _workers);
    }

    public Solution Solve(KrsfdSums sums)
    {
        Cholesky factor = Cholesky.Factor(_ => sums.NormalMatrix(_workers).AddToDiagonal(_design.Ridge), _workers);
        Inspect?.Invoke(factor);
        Matrix rotated = Matrix.FromRows(factor.Solve(sums.Cross.ToRowMajor()), _inputRotation.Rows);
        Matrix byInput = Product.TimesTransposed(_inputRotation.Transpose(), rotated, _workers);
        Matrix weights = Product.TimesTransposed(_pointRotation.Transpose(), byInput, _workers);
        return new Solution(
            _design.Expand(weights, _workers),
            Math.Max(0, sums.SquaredValues - rotated.Dot(sums.Cross) - _design.Ridge * rotated.Dot(rotated)),
            sums.ObservationCount,
            JointPosterior.Over(new PrimalSystem(_design, _inputRotation, _pointRotation, factor))
        );
    }

    // A pair of directions with signal-to-noise ratio s carries log(1 + s) of information. This takes the smallest
    // rectangle of pairs that keeps nearly as much as the best affordable one.
    private static (int Input, int Point) Ranks(double[] input, double[] point, double factor, int mostWeights)
    {
        List<(int Input, int Point, double Information)> rectangles = [];
        var totals = new double[input.Length];
        for (int b = 1; b <= Math.Min(point.Length, mostWeights); b++)
        {
            double added = 0;
            for (int a = 1; a <= Math.Min(input.Length, mostWeights / b); a++)
            {
                added += Math.Log(1 + factor * input[a - 1] * point[b - 1]);
                totals[a - 1] += added;
                rectangles.Add((a, b, totals[a - 1]));
            }
        }

        double enough = KrsfdBudgets.KeptInformation * rectangles.Max(rectangle => rectangle.Information);
        (int inputRank, int pointRank, _) = rectangles
            .Where(rectangle => rectangle.Information >= enough)
            .MinBy(rectangle => rectangle.Input * rectangle.Point);
        return (inputRank, pointRank);
    }
}
