using System.Numerics;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Straight between its knots and level beyond them: the first value, plus for each piece its gradient times
/// (clamp(v, knot, next knot) − knot).
/// </summary>
/// <param name="Knots">Strictly rising.</param>
/// <param name="Values">One for each knot.</param>
internal sealed record PiecewiseLinear(double[] Knots, double[] Values)
{
    public static PiecewiseLinear Zero { get; } = new([0], [0]);

    public bool IsConstant => Knots.Length == 1;

    /// <summary>Passes through points whose places never fall. Of those at one place it keeps the first.</summary>
    public static PiecewiseLinear Through(double[] places, double[] values)
    {
        int[] kept = [.. Enumerable.Range(0, places.Length).Where(i => i == 0 || places[i] > places[i - 1])];
        return new PiecewiseLinear(Array.ConvertAll(kept, i => places[i]), Array.ConvertAll(kept, i => values[i]));
    }

    public static PiecewiseLinear Read(ModelReader reader)
    {
        double[] knots = reader.ReadFinite();
        reader.Require(knots.Zip(knots.Skip(1)).All(pair => pair.First < pair.Second), "its knots are out of order");
        return new PiecewiseLinear(knots, reader.ReadFinite(knots.Length));
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Knots);
        writer.Write(Values);
    }

    public double At(double place)
    {
        if (IsConstant || place <= Knots[0])
            return Values[0];

        for (int i = 1; i < Knots.Length; i++)
        {
            if (!(place > Knots[i]))
                return Values[i - 1] + (Values[i] - Values[i - 1]) * (place - Knots[i - 1]) / (Knots[i] - Knots[i - 1]);
        }

        return Values[^1];
    }

    /// <summary>The function at each entry of an operand.</summary>
    public Operand At(Operand place)
    {
        Operand value = Values[0];
        for (int piece = 1; piece < Knots.Length; piece++)
        {
            double start = Knots[piece - 1];
            double end = Knots[piece];
            value += (place.Clamp(start, end) - start) / (end - start) * (Values[piece] - Values[piece - 1]);
        }

        return value;
    }

    /// <summary>Adds the function's value at each place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(ReadOnlySpan<double> places, Span<double> sums)
    {
        int whole = places.Length - places.Length % Vector<double>.Count;
        for (int piece = 1; piece < Knots.Length; piece++)
        {
            var low = new Vector<double>(Knots[piece - 1]);
            var high = new Vector<double>(Knots[piece]);
            double gradient = (Values[piece] - Values[piece - 1]) / (Knots[piece] - Knots[piece - 1]);
            for (int i = 0; i < whole; i += Vector<double>.Count)
            {
                Vector<double> inside = Vector.ClampNative(new Vector<double>(places[i..]), low, high) - low;
                (new Vector<double>(sums[i..]) + gradient * inside).CopyTo(sums[i..]);
            }
        }

        for (int i = 0; i < places.Length; i++)
            sums[i] += i < whole ? Values[0] : At(places[i]);
    }
}
