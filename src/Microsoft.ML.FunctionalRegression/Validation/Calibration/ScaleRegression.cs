using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>
/// Fits log s, the logarithm of the mean size of an error, as a constant plus a trend with each covariate, by minimising
/// Σ |error| / s + log s over the sample. Errors within a group go together, so a column's standard error comes from how much its
/// gradient varies between groups, and a trend that is small beside it is shrunk to nothing.
/// </summary>
internal sealed class ScaleRegression
{
    /// <summary>An error counts as at most this many expected sizes, so that one wild curve cannot bend the scale.</summary>
    public const double LargestRatio = 12;

    // Steps of Fisher scoring at most, and of learning the priors' variances within each.
    private const int Steps = 12;
    private const int ShrinkingSteps = 8;

    // One unit of a covariate is not expected to move log s by more than this, so one that barely varies is ignored.
    private const double LargestGradient = 1.5;

    // Nor are a trend's bends together expected to move it by more than this.
    private const double LargestBending = 0.3;

    // A term that moves s by less than this share is dropped, and the regression ends once a step moves it by less.
    private const double NegligibleEffect = 0.01;

    private readonly HeldOutErrors _heldOut;
    private readonly Workers _workers;
    private readonly double[] _logSizes;
    private readonly List<(Trend Trend, Interval Columns)> _trends = [];
    private readonly List<Shrinkage> _priors = [];
    private readonly List<double[]> _columns = [];
    private double[] _coefficients;

    public ScaleRegression(HeldOutErrors heldOut, Workers workers)
    {
        _heldOut = heldOut;
        _workers = workers;
        double[] errors = heldOut.Sample(curve => heldOut.Errors[curve]);
        _logSizes = Array.ConvertAll(errors, error => Math.Log(Math.Abs(error) + heldOut.LeastError));
        _coefficients = [_logSizes.Average()];
        _columns.Add(MatrixArithmetic.Repeat(1, _logSizes.Length));
    }

    public double Constant => _coefficients[0];

    public Covariate Add(Covariate covariate)
    {
        _workers.ThrowIfCancelled();
        var trend = new Trend(covariate, _heldOut.Sample(covariate.ValuesOf));
        var columns = new Interval(_columns.Count, _columns.Count + trend.Columns.Count);
        _trends.Add((trend, columns));
        _columns.AddRange(trend.Columns);
        Array.Resize(ref _coefficients, _columns.Count);

        double largest = LargestGradient * trend.Deviation;
        var line = new Interval(columns.Start, columns.Start + 1);
        if (columns.Length > 0)
        {
            _coefficients[line.Start] = covariate.PriorGradient * trend.Deviation;
            _priors.Add(new Shrinkage(line, _coefficients[line.Start], largest, covariate.OnlyRises));
        }

        if (columns.Length > 1)
            _priors.Add(new Shrinkage(new Interval(line.End, columns.End), 0, Math.Min(largest / 2, LargestBending), onlyRises: false));
        return covariate;
    }

    /// <summary>Fisher scoring, from the coefficients so far.</summary>
    /// <returns>s at every point of each curve, from coefficients that have not seen its fold.</returns>
    public double[][] Fit()
    {
        Matrix[] byFold = Array.ConvertAll(_heldOut.Folds, fold => Products(_heldOut.InSample(fold)));
        Matrix ProductsWithout(int? without) =>
            byFold.Where((_, fold) => fold != without).Aggregate(new Matrix(_columns.Count, _columns.Count), (sum, own) => sum.Add(own));

        Matrix products = ProductsWithout(null);
        _priors.ForEach(prior => prior.Restart());
        double[] dispersions = [];
        for (int step = 0; step < Steps; step++)
        {
            _workers.ThrowIfCancelled();
            double[] residuals = Residuals(_coefficients);
            if (int.IsPow2(step + 1))
                dispersions = Dispersions(residuals);
            double[] target = Shrink(products, Gradient(residuals, new Interval(0, _logSizes.Length)), dispersions);
            if (MoveToward(target, dispersions) < NegligibleEffect && step > 0)
                break;
        }

        DropNegligibleTrends();
        double[][] withoutFold = LeaveFoldsOut(ProductsWithout, dispersions);
        var scales = new double[_heldOut.Count][];
        _workers.For(scales.Length, 200 * _heldOut.ValueCount, curve => scales[curve] = Scales(curve, withoutFold[_heldOut.FoldOf(curve)]));
        return scales;
    }

