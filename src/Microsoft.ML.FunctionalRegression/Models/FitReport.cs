namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>What a fit learned about itself, in the labels' units.</summary>
internal sealed record FitReport(
    CurveModelKind Kind,
    CurveHyperparameters Hyperparameters,
    double NoiseVariance,
    double? HeldOutRmse,
    double? MeanCurveRmse,
    int? InducingCount,
    string[] Warnings
)
{
    public required double NoisePriorShape { get; init; }

    public required double NoisePriorScale { get; init; }

    public Outlier[] Outliers { get; init; } = [];

    /// <summary>The factor by which the training values' error bars proved too small; 1 if they did not.</summary>
    public double ErrorBarFactor { get; init; } = 1;

    public static FitReport Read(ModelReader reader) =>
        new(
            reader.ReadEnum<CurveModelKind>(),
            reader.ReadHyperparameters(),
            reader.ReadNonNegative(),
            reader.ReadOptionalNonNegative(),
            reader.ReadOptionalNonNegative(),
            reader.ReadInt32() is > 0 and int count ? count : null,
            reader.ReadList(reader.ReadString)
        )
        {
            NoisePriorShape = reader.ReadNonNegative(),
            NoisePriorScale = reader.ReadNonNegative(),
            Outliers = reader.Version == 1 ? [] : reader.ReadList(() => Outlier.Read(reader)),
            ErrorBarFactor = reader.ReadOptionalSection<double?>("error bars", () => reader.ReadNumber(minimum: 1)) ?? 1,
        };

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Kind);
        writer.WriteHyperparameters(Hyperparameters);
        writer.Write(NoiseVariance);
        writer.Write(HeldOutRmse);
        writer.Write(MeanCurveRmse);
        writer.Write(InducingCount ?? 0);
        writer.WriteList(Warnings, writer.Write);
        writer.Write(NoisePriorShape);
        writer.Write(NoisePriorScale);
        writer.WriteList(Outliers, outlier => outlier.Write(writer));
        if (ErrorBarFactor != 1)
            writer.WriteSection("error bars", () => writer.Write(ErrorBarFactor));
    }
}
