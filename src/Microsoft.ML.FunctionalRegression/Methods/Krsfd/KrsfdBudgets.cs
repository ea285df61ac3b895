namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>How much work a fit of irregular curves may do. An evaluation costs the cube of its observations.</summary>
internal sealed record KrsfdBudgets
{
    /// <summary>With fewer points than this, a curve cannot tell its own deviation from the noise.</summary>
    public const int FewestTunedPoints = 2;

    /// <summary>With this many groups, one curve of each is enough to tune on.</summary>
    public const int EnoughGroups = 30;

    /// <summary>With fewer curves than this for each of many features, the features share one scale.</summary>
    public const int CurvesPerScale = 2;

    /// <summary>In nats: smaller gains in the likelihood do not show in the predictions.</summary>
    public const double Tolerance = 0.2;

    /// <summary>In nats: another kind of kernel must gain this much to be preferred.</summary>
    public const double ClearMargin = 1;

    /// <summary>KRSFD's g gᵀ is a mean over its inputs, which this many estimate well.</summary>
    public const int TuningInputs = 1000;

    /// <summary>Enough rows for a skewness or a mean square.</summary>
    public const int SurveyedRows = 2000;

    /// <summary>Enough curves to set the unit of the ridge's wide prior.</summary>
    public const int SignalCurves = 200;

    /// <summary>Up to this many, the normal equations take a fraction of a second.</summary>
    public const int FewWeights = 2000;

    /// <summary>Enough curves to find the leading directions of both bases.</summary>
    public const int RotationCurves = 3000;

    /// <summary>The share of the affordable information that a fit from sums keeps. The rest needs many more weights.</summary>
    public const double KeptInformation = 0.9995;

    /// <summary>A point function with less variance than this share of the ridge is lost in the noise of a million values.</summary>
    public const double LeastEigenvalueOverRidge = 1e-5;

    // A search holds four squares over its observations and a trial one. A few run at once, beside the data and the garbage.
    private const double BytesPerTunedPair = 256;
    private const double BytesPerTriedPair = 64;

    private static readonly KrsfdBudgets Normal = new();

    private static readonly KrsfdBudgets Quick = new()
    {
        Kinds = [KernelKind.Matern32, KernelKind.Gaussian, KernelKind.Laplacian],
        ScreeningObservations = 400,
        ScreeningEvaluations = 20,
        SearchObservations = 800,
        RefiningObservations = 1500,
        RefiningEvaluations = 10,
    };

    private static readonly KrsfdBudgets Thorough = new()
    {
        ScreeningObservations = 1000,
        ScreeningEvaluations = 50,
        VariantEvaluations = 20,
        SearchObservations = 1800,
        PolishingEvaluations = 30,
        RetuningEvaluations = 6,
        RefiningObservations = 3000,
        RefiningEvaluations = 25,
    };

    /// <summary>The kinds that KRSFD tries on each side.</summary>
    public KernelKind[] Kinds { get; private init; } =
    [KernelKind.Matern32, KernelKind.Gaussian, KernelKind.Laplacian, KernelKind.Matern52];

    /// <summary>On which the kinds of kernel are chosen.</summary>
    public int ScreeningObservations { get; private init; } = 500;

    /// <summary>For a search from the priors' centres.</summary>
    public int ScreeningEvaluations { get; private init; } = 30;

    /// <summary>For another kind or scale of the label, which starts from a finished search.</summary>
    public int VariantEvaluations { get; private init; } = 10;

    /// <summary>On which the candidates are polished, and tuned again without each fold.</summary>
    public int SearchObservations { get; private init; } = 900;

    public int PolishingEvaluations { get; private init; } = 12;

    /// <summary>The curvature is known by then, so a few steps undo what a fold did to the values.</summary>
    public int RetuningEvaluations { get; private init; } = 4;

    /// <summary>On which the winners are refined, when there are more curves than the search saw.</summary>
    public int RefiningObservations { get; private init; } = 1500;

    public int RefiningEvaluations { get; private init; } = 12;

    /// <summary>A trial's factorisation then takes a fraction of a second.</summary>
    public int TrialObservations { get; private init; } = 3600;

    /// <summary>Those of the effort, cut down where the memory is short.</summary>
    public static KrsfdBudgets For(FitSettings settings)
    {
        KrsfdBudgets budgets = settings.Effort switch
        {
            Effort.Quick => Quick,
            Effort.Thorough => Thorough,
            _ => Normal,
        };
        int tuned = Math.Max(Quick.ScreeningObservations, (int)Math.Sqrt(settings.Memory / BytesPerTunedPair));
        int tried = Math.Max(tuned, (int)Math.Sqrt(settings.Memory / BytesPerTriedPair));
        return budgets with
        {
            ScreeningObservations = Math.Min(budgets.ScreeningObservations, tuned),
            SearchObservations = Math.Min(budgets.SearchObservations, tuned),
            RefiningObservations = Math.Min(budgets.RefiningObservations, tuned),
            TrialObservations = Math.Min(budgets.TrialObservations, tried),
        };
    }

    /// <summary>
    /// The least prior variance, over the noise's, of a combination of a curve's values that is kept. Weaker ones add under a
    /// hundredth to the squared error, and say little even when all the curves share them.
    /// </summary>
    public static double LeastSignal(long curveCount) => Math.Min(0.02, 3.0 / curveCount);

    /// <summary>Whether the normal equations are far smaller than the exact system, as when many inputs are the same.</summary>
    public static bool HasFewWeights(ProductDesign design, CurveSet curves) =>
        design.WeightCount <= Math.Min(FewWeights, curves.ObservationCount / 3);

    /// <summary>What any solver needs for square matrices over that many input functions.</summary>
    public static double InputBytes(double width) => 3 * sizeof(double) * width * width;
}