    /// <summary>Zero for a covariate that was not added.</summary>
    public PiecewiseLinear TrendOf(Covariate covariate) =>
        _trends.Find(entry => ReferenceEquals(entry.Trend.Covariate, covariate)) is ({ } trend, var columns)
            ? trend.Combine(_coefficients.AsSpan(columns.Start, columns.Length))
            : PiecewiseLinear.Zero;

    private double[] Scales(int curve, double[] coefficients)
    {
        var logs = new double[_heldOut.Errors[curve].Length];
        double ofRow = coefficients[0];
        foreach ((Trend trend, Interval columns) in _trends)
        {
            PiecewiseLinear function = trend.Combine(coefficients.AsSpan(columns.Start, columns.Length));
            if (function.IsConstant)
                continue;

            double[] values = trend.Covariate.ValuesOf(curve);
            if (values.Length == 1)
                ofRow += function.At(values[0]);
            else
                function.AddTo(values, logs);
        }

        TensorPrimitives.Add(logs, ofRow, logs);
        TensorPrimitives.Exp(logs, logs);
        return logs;
    }

    private Matrix Products(Interval part) => Matrix.FromRows([.. _columns.Select(column => Gradient(column, part))]);

    /// <summary>Each column's product with the values, over a part of the sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Gradient(double[] values, Interval part)
    {
        var gradient = new double[_columns.Count];
        for (int i = 0; i < gradient.Length; i++)
            gradient[i] = TensorPrimitives.Dot<double>(_columns[i].AsSpan(part.Start, part.Length), values.AsSpan(part.Start, part.Length));
        return gradient;
    }

    /// <summary>log(|error| / s) over the sample.</summary>
    private double[] LogRatios(double[] coefficients)
    {
        double[] logs = [.. _logSizes];
        for (int i = 0; i < coefficients.Length; i++)
            TensorPrimitives.MultiplyAdd(_columns[i], -coefficients[i], logs, logs);
        return logs;
    }

    private double[] Residuals(double[] coefficients)
    {
        double[] residuals = LogRatios(coefficients);
        TensorPrimitives.Min(residuals, Math.Log(LargestRatio), residuals);
        TensorPrimitives.Exp(residuals, residuals);
        TensorPrimitives.Subtract(residuals, 1, residuals);
        return residuals;
    }

    /// <summary>Σ ratio − log ratio, going on straight in the logarithm past the largest ratio, plus the priors' penalty.</summary>
    private double Loss(double[] coefficients, double[] dispersions)
    {
        double[] logs = LogRatios(coefficients);
        double loss = (LargestRatio - 1) * TensorPrimitives.Sum<double>(logs);
        TensorPrimitives.Min(logs, Math.Log(LargestRatio), logs);
        loss -= LargestRatio * TensorPrimitives.Sum<double>(logs);
        TensorPrimitives.Exp(logs, logs);
        loss += TensorPrimitives.Sum<double>(logs);

        (double[] penalties, double[] means) = Penalties(dispersions);
        return loss + coefficients.Select((value, i) => penalties[i] * Math.Pow(value - means[i], 2) / 2).Sum();
    }

