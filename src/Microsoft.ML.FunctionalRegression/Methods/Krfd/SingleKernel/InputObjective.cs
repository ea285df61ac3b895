using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// KRFD's error on held-out groups, in nats: n × log(Σ |a curve's errors|), where n grows with the groups and with the
/// independent directions in a curve's error. That puts it on the scale of the priors, which matter only for few curves.
/// The lengths are not squared, or a few hard curves would decide everything.
/// </summary>
internal sealed class InputObjective(SearchLabels labels, InputParameters parameters, Workers workers)
{
    private readonly CurveSet _curves = labels.Curves;
    private readonly Matrix _scratch = Matrix.Lower(labels.Curves.Count);
    private readonly Workspace _workspace = new(workers);
    private readonly double _leastSquare = 1e-12 * labels.Size + 1e-200;

    /// <summary>n. Objectives that are compared must share it.</summary>
    public double EffectiveCount { get; init; } = 1;

    /// <summary>A gain too small to matter, in nats.</summary>
    public double Tolerance => 0.03 + 1e-4 * EffectiveCount;

    /// <summary>Validation curves: they stay in the fit, but do not steer the search.</summary>
    public bool[]? Validating { get; init; }

    /// <summary>The summed lengths of the validation curves' errors in the last evaluation.</summary>
    public double ValidationError { get; private set; }

    private LeaveGroupOutGradient Main => field ??= NewSolver();

    private LeaveGroupOutGradient Level => field ??= NewSolver();

    private Lazy<Matrix> BaselineGram => field ??= new(() => Matrix.Lower(_curves.Count));

    /// <summary>Estimates n from the errors at the parameters' present values.</summary>
    public double MeasureEffectiveCount()
    {
        Matrix errors = Errors(parameters.ToKernels());
        Matrix gram = Product.Gram(errors.Rows < errors.Columns ? errors : errors.Transpose(), workers);
        double[] squares = SquaredLengths(errors);
        double[] byGroup = [.. _curves.Groups.Select(group => squares[group.Start..group.End].Average())];

        // d independent directions would give squared lengths a relative variance of 2/d; heavy tails leave fewer.
        double byCorrelation = Math.Pow(squares.Sum(), 2) / gram.SymmetricDot(gram);
        double directions = Math.Min(byCorrelation, 2 * Math.Pow(byGroup.Average(), 2) / Statistics.Variance(byGroup));
        return KrfdPriors.CountPerGroup * _curves.Groups.Length * (double.IsFinite(directions) && directions > 0 ? directions : 1);
    }

    public double Evaluate()
    {
        KrfdKernels kernels = parameters.ToKernels();
        Matrix errors = Errors(kernels);
        double[] lengths = Array.ConvertAll(SquaredLengths(errors), square => Math.Sqrt(square + _leastSquare));
        double counted = lengths.Where((_, i) => Validating?[i] != true).Sum();
        ValidationError = lengths.Where((_, i) => Validating?[i] == true).Sum();
        double[] slopes = [.. lengths.Select((length, i) => Validating?[i] == true ? 0 : EffectiveCount / counted / length)];
        Matrix byError = errors.ScaleColumns(slopes);

        Matrix byEntry;
        if (kernels.Baseline is null)
        {
            byEntry = Main.Gradient(byError);
        }
        else
        {
            Matrix ofLevel = Level.Gradient(Matrix.FromRows(Product.CombineRows(byError, labels.Level), byError.Columns));
            byEntry = Main.Gradient(byError).Add(ofLevel);
            parameters.AddBaselineRatioGradient(kernels.BaselineRatio * ofLevel.SymmetricDot(BaselineGram.Value));
            parameters.Baseline.AddGradient(PairsFor(ofLevel), factor: kernels.BaselineRatio);
        }

        parameters.Ridge.Gradient += kernels.InputRidge * byEntry.Diagonal().Sum();
        parameters.Kernel.AddGradient(PairsFor(byEntry), parameters.Linear);
        return EffectiveCount * Math.Log(counted);
    }

    private WeightedPairs PairsFor(Matrix byEntry)
    {
        _workspace.InUse = 0;
        if (_curves.IsWeighted)
            byEntry.ScaleRows(_curves.RootWeights).ScaleColumns(_curves.RootWeights);
        return new WeightedPairs(_curves.Features, _curves.Features, byEntry, _scratch, _workspace);
    }

    private double[] SquaredLengths(Matrix errors)
    {
        double[] inside = Product.CombineRows(errors.Clone().MultiplyEntries(errors), MatrixArithmetic.Repeat(1, errors.Rows));
        return [.. inside.Zip(labels.Outside, (part, rest) => part + rest)];
    }

    private LeaveGroupOutGradient NewSolver() =>
        new(_curves.Count, _curves.Groups, parameters.Standardized ? _curves.RootWeights : null, workers);

    private Matrix Errors(KrfdKernels kernels)
    {
        (WeightedKernel input, WeightedKernel? baseline) = kernels.On(_curves);
        Matrix system = input.Gram(workers, _scratch).AddToDiagonal(kernels.InputRidge);
        Matrix errors;
        if (baseline is null)
        {
            errors = Main.Run(system.CopyTo, labels.Values).Clone();
        }
        else
        {
            double[] levels = Product.CombineRows(labels.Values, labels.Level);
            Matrix gram = baseline.Gram(workers, BaselineGram.Value);
            Matrix levelErrors = Level.Run(
                storage => system.CopyTo(storage).Add(gram, kernels.BaselineRatio),
                Matrix.FromRows(levels, levels.Length)
            );
            Matrix shapes = labels.Values.Clone().AddOuter(labels.Level, levels, -1);
            errors = Main.Run(system.CopyTo, shapes).Clone().AddOuter(labels.Level, levelErrors.Row(0));
        }

        errors.Add(labels.Roughness);
        return labels.Measured is { } measured ? errors.MultiplyEntries(measured) : errors;
    }
}
