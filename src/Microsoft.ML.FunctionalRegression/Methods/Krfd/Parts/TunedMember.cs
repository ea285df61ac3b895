namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Parts that have been searched for, with their closed-form errors. Those are optimistic, so they only rank and trim: the
/// blend's weights come from honest trials.
/// </summary>
internal sealed class TunedMember
{
    // Components are dropped from the end while together they save less than this share of the squared error.
    private const double NegligibleSaving = 0.002;

    // But the first few stay up to the last that the features explain this share of: inferring features rests on those, however small.
    private const double ClearShare = 0.1;
    private const int MostClear = 16;

    private readonly Matrix _scores;

    public TunedMember(ComponentFit fit, TunedPart[] parts, Workers workers)
    {
        Fit = fit;
        Parts = parts;
        _scores = new Matrix(fit.Curves.Count, fit.Components.Count);
        foreach (TunedPart part in parts)
            _scores.SetColumns(part.Band.Start, part.Predicted);
        SquaredErrors = fit.SquaredErrors(_scores);

        Matrix predictions = Predictions(workers);
        var labels = new double[predictions.Columns];
        for (int i = 0; i < fit.Raw.Count; i++)
        {
            predictions.GetRow(i, labels);
            fit.Labels.Data.Label.Undo(fit.Labels.Data.AddMeanCurve(labels));
            Errors.Add(fit.Raw[i], labels);
        }
    }

    public ComponentFit Fit { get; }

    public TunedPart[] Parts { get; }

    /// <summary>How many of the leading components it takes to include those that the features clearly move.</summary>
    public int ClearCount =>
        Enumerable
            .Range(1, Math.Min(Parts[^1].Band.End, MostClear))
            .LastOrDefault(count => SquaredErrors[count - 1] < (1 - ClearShare) * Fit.Squares[count - 1]);

    /// <summary>Of each component.</summary>
    public double[] SquaredErrors { get; }

    /// <summary>In the label's own units, which compares scales.</summary>
    public ErrorSizes Errors { get; } = new();

    /// <summary>Its labels, with the smoothing that suits its predictions in a fit to that many curves.</summary>
    public PartLabels SmoothedLabels(long curveCount, Workers workers)
    {
        // As for any kernel smoother, the best width falls with the fifth root of the data.
        double width = BestSmoothing(workers) * Math.Pow((double)Fit.Curves.Count / curveCount, 0.2);
        return new PartLabels(Fit.Labels.Data, Fit.Labels.Scaling, new Smoothing(width), workers);
    }

    /// <summary>Its parts, without the last components that a fit to that many curves could not predict.</summary>
    public TunedPart[] TrimmedParts(long curveCount)
    {
        int count = CountWorthPredicting(NegligibleSaving * Fit.Curves.Count / curveCount);
        IEnumerable<TunedPart> kept = Parts.Where(part => part.Band.Start < count);
        return [.. kept.Select(part => part with { Band = part.Band with { End = Math.Min(count, part.Band.End) } })];
    }

    private Matrix Predictions(Workers workers) => Product.TimesTransposed(_scores, Fit.Components.ToTable(), workers);

    private double BestSmoothing(Workers workers)
    {
        ScaledCurves filled = Fit.Labels.Data.Imputer.FillAndWeigh(Fit.Curves);
        Matrix others = GridValues.MeanOfOthersByCurve(filled);
        int[] some = [.. CurveSet.EvenOrder(filled.Count).Take(KrfdBudgets.SmoothingCurves(filled.RequiredGrid)).Order()];
        Matrix Deviations(Matrix curves) => Fit.Labels.InUnits(curves.Add(others, -1)).ScaleRows(filled.RootWeights).SelectRows(some);

        return NodeSmoother.BestWidth(Deviations(Predictions(workers)), Deviations(filled.ValuesByCurve()), Fit.Raw.Subset(some), workers);
    }

    private int CountWorthPredicting(double negligibleSaving)
    {
        double total = SquaredErrors.Sum();
        int count = Parts[^1].Band.End;
        for (double lost = 0; count > 1; count--)
        {
            lost += Math.Max(0, Fit.Squares[count - 1] - SquaredErrors[count - 1]);
            if (lost > negligibleSaving * total)
                break;
        }

        return Math.Max(count, ClearCount);
    }
}
