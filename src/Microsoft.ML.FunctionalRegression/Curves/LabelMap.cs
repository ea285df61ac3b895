namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>From a label y to the value that is fitted, z = (f(y + offset) − mean) / unit, and back.</summary>
/// <param name="Scale">f: the identity, the square root or the logarithm.</param>
/// <param name="Offset">Keeps the logarithm finite at zero.</param>
/// <param name="Mean">The mean of f(y + offset).</param>
/// <param name="Unit">Its standard deviation about the mean curve.</param>
internal sealed record LabelMap(LabelScale Scale, double Offset, double Mean, double Unit)
{
    /// <summary>A ceiling leaves room for the corners of the training ranges, and stays below twice the truth despite noise.</summary>
    public const double CeilingOverLargest = 1.6;

    // Past this standard deviation, an error that is slight beside it is a large factor in the label.
    private const double SteepNats = 6;

    public static LabelMap Identity { get; } = new(LabelScale.Linear, 0, 0, 1);

    /// <summary>Undoing a curved scale gives the median. This factor makes it the mean.</summary>
    public double MeanCorrection { get; init; } = 1;

    /// <summary>The range of z that is undone, so that a far row cannot overflow the exponential.</summary>
    public (double Low, double High) Reach { get; init; } = (double.MinValue, double.MaxValue);

    /// <summary>The greatest label that it gives, where that is set in the label's own units. <see cref="Reach"/> enforces it.</summary>
    public double? Ceiling { get; private init; }

    /// <summary>Whether it is a logarithm on which the curves differ by many decades, as the tails of a moving peak do.</summary>
    public bool IsSteep => Scale == LabelScale.Log && Unit > SteepNats;

    /// <summary>The greatest label that it gives. It is infinite on the linear scale.</summary>
    public double Highest
    {
        get
        {
            Span<double> highest = [Reach.High];
            Undo(highest);
            return Scale == LabelScale.Linear ? double.PositiveInfinity : highest[0];
        }
    }

    public static LabelMap Read(ModelReader reader)
    {
        var map = new LabelMap(reader.ReadEnum<LabelScale>(), reader.ReadNumber(), reader.ReadNumber(), reader.ReadPositive())
        {
            MeanCorrection = reader.ReadPositive(),
            Reach = (reader.ReadNumber(), reader.ReadNumber()),
        };
        reader.Require(map.Reach.Low <= map.Reach.High, "a range is reversed");
        return map;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Scale);
        foreach (double value in (double[])[Offset, Mean, Unit, MeanCorrection, Reach.Low, Reach.High])
            writer.Write(value);
    }

    /// <summary>The same map, whose mean correction is final, undoing nothing to more than that label. Null changes nothing.</summary>
    public LabelMap Below(double? ceiling) =>
        ceiling is double label && Scale != LabelScale.Linear
            ? this with { Ceiling = label, Reach = (Reach.Low, Unlimited().Apply((label + Offset) / MeanCorrection - Offset)) }
            : this;

    /// <summary>The same map, with room for any label that can be squared.</summary>
    public LabelMap Unlimited() =>
        Scale == LabelScale.Linear
            ? this
            : this with { Reach = (Reach.Low, (this with { Reach = Identity.Reach }).Apply(Scaling.Farthest)) };

    public double Apply(double label)
    {
        double curved = Scale switch
        {
            LabelScale.SquareRoot => Math.Sqrt(Math.Max(0, label + Offset)),
            LabelScale.Log => Math.Log(Math.Max(double.Epsilon, label + Offset)),
            _ => label,
        };

        // Only a streamed curve can lie beyond the reach, which the curves in memory set.
        return Math.Clamp((curved - Mean) / Unit, Reach.Low, Reach.High);
    }

    public Operand UndoFormula(Operand values)
    {
        Operand curved = values.Clamp(Reach.Low, Reach.High) * Unit + Mean;
        return Scale switch
        {
            LabelScale.SquareRoot => MeanCorrection * curved.Max(0) * curved - Offset,
            LabelScale.Log => MeanCorrection * curved.Exp() - Offset,
            _ => curved,
        };
    }

    /// <summary>Turns fitted values into labels, in place.</summary>
    public void Undo(Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double curved = Math.Clamp(values[i], Reach.Low, Reach.High) * Unit + Mean;
            values[i] = Scale switch
            {
                LabelScale.SquareRoot => MeanCorrection * Math.Max(0, curved) * curved - Offset,
                LabelScale.Log => MeanCorrection * Math.Exp(curved) - Offset,
                _ => curved,
            };
        }
    }
}
