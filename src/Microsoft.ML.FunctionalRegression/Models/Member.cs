namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>One of the models that a blend averages: a mean, the map from its scale to the label's, and its weight.</summary>
internal sealed record Member(Expansion Mean, LabelMap Label, double Weight)
{
    public static Member Read(ModelReader reader, Standardization units) =>
        new(Expansion.Read(reader, units.Features.Dimension, units.Points.Dimension), LabelMap.Read(reader), reader.ReadNonNegative());

    public void Write(ModelWriter writer)
    {
        Mean.Write(writer);
        Label.Write(writer);
        writer.Write(Weight);
    }
}
