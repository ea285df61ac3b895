using nietras.SeparatedValues;

namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>Reads a <see cref="ComponentTable"/> from delimited text.</summary>
internal static class ComponentTableFile
{
    public static ComponentTable Read(string path)
    {
        using SepReader reader = Sep.Reader(options => options with { Unescape = true }).FromFile(path);
        List<string> names = [];
        List<double[]> values = [];
        foreach (SepReader.Row row in reader)
        {
            names.Add(row[0].ToString());
            values.Add(row[1..].ParseToArray<double>());
        }

        return new ComponentTable(names, reader.Header.ColNames.Skip(1), values);
    }
}
