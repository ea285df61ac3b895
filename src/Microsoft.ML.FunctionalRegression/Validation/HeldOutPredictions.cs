namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>For some curves, what a model that had not seen a curve's group predicted at its points.</summary>
internal sealed class HeldOutPredictions
{
    private readonly Dictionary<long, double[]> _byRow = [];

    /// <summary>By row, for an aligned member.</summary>
    public Dictionary<long, Realignment> Realignments { get; } = [];

    public int Count => _byRow.Count;

    public double[] this[Curve curve] => _byRow[curve.Row];

    public static HeldOutPredictions Of(IEnumerable<Curve> curves, IEnumerable<double[]> predictions)
    {
        var result = new HeldOutPredictions();
        foreach ((Curve curve, double[] prediction) in curves.Zip(predictions))
            result._byRow[curve.Row] = prediction;
        return result;
    }

    public static HeldOutPredictions Join(IEnumerable<HeldOutPredictions> folds)
    {
        var result = new HeldOutPredictions();
        foreach (HeldOutPredictions fold in folds)
        {
            foreach ((long row, double[] prediction) in fold._byRow)
                result._byRow[row] = prediction;
            foreach ((long row, Realignment realignment) in fold.Realignments)
                result.Realignments[row] = realignment;
        }

        return result;
    }

    public bool Has(Curve curve) => _byRow.ContainsKey(curve.Row);
}
