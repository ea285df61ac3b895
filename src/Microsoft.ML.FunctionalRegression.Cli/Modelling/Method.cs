using static Microsoft.ML.RegressionCatalog;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>One of the trainers, under the name that --model gives it.</summary>
internal sealed record Method(
    string Name,
    CurveModelKind Kind,
    Func<CurveTrainerOptions> CreateOptions,
    Func<RegressionTrainers, CurveTrainerOptions, CurveTrainer> CreateTrainer
)
{
    public static IReadOnlyList<Method> All { get; } =
    [
        Create<KrfdTrainer.Options>("krfd", CurveModelKind.Krfd, CurveTrainerCatalog.Krfd),
        Create<KrsfdTrainer.Options>("krsfd", CurveModelKind.Krsfd, CurveTrainerCatalog.Krsfd),
        Create<FunctionalLinearTrainer.Options>("flm", CurveModelKind.FunctionalLinear, CurveTrainerCatalog.FunctionalLinear),
        Create<PointwiseKernelRidgeTrainer.Options>("krr", CurveModelKind.PointwiseKernelRidge, CurveTrainerCatalog.PointwiseKernelRidge),
    ];

    public static string Choices => $"one of {string.Join(", ", All.Select(method => method.Name))}";

    public static Method? Named(string name) => All.FirstOrDefault(method => method.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static Method Of(CurveModelKind kind) => All.First(method => method.Kind == kind);

    private static Method Create<TOptions>(string name, CurveModelKind kind, Func<RegressionTrainers, TOptions, CurveTrainer> createTrainer)
        where TOptions : CurveTrainerOptions, new() =>
        new(name, kind, () => new TOptions(), (trainers, options) => createTrainer(trainers, (TOptions)options));
}
