namespace Microsoft.ML.FunctionalRegression.Fitting;

internal static class HoldOutPlanner
{
    // Up to this many groups, a search cannot spare any, and its errors on them are optimistic.
    private const int FewGroups = 500;

    // An error measured on this many groups is within about a tenth of the true one.
    private const int EnoughGroups = 300;
    private const int ManyGroups = 5000;

    // A closed form makes errors cheap, and bands that differ between rows need many.
    private const int ClosedFormCurves = 2000;
    private const int MostMeasuredCurves = 3000;
    private const int FewestMeasuredCurves = 60;

    // The held-out predictions of every candidate are in memory at once.
    private const double MostMeasuredValues = 6e6;
    private const double MeasuredShareOfMemory = 0.015;

    /// <param name="shape">The data's shape.</param>
    /// <param name="settings">The fit's settings.</param>
    /// <param name="isClosedForm">Whether the final solver is the trials' own, which predicts held-out groups without refitting.</param>
    /// <param name="searchCurves">The most curves that the method can afford to search on.</param>
    /// <param name="trialCurves">The most on which it can afford to try every candidate.</param>
    /// <param name="refiningCurves">The most on which it can afford to refine the winners.</param>
    public static HoldOutPlan Plan(
        DataShape shape,
        FitSettings settings,
        bool isClosedForm,
        int searchCurves,
        int trialCurves,
        int refiningCurves
    )
    {
        int foldCount = Math.Min(shape.Groups, shape.Groups < ManyGroups ? 5 : 10);
        int FoldsFor(double share) => Math.Clamp((int)Math.Ceiling(share * foldCount), 1, foldCount);

        double measuredValues = Math.Min(MostMeasuredValues, MeasuredShareOfMemory * settings.Memory / sizeof(double));
        int measured = (int)Math.Clamp(measuredValues / shape.Points, FewestMeasuredCurves, MostMeasuredCurves);
        bool retunes = shape.Groups <= Math.Min(FewGroups, searchCurves) || shape.Groups < 2 * foldCount;
        int searched = Math.Min(searchCurves, retunes ? shape.SampledCurves : Math.Min(trialCurves, shape.SampledCurves) / 2);
        int tried = retunes ? searched : Math.Min(trialCurves, searched + measured);
        int wantedCurves = isClosedForm ? Math.Min(measured, ClosedFormCurves) : 0;
        int finalFolds = FoldsFor(Math.Max((double)EnoughGroups / shape.Groups, (double)wantedCurves / shape.SampledCurves));
        bool trialsAreFinal = isClosedForm && tried >= shape.Curves;

        // The search needs the other folds.
        if (!retunes && !trialsAreFinal)
            finalFolds = Math.Min(finalFolds, foldCount / 2);

        return new HoldOutPlan
        {
            FoldCount = foldCount,
            Retunes = retunes,
            SearchCurves = searched,
            TrialCurves = tried,
            TrialFolds = FoldsFor((double)measured / searched),
            TrialsAreFinal = trialsAreFinal,
            RefiningCurves = refiningCurves,
            FinalFolds = shape.Groups > 1 ? finalFolds : 0,
            MeasuredCurves = measured,
        };
    }
}
