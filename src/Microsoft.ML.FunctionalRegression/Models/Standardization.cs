using Microsoft.ML.FunctionalRegression.Models.Storage;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The change from the data's units to those that everything inside a model uses.</summary>
internal sealed record Standardization(Scaling Features, Scaling Points, double LabelOffset, double LabelScale)
{
    public static Standardization Read(ModelReader reader) =>
        new(Scaling.Read(reader), Scaling.Read(reader), reader.ReadFinite(1)[0], reader.ReadPositive());

    public void Write(ModelWriter writer)
    {
        Features.Write(writer);
        Points.Write(writer);
        writer.Write([LabelOffset]);
        writer.Write(LabelScale);
    }
}
