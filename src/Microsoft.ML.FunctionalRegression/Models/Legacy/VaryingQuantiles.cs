namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>Format 2's distribution of errors over their scale: a few quantile tables along an axis, and straight between them.</summary>
/// <param name="Axis">What the tables differ by.</param>
/// <param name="Position">From a place on the axis to a table's index, with a fraction between two.</param>
/// <param name="Tables">Each rises strictly, and has a mean of about zero.</param>
internal sealed record VaryingQuantiles(VaryingQuantiles.Axes Axis, PiecewiseLinear Position, double[][] Tables)
{
    public enum Axes
    {
        /// <summary>s / (s + distance to the minimum) − s / (s + distance to the maximum): 1 at the one, −1 at the other.</summary>
        NearnessToLimits = 0,

        /// <summary>The prediction's standard score among the labels.</summary>
        StandardScore = 1,
    }

    public static VaryingQuantiles Read(ModelReader reader)
    {
        Axes axis = reader.ReadEnum<Axes>();
        PiecewiseLinear position = PiecewiseLinear.Read(reader);
        double[][] tables = reader.ReadList(() => QuantileTable.ReadValues(reader));
        reader.Require(position.Values.All(index => index >= 0 && index <= tables.Length - 1), "it names a table that it does not hold");
        return new VaryingQuantiles(axis, position, tables);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Axis);
        Position.Write(writer);
        writer.WriteList(Tables, table => writer.Write(table));
    }

    public QuantileTable At(double mean, double scale, double standardScore, ValueRange range)
    {
        double Nearness(double limit) => scale / (scale + Math.Abs(mean - limit));
        double position = Position.At(Axis == Axes.StandardScore ? standardScore : Nearness(range.Minimum) - Nearness(range.Maximum));
        int first = Math.Clamp((int)position, 0, Tables.Length - 1);
        return new QuantileTable(Tables[first], Tables[Math.Min(first + 1, Tables.Length - 1)], position - first);
    }

    /// <summary>Reads from <see cref="At"/> what is linear in a table's entries, and so can be read from each stored one first.</summary>
    public Func<Func<QuantileTable, double>, Operand> Formula(Operand mean, Operand scale, Operand standardScore, ValueRange range)
    {
        Operand Nearness(double limit) => double.IsFinite(limit) ? scale / (scale + (mean - limit).Abs()) : 0;
        Operand position = Position.At(Axis == Axes.StandardScore ? standardScore : Nearness(range.Minimum) - Nearness(range.Maximum));
        double[] indices = [.. Tables.Select((_, index) => (double)index)];
        return read => new PiecewiseLinear(indices, Array.ConvertAll(Tables, table => read(new QuantileTable(table)))).At(position);
    }
}
