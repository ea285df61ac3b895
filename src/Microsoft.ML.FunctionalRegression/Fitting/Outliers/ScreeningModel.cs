using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// Kernel ridge regression on some sketches, less the few that would mislead it. It predicts every curve without that curve's own
/// values.
/// </summary>
internal sealed class ScreeningModel
{
    // A curve would mislead its neighbours' predictions if its surprise is this many times the median, or this share of all.
    private const double MisleadingError = 10;
    private const double DominantShare = 0.6;

    // Of a gross error. Without this, twins that predict each other would go one by one, and leave the last unpredictable.
    private const double HarmlessShare = 0.1;

    private readonly Interval[] _rows;
    private readonly KernelBasis _basis;
    private readonly Matrix _weights;
    private readonly double[] _constants;
    private readonly Dictionary<long, double[]> _leftOut = [];

    /// <param name="sketches">Without holes.</param>
    /// <param name="kernel">The kernel on their inputs.</param>
    /// <param name="ridge">λ.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="leastError">A smaller error is not gross.</param>
    public ScreeningModel(Sketch[] sketches, Kernel kernel, double ridge, Workers workers, double leastError = 0)
    {
        _rows = RowsOf(sketches);
        _basis = kernel.On(InputsOf(sketches));
        Matrix targets = TargetsOf(sketches);
        Matrix precision = PrecisionOf(_basis, ridge, workers, out _);
        _weights = Product.TimesTransposed(targets, precision, workers);

        List<int> kept = [.. Enumerable.Range(0, sketches.Length)];
        Matrix errors = LeaveOut(precision, kept);
        double fewestKept = (1 - GapRule.MostBadShare) * sketches.Length;
        while (kept.Count > fewestKept && Misleading(errors, targets, kept, leastError) is int worst)
        {
            workers.ThrowIfCancelled();
            Remove(precision, _rows[worst]);
            kept.Remove(worst);
            errors = LeaveOut(precision, kept);
        }

        Kept = [.. kept.Select(index => sketches[index])];
        Matrix predictions = targets.Clone().Add(errors, -1).Transpose();
        foreach (int index in kept)
            _leftOut[sketches[index].Curve.Row] = [.. _rows[index].ToArray().SelectMany(predictions.Row)];

        // At a row that was kept, y = constant + g·α + λα.
        int row = _rows[kept[0]].Start;
        double[] fitted = Product.Apply(_weights, Basis.Of(_basis).Evaluate(_basis.Centers.SelectRows([row]), workers).Row(0));
        _constants = [.. fitted.Select((value, output) => targets[output, row] - value - ridge * _weights[output, row])];
    }

    public Sketch[] Kept { get; }

    public static Matrix InputsOf(IEnumerable<Sketch> sketches) => Matrix.FromRows([.. sketches.SelectMany(sketch => sketch.Inputs)]);

    /// <summary>One row an output, and one column an input.</summary>
    public static Matrix TargetsOf(Sketch[] sketches)
    {
        int outputs = sketches[0].Values.Length / sketches[0].Inputs.Length;
        return Matrix.FromRows([.. sketches.SelectMany(sketch => sketch.Values)], outputs).Transpose();
    }

    /// <summary>P, the inverse of G + λI with a free constant, in full.</summary>
    public static Matrix PrecisionOf(KernelBasis basis, double ridge, Workers workers, out double logDeterminant)
    {
        Cholesky factor = Cholesky.Factor(reuse => basis.Gram(workers, reuse).AddToDiagonal(ridge), workers);
        var system = new KernelSystem(factor, MatrixArithmetic.Repeat(1, basis.Count));
        logDeterminant = system.LogDeterminant;
        var square = new Matrix(basis.Count, basis.Count);
        return system.IntoPrecision(square, workers).ToFull(square);
    }

    /// <summary>One prediction for each value of each sketch.</summary>
    public double[][] Predict(Sketch[] sketches, Workspace workspace)
    {
        workspace.InUse = 0;
        Matrix inputs = InputsOf(sketches);
        Matrix similarities = _basis.Evaluate(inputs, workspace.Take(inputs.Rows, _basis.Count), workspace);
        Matrix outputs = workspace.Take(inputs.Rows, _weights.Rows);
        Product.RowPairsInto<AddProducts>(outputs, similarities, _weights, workspace.Workers).AddToRows(_constants);

        var predictions = new double[sketches.Length][];
        int row = 0;
        for (int i = 0; i < sketches.Length; i++)
        {
            var own = new double[sketches[i].Values.Length];
            for (int start = 0; start < own.Length; start += outputs.Columns)
                outputs.GetRow(row++, own.AsSpan(start, outputs.Columns));
            predictions[i] = _leftOut.GetValueOrDefault(sketches[i].Curve.Row, own);
        }

        return predictions;
    }

    private static Interval[] RowsOf(Sketch[] sketches)
    {
        var rows = new Interval[sketches.Length];
        int start = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new Interval(start, start + sketches[i].Inputs.Length);
            start = rows[i].End;
        }

        return rows;
    }

    private Matrix LeaveOut(Matrix precision, List<int> kept) =>
        LeaveGroupOut.Of(precision, [.. kept.Select(index => _rows[index])]).Errors(_weights);

    // Error times weight is how much less surprising the rest become without a curve. Of two repeats that disagree, it is larger for
    // the one that their neighbours disagree with too.
    private int? Misleading(Matrix errors, Matrix targets, List<int> kept, double leastError)
    {
        double[] byRow = errors.Transpose().RowDots(_weights.Transpose());
        double[] surprises = [.. kept.Select(index => byRow[_rows[index].Start.._rows[index].End].Average())];
        double largest = surprises.Max();
        int worst = kept[Array.IndexOf(surprises, largest)];

        // Among few curves, a bad one raises the median too, but then most of all the surprise is its own.
        bool dominates = largest * _rows[worst].Length > DominantShare * _weights.Dot(targets);
        bool matters = _rows[worst].ToArray().SelectMany(row => errors.Column(row)).RootMeanSquare() > HarmlessShare * leastError;
        return matters && (dominates || largest > MisleadingError * surprises.Median()) ? worst : null;
    }

    // Eliminating a row from P leaves the P of the other rows.
    private void Remove(Matrix precision, Interval rows)
    {
        foreach (int row in rows.ToArray())
        {
            double[] column = precision.Row(row);
            _weights.AddOuter(_weights.Column(row), column, -1 / column[row]);
            precision.AddOuter(column, column, -1 / column[row]);
        }
    }
}
