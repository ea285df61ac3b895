namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Finds a few weighted sums of the features that predict some scores, by marginal likelihood.</summary>
internal sealed class ProjectionSearch(FitProblem problem, PartLabels labels, PartScratch.Pool scratch)
{
    private const int MostSums = 4;
    private const int Components = 6;
    private const int Evaluations = 120;

    // A sum whose weights are shorter than this share of the longest's does not move the kernel.
    private const double LeastLength = 0.08;

    // Sums must leave less than this share of the squared error that a scale for each feature leaves, on one group in so many.
    private const double UsefulShare = 0.6;
    private const int ScreeningFolds = 4;

    // In kernel lengths for a standard deviation of the feature. It is wide, so that the data decide.
    private static readonly Prior WeightPrior = new(Center: 0, Width: 0.5, Lowest: -20, Highest: 20);

    private KernelDomain Features => problem.Data.Features;

    public bool IsPromising(CurveSet raw)
    {
        Split split = Split.Folds(raw, ScreeningFolds)[0];
        ScoreFit fit = CanonicalScores(split.All);
        double[] errors = problem.Context.Workers.Map([true, false], (mayRotate, _) =>
            GradientProducts.ErrorOn(split, fit, mayRotate, problem)
        );
        return errors[0] < UsefulShare * errors[1];
    }

    /// <summary>One row of weights for each sum. The rows are orthogonal, the longest first.</summary>
    public Matrix Run(CurveSet raw)
    {
        ScoreFit fit = CanonicalScores(raw);
        Matrix first = GradientProducts.Learn(fit, mayRotate: true);
        double[] start = Notable(first, Math.Min(MostSums, Features.Dimension - 1), fewest: 2).ToRowMajor();
        Parameter[] weights = Array.ConvertAll(start, weight => new Parameter(null, WeightPrior) { Position = weight / 2 });
        Matrix Sums() => Matrix.FromRows(Array.ConvertAll(weights, weight => weight.Value), Features.Dimension);

        var noise = new PartParameters(PartFamily.Plain(Features, problem, scratch), KernelKind.Matern52);
        scratch.Use(raw.Count, space =>
        {
            var objective = new PartObjective(fit, space);
            double Evaluate()
            {
                var map = new WeightedSums(Sums());
                var kernel = new MappedKernel(DistanceKernel.Isotropic(KernelKind.Matern52, 1, map.OutputCount), map);
                var gradient = new KernelGradient(map.OutputCount);
                double value = objective.Evaluate(noise, kernel, pairs => kernel.AddGradient(gradient, pairs));
                foreach ((Parameter weight, double slope) in weights.Zip(gradient.Map))
                    weight.Gradient += slope;
                return value;
            }

            Parameter[] all = [.. weights, noise.Ridge, noise.GroupRidge, noise.FillRidge];
            return new Minimizer(all, Evaluate, problem.Context).Run(Evaluations, KrfdBudgets.PartTolerance);
        });

        SymmetricEigen eigen = SymmetricEigen.OfColumns(Sums(), Workers.Serial);
        Matrix sums = Notable(eigen.Vectors.ScaleRows(Array.ConvertAll(eigen.Values, Math.Sqrt)), MostSums, fewest: 1);
        return sums.SelectColumns([.. Enumerable.Range(0, Features.Dimension).Select(j => Array.IndexOf(Features.Order, j))]);
    }

    private static Matrix Notable(Matrix sums, int most, int fewest)
    {
        double[] squares = sums.RowDots(sums);
        int count = squares.Count(square => square >= LeastLength * LeastLength * squares[0]);
        return sums.Leading(Math.Min(Math.Max(count, fewest), most), sums.Columns);
    }

    // The leading components, with the features as CanonicalRows.
    private ScoreFit CanonicalScores(CurveSet raw)
    {
        ScoreFit fit = new ComponentFit(labels, raw, Workers.Serial).Scores;
        return new ScoreFit(
            fit.Curves.WithFeatures(row => CanonicalRows.Of(row, Features)),
            fit.Scores.Leading(Math.Min(Components, fit.Scores.Rows), fit.Scores.Columns),
            Features with { Order = new Interval(0, Features.Dimension).ToArray() }
        );
    }
}
