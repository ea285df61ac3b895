namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>What one feature may be: from <c>Low</c> to <c>High</c>, or for a category the indices in <c>Choices</c>.</summary>
internal sealed record FeatureLimits(Feature Feature, double Low, double High, int[] Choices)
{
    private const double StepRounding = 1e-9;

    // A feature that came in single precision is 0.1, not 0.10000000149.
    private const double SingleRounding = 1e-7;

    /// <summary>Above 0 if only <c>Low</c> plus whole steps is allowed. <c>High</c> is then one of those.</summary>
    public double Step { get; private init; }

    /// <summary>If there are any, the only values allowed, in ascending order.</summary>
    public double[] Levels { get; private init; } = [];

    public bool IsLogarithmic { get; init; }

    public bool Varies => Feature.IsCategory ? Choices.Length > 1 : High > Low;

    public bool IsDiscrete => Step > 0 || Levels.Length > 0;

    /// <summary>How it is spread, in words.</summary>
    public string Spread =>
        Feature.IsCategory ? "a category"
        : Levels.Length > 0 ? $"one of {string.Join(", ", Levels.Select(Wording.Number))}"
        : (Low, High, Step) is (0, 1, 1) ? "0 or 1"
        : (Step == 1 && double.IsInteger(Low) ? "whole, " : Step > 0 ? $"in steps of {Wording.Number(Step)}, " : "")
            + $"{(IsLogarithmic ? "logarithmic " : "")}from {Wording.Number(Low)} to {Wording.Number(High)}";

    public static FeatureLimits Of(Feature feature, FeatureValues? values)
    {
        if (feature.IsCategory || values is null)
            return new(feature, 0, 0, [.. Enumerable.Range(0, feature.Categories.Length)]);
        static double Written(double value) => double.IsInteger(value) ? value : Decimals.Shortest(value, SingleRounding * Math.Abs(value));
        var limits = new FeatureLimits(feature, values.Low, values.High, []) { IsLogarithmic = values.IsLogarithmic };
        return values.Levels.Count > 0 ? limits.Among([.. values.Levels.Select(Written)])
            : values.Step > 0 ? (limits with { Low = Written(values.Low), High = values.High + (values.Step / 2) }).InSteps(values.Step)
            : limits;
    }

    public FeatureLimits InSteps(double step)
    {
        FeatureLimits stepped = this with { Step = step, Levels = [] };
        return stepped with { High = stepped.StepAt(Math.Floor(((High - Low) / step) + StepRounding)) };
    }

    public FeatureLimits Among(double[] levels) => this with { Low = levels[0], High = levels[^1], Step = 0, Levels = levels };

    public FeatureLimits Continuous() => this with { Step = 0, Levels = [] };

    /// <summary>With the values between its steps or levels, as far as they could be made: whole numbers stay whole.</summary>
    public FeatureLimits Relaxed() =>
        IsDiscrete && Levels.Append(Low).Append(Step).All(double.IsInteger) ? InSteps(1) : Continuous();

    /// <summary>Wider at each end by a share of its range, but never past zero.</summary>
    public FeatureLimits Widened(double margin)
    {
        if (IsLogarithmic)
            return Continuous() with { Low = Low * Math.Pow(High / Low, -margin), High = High * Math.Pow(High / Low, margin) };
        double extra = margin * (High - Low);
        return Continuous() with
        {
            Low = Low >= 0 ? Math.Max(0, Low - extra) : Low - extra,
            High = High <= 0 ? Math.Min(0, High + extra) : High + extra,
        };
    }

    public FeatureLimits FixedAt(double value) => Continuous() with { Low = value, High = value, Choices = [(int)value] };

    /// <summary>The value at a share, from 0 to 1, of the way through. Each step, level or category has an equal share.</summary>
    public double At(double share)
    {
        if (Feature.IsCategory)
            return Choices[ChoiceAt(share)];
        if (Levels.Length > 0)
            return Levels[Math.Clamp((int)(share * Levels.Length), 0, Levels.Length - 1)];
        double value = IsLogarithmic ? Low * Math.Pow(High / Low, share) : Low + (share * (High - Low + Step)) - (Step / 2);
        return Math.Clamp(Step > 0 ? StepAt(Math.Round((value - Low) / Step)) : value, Low, High);
    }

    public int ChoiceAt(double share) => Math.Clamp((int)(share * Choices.Length), 0, Choices.Length - 1);

    /// <summary>The allowed values on each side of one that is within the range. Both are the same if it is allowed itself.</summary>
    public (double Below, double Above) Around(double value)
    {
        if (Step > 0)
        {
            double steps = (value - Low) / Step;
            return (StepAt(Math.Floor(steps + StepRounding)), StepAt(Math.Ceiling(steps - StepRounding)));
        }

        double slack = StepRounding * (High - Low);
        return Levels.Length > 0
            ? (Levels.Last(level => level <= value + slack), Levels.First(level => level >= value - slack))
            : (value, value);
    }

    private double StepAt(double steps) => Decimals.Shortest(Low + (steps * Step), Math.Max(StepRounding * Step, 1e-15 * Math.Abs(Low)));
}
