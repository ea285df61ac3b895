namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>What a model's variance, bounds and samples describe.</summary>
internal sealed record UncertaintySettings
{
    public UncertaintyKind Kind { get; init; }

    public bool IncludeNoise { get; init; } = true;

    public double ConfidenceLevel { get; init; } = 0.95;

    public BandKind Band { get; init; }

    /// <summary>With a row's features, this fixes its samples.</summary>
    public int Seed { get; init; }

    public static UncertaintySettings Read(ModelReader reader, UncertaintyKind kind)
    {
        var settings = new UncertaintySettings
        {
            Kind = kind,
            IncludeNoise = reader.ReadBoolean(),
            ConfidenceLevel = reader.ReadPositive(),
            Band = reader.ReadEnum<BandKind>(),
            Seed = reader.ReadInt32(),
        };
        reader.Require(settings.ConfidenceLevel < 1, "its confidence level is out of range");
        return settings;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(IncludeNoise);
        writer.Write(ConfidenceLevel);
        writer.Write((int)Band);
        writer.Write(Seed);
    }
}