    /// <summary>The variance of each column's gradient for one value of the sample, had the values been independent.</summary>
    private double[] Dispersions(double[] residuals)
    {
        var squares = new double[_columns.Count];
        var totals = new double[_columns.Count];
        foreach (Interval group in _heldOut.Groups)
        {
            double[] gradient = Gradient(residuals, _heldOut.InSample(group));
            TensorPrimitives.Add(totals, gradient, totals);
            TensorPrimitives.MultiplyAdd(gradient, gradient, squares, squares);
        }

        // Few groups can agree by chance, but values never tell more than independent ones would.
        int groups = _heldOut.Groups.Length;
        double least = TensorPrimitives.SumOfSquares<double>(residuals) / residuals.Length + NegligibleEffect;
        for (int i = 0; i < squares.Length; i++)
        {
            double variance = (squares[i] - totals[i] * totals[i] / groups) / Math.Max(1, groups - 3);
            squares[i] = Math.Max(least, variance * groups / residuals.Length);
        }

        return squares;
    }

    private (double[] Penalties, double[] Means) Penalties(double[] dispersions)
    {
        var penalties = new double[_columns.Count];
        var means = new double[_columns.Count];
        foreach (Shrinkage prior in _priors)
        {
            for (int i = prior.Columns.Start; i < prior.Columns.End; i++)
            {
                penalties[i] = dispersions[i] / prior.Variance;
                means[i] = prior.Mean;
            }
        }

        return (penalties, means);
    }

    /// <summary>The best coefficients by the loss's quadratic approximation, learning the priors' variances on the way.</summary>
    private double[] Shrink(Matrix products, double[] gradient, double[] dispersions)
    {
        double[] pull = Product.Apply(products, _coefficients);
        TensorPrimitives.Add(pull, gradient, pull);
        for (int step = 0; ; step++)
        {
            (double[] penalties, double[] means) = Penalties(dispersions);
            Cholesky factor = Factor(products, penalties);
            double[] target = factor.Solve([.. pull.Select((value, i) => value + penalties[i] * means[i])]);
            if (step == ShrinkingSteps)
                return target;

            double[] determined = [.. factor.Invert(Workers.Serial).Diagonal().Select((variance, i) => 1 - penalties[i] * variance)];
            foreach (Shrinkage prior in _priors)
                prior.Update(target, determined);
        }
    }

    /// <summary>Goes the whole way, or a half or less if the loss would rise. Returns the largest change of a coefficient.</summary>
    private double MoveToward(double[] target, double[] dispersions)
    {
        double before = Loss(_coefficients, dispersions);
        for (double share = 1; share > NegligibleEffect; share /= 2)
        {
            double[] moved = [.. _coefficients.Zip(target, (from, to) => double.Lerp(from, to, share))];
            if (!(Loss(moved, dispersions) <= before))
                continue;

            double change = moved.Zip(_coefficients, (to, from) => Math.Abs(to - from)).Max();
            _coefficients = moved;
            return change;
        }

        return 0;
    }

    private void DropNegligibleTrends()
    {
        foreach ((_, Interval columns) in _trends)
        {
            Span<double> own = _coefficients.AsSpan(columns.Start, columns.Length);
            if (TensorPrimitives.Norm<double>(own) < NegligibleEffect)
                own.Clear();
        }
    }

    /// <summary>One Newton step for each fold, from the fit to them all.</summary>
    private double[][] LeaveFoldsOut(Func<int?, Matrix> productsWithout, double[] dispersions)
    {
        double[] residuals = Residuals(_coefficients);
        double[] penalties = Penalties(dispersions).Penalties;
        double[] Without(Interval curves, int fold)
        {
            double[] step = Factor(productsWithout(fold), penalties).Solve(Gradient(residuals, _heldOut.InSample(curves)));
            return [.. _coefficients.Select((value, i) => value == 0 ? 0 : value - Math.Clamp(step[i], -1, 1))];
        }

        return [.. _heldOut.Folds.Select(Without)];
    }

    private static Cholesky Factor(Matrix products, double[] penalties) =>
        Cholesky.Factor(
            _ =>
            {
                Matrix system = Matrix.Lower(products.Rows).Add(products);
                for (int i = 0; i < penalties.Length; i++)
                    system[i, i] += penalties[i];
                return system;
            },
            Workers.Serial
        );
}
