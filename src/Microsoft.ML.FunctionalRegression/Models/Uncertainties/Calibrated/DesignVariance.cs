namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>For a designed experiment, s² is at least amplitude × v(x) times the labels' variance.</summary>
internal sealed record DesignVariance(Novelty Process, double Amplitude)
{
    public static DesignVariance Read(ModelReader reader, int featureCount) =>
        new(Novelty.Read(reader, featureCount), reader.ReadNonNegative());

    public void Write(ModelWriter writer)
    {
        Process.Write(writer);
        writer.Write(Amplitude);
    }
}
