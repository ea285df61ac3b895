namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// Sets gross errors aside before a fit: codes for missing values, spikes, and whole curves. It uses none of the fit's
/// hyperparameters, so that those reproduce the fit.
/// </summary>
internal static class OutlierScreen
{
    // Fewer curves cannot show what is usual.
    private const int FewestCurves = 4;

    // Enough to tell the usual sizes of values.
    private const int ReferenceCurves = 300;

    /// <summary>Reads the curves without their gross errors.</summary>
    public static (TrainingData Data, Outlier[] Outliers) Read(
        ICurveSource source,
        Func<ICurveSource, TrainingData> read,
        FitContext context
    )
    {
        if (ReadIfClean(source, read, context, out ScreenedCurves screened) is { } clean)
            return (clean, []);

        // The errors are in the means, units and limits too, so all is read again.
        TrainingData data = read(screened);
        screened.Report.Warn(context);
        return (data, [.. screened.Report.Outliers]);
    }

    // A method of its own, so that the first reading is garbage before the last begins.
    private static TrainingData? ReadIfClean(
        ICurveSource source,
        Func<ICurveSource, TrainingData> read,
        FitContext context,
        out ScreenedCurves screened
    )
    {
        screened = new ScreenedCurves(source, [], [], []);
        TrainingData data = read(source);
        if (!data.Standardized || context.Settings.Outliers != OutlierHandling.Resist)
            return data;

        // A code squeezes the other values of its feature together, so the labels are judged without its curves.
        FeatureCode[] featureCodes = data.Count < FewestCurves ? [] : FeatureCode.Find(data);
        if (featureCodes.Length > 0 && !context.Uses(Mechanism.FeatureCodes))
            featureCodes = [];
        if (featureCodes.Any(code => !code.MayBeReal))
            data = read(new ScreenedCurves(source, featureCodes, [], []));

        Dictionary<double, FarValue> farValues = MissingCodes.Find(data);
        if (farValues.Count > 0 && !context.Uses(Mechanism.LabelCodes))
            farValues.Clear();
        screened = new ScreenedCurves(source, featureCodes, farValues, Examine(data, [.. farValues.Keys], context));
        return screened.IsClean ? data : null;
    }

    private static IEnumerable<Finding> Examine(TrainingData data, double[] hidden, FitContext context)
    {
        CurveSet sample = MissingCodes.Mask(data.Sample, hidden);
        if (sample.Count < FewestCurves)
            return [];

        // The screen neither spends the time that is allowed for tuning nor depends on it.
        var untimed = new FitContext(context.Settings with { TuningTimeBudget = null });
        var reference = new CurveSet(Reference.Among(sample, ReferenceCurves), sample.Grid);
        var spikes = new SpikeTest(data, reference);
        var sketcher = new Sketcher(data, reference);
        CurveTest? curves = sketcher.HasScale ? new CurveTest(data, reference, sketcher, untimed) : null;
        using var scoring = new Overlap(enabled: !data.IsComplete && context.Settings.Threads is null);
        data.ReadBlocks(SummedFit.BlockSize, block =>
        {
            context.Workers.ThrowIfCancelled();
            CurveSet measured = MissingCodes.Mask(block, hidden);
            spikes.Add(measured);
            scoring.Start(() => curves?.Add(measured));
        });
        scoring.Finish();

        Dictionary<long, Finding> found = spikes
            .Find(sample, context.Workers)
            .Where(_ => context.Uses(Mechanism.Spikes))
            .ToDictionary(finding => finding.Curve.Row);
        foreach (Finding finding in curves?.Find(sample, found, spikes.AreCurvesSmooth) ?? [])
        {
            if ((!finding.MayBeReal || !found.ContainsKey(finding.Curve.Row)) && context.Uses(Mechanism.BadCurves))
                found[finding.Curve.Row] = finding;
        }

        // Where the curves are neither smooth nor predictable, their few large values are all the signal that there is.
        bool hasSignal = spikes.AreCurvesSmooth || curves?.HasSkill == true;
        return found.Values.Select(each => each with { MayBeReal = (each.MayBeReal || !hasSignal) && context.Uses(Mechanism.Doubt) });
    }
}
