namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The limits that a mean, a band and a sample keep to, in the label's units. Either may be infinite.</summary>
internal readonly record struct ValueRange(double Minimum, double Maximum)
{
    public static ValueRange Unlimited => new(double.NegativeInfinity, double.PositiveInfinity);

    public static ValueRange Read(ModelReader reader)
    {
        var range = new ValueRange(reader.ReadDouble(), reader.ReadDouble());
        reader.Require(range.Minimum < range.Maximum, "its limits are reversed");
        return range;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Minimum);
        writer.Write(Maximum);
    }

    public double Clamp(double value) => Math.Clamp(value, Minimum, Maximum);

    public Operand Formula(Operand values) => values.Clamp(Minimum, Maximum);

    public void Clamp(Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = Clamp(values[i]);
    }
}
