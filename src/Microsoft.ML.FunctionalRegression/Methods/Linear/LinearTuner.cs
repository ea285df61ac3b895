using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Chooses the point kernel and the ridge by their errors on held-out folds. Every kernel costs an eigendecomposition, and every
/// ridge then little.
/// </summary>
internal sealed class LinearTuner(FitProblem problem, Matrix centers)
{
    private FitContext Context => problem.Context;

    /// <summary>The first is the one to use when there is no time or no data to choose with.</summary>
    private KernelOptions[] Kernels => field ??= ListKernels();

    public bool IsLearned => Kernels.Length > 1 || Context.Given.Ridge is null;

    public Kernel Create(KernelOptions kernel) => problem.Data.Points.Create(kernel, nameof(CurveHyperparameters.PointKernel));

    /// <param name="curves">On the scale that is fitted.</param>
    /// <param name="workers">The threads.</param>
    public (KernelOptions Kernel, double Ridge) Tune(ScaledCurves curves, Workers workers)
    {
        (KernelOptions, double) best = (Kernels[0], Context.Given.Ridge ?? LinearBudgets.DefaultRidge);
        if (!IsLearned || curves.Groups.Length < 2 || !Context.MayTune())
            return best;

        Dictionary<long, int> places = curves.Index().ToDictionary(entry => entry.Item.Row, entry => entry.Index);
        Split[] splits = Split.Folds(curves, problem.Plan.HoldOut.FoldCount);
        Fold[] folds = workers.Map(splits, (split, inner) => new Fold(split, places, problem.Data.Standardized, inner));
        Matrix values = OwnCurveImputer.Filled(curves, workers).ValuesByCurve().ScaleRows(curves.RootWeights);
        var workspace = new Workspace(workers);
        double least = double.PositiveInfinity;

        // One kernel at a time, since each holds its functions on the whole grid.
        foreach (KernelOptions kernel in Kernels.TakeWhile(_ => Context.MayTune()))
        {
            workspace.InUse = 0;
            var point = new LinearPointSide(Create(kernel), centers, curves.RequiredGrid, workspace);
            double[] ridges = RidgesFor(point.Spectrum.Values[0] * folds.Max(fold => fold.Spectrum[0]));
            Matrix projected = point.Project(values, workers);
            var errors = new double[ridges.Length];
            foreach (double[] ofFold in workers.Map(folds, (fold, inner) => fold.Errors(point, projected, ridges, inner)))
                TensorPrimitives.Add(errors, ofFold, errors);

            int index = TensorPrimitives.IndexOfMin<double>(errors);
            if (errors[index] < least)
            {
                least = errors[index];
                best = (kernel, ridges[index]);
            }
        }

        return best;
    }

    private double[] RidgesFor(double largestEigenvalue) =>
        Context.Given.Ridge is double given ? [given] : Array.ConvertAll(LinearBudgets.RidgeShares, share => share * largestEigenvalue);

    private KernelOptions[] ListKernels()
    {
        KernelParameters kernel = PointKernels.On(Context.Given.PointKernel, problem.Data.Points, new Nodes(centers), startInSpacings: 1);
        double finest = kernel.Overall.Position;
        int scaleCount = kernel.Overall.IsLearned && finest < 0 ? LinearBudgets.ScaleCount : 1;
        List<KernelOptions> kernels = [];
        foreach (KernelKind kind in kernel.KindsAmong(LinearBudgets.Kinds))
        {
            for (int step = 0; step < scaleCount; step++)
            {
                kernel.Kind = kind;
                kernel.Overall.Position = double.Lerp(finest, 0, step / (LinearBudgets.ScaleCount - 1.0));
                kernels.Add(kernel.ToOptions());
            }
        }

        return [.. kernels];
    }

    /// <summary>One split's features, in the eigenvectors of its training curves' XᵀX.</summary>
    private sealed class Fold
    {
        private readonly Split _split;
        private readonly bool _hasMeanCurve;
        private readonly int[] _training;
        private readonly int[] _heldOut;
        private readonly Matrix _trainingColumns;
        private readonly Matrix _heldOutRows;

        public Fold(Split split, Dictionary<long, int> places, bool hasMeanCurve, Workers workers)
        {
            _split = split;
            _hasMeanCurve = hasMeanCurve;
            _training = [.. split.Training.Select(curve => places[curve.Row])];
            _heldOut = [.. split.HeldOut.Select(curve => places[curve.Row])];
            Matrix features = LinearSolver.WeightedInput(split.Training, workers);
            SymmetricEigen input = SymmetricEigen.OfColumns(features, workers);
            Spectrum = input.Values;
            _trainingColumns = Product.TimesTransposed(input.Vectors, features, workers);
            _heldOutRows = Product.TimesTransposed(LinearSolver.WeightedInput(split.HeldOut, workers), input.Vectors, workers);
        }

        public double[] Spectrum { get; }

        // Squared, and up to a constant. The eigenfunctions are orthogonal on the grid, so the error is a sum over them.
        public double[] Errors(LinearPointSide point, Matrix projected, double[] ridges, Workers workers)
        {
            Matrix training = projected.SelectColumns(_training);
            Matrix heldOut = projected.SelectColumns(_heldOut);
            if (_hasMeanCurve)
            {
                double[] sums = Product.Apply(training, _split.Training.RootWeights);
                double factor = -1 / _split.Training.Sum(curve => curve.Weight);
                training.AddOuter(sums, _split.Training.RootWeights, factor);
                heldOut.AddOuter(sums, _split.HeldOut.RootWeights, factor);
            }

            Matrix cross = Product.TimesTransposed(training, _trainingColumns, workers);
            var errors = new double[ridges.Length];
            for (int i = 0; i < ridges.Length; i++)
            {
                Matrix predicted = Product.TimesTransposed(point.Weights(cross, Spectrum, ridges[i]), _heldOutRows, workers);
                errors[i] = TensorPrimitives.Dot<double>(predicted.RowDots(predicted), point.Spectrum.Values) - 2 * predicted.Dot(heldOut);
            }

            return errors;
        }
    }
}
