namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>At least two evenly spaced places on a line. Values between them are interpolated linearly, and stay level beyond.</summary>
internal readonly record struct EvenPlaces(double First, double Step, int Count)
{
    public double this[int index] => First + index * Step;

    public static EvenPlaces Between(double first, double last, int count) => new(first, (last - first) / (count - 1), count);

    /// <summary>The index at or before a place, and the share of the way from there to the next.</summary>
    public (int Index, double Share) Locate(double place)
    {
        double position = Math.Clamp((place - First) / Step, 0, Count - 1);
        int index = Math.Min((int)position, Count - 2);
        return (index, position - index);
    }

    public double Interpolate(ReadOnlySpan<double> values, double place)
    {
        (int index, double share) = Locate(place);
        return values[index] + share * (values[index + 1] - values[index]);
    }

    /// <summary>The same for each of some places, as a formula.</summary>
    public Operand Formula(Operand values, Operand places)
    {
        // A row of NaN must still give an index, so the bounds are applied again once it is a whole number.
        Operand position = ((places - First) / Step).Clamp(0, Count - 1);
        Operand index = position.Truncate().Clamp(0, Count - 2);
        Operand before = values.GatherAt(index);
        return before + (position - index) * (values.GatherAt(index + 1) - before);
    }

    /// <summary>Values at these places, from others at increasing places.</summary>
    public double[] Resample(double[] places, double[] values)
    {
        var resampled = new double[Count];
        for (int i = 0, next = 0; i < Count; i++)
        {
            while (next < places.Length && places[next] <= this[i])
                next++;
            resampled[i] =
                next == 0 ? values[0]
                : next == places.Length ? values[^1]
                : double.Lerp(values[next - 1], values[next], (this[i] - places[next - 1]) / (places[next] - places[next - 1]));
        }

        return resampled;
    }
}
