namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>A number that lies far from all the other values of a feature.</summary>
/// <param name="Feature">The feature.</param>
/// <param name="Value">In the data's units.</param>
/// <param name="MayBeReal">Whether it is only named. Otherwise it means "not known", and its curves are left out.</param>
internal sealed record FeatureCode(int Feature, double Value, bool MayBeReal)
{
    // Beyond all other values, in their range: for a number that is written like a code, and for any other.
    private const double NinesDistance = 2;
    private const double OtherDistance = 100;

    // Beside a fill value such as 1e30, the other values are lost in rounding.
    private const double LeastFill = 1e29;
    private const double FillDistance = 1e12;

    // A value that more of the curves have is a setting of its own, such as "does not apply".
    private const double MostShare = 0.25;

    // Among fewer values of a feature, a far one is just another level.
    private const int FewestLevels = 5;

    // Heavy tails are common among features, and there may be many features.
    private static readonly GapRule Gap = new(Least: OtherDistance, Most: double.MaxValue, Chance: 1e-4);

    public static FeatureCode[] Find(TrainingData data)
    {
        FeatureCode[] codes =
        [
            .. from range in data.Features.Ranges.Index()
            from end in (double[])[range.Item.Low, range.Item.High]
            let code = At(data, range.Index, end)
            where code is not null
            select code,
        ];
        if (codes.Length == 0)
            return [];

        // Codes in many features can between them take most of the curves.
        IEnumerable<double[]> rows = data.Units.Features.Undo(data.Sample.Features).Chunk(data.Features.Dimension);
        bool costsTooMuch = rows.Count(row => codes.Any(code => !code.MayBeReal && code.IsIn(row))) > data.Sample.Count / 2;
        return costsTooMuch ? Array.ConvertAll(codes, code => code with { MayBeReal = true }) : codes;
    }

    // Undoing the standardisation has rounded the value.
    public bool IsIn(ReadOnlySpan<double> features) => Math.Abs(features[Feature] - Value) <= 1e-9 * Math.Abs(Value);

    private static FeatureCode? At(TrainingData data, int feature, double end)
    {
        Scaling units = data.Units.Features;
        double Undo(double value) => units.Offsets[feature] + value / units.Factors[feature];

        double[] others = [.. data.Sample.Select(curve => curve.Features[feature]).Where(other => other != end).Select(Undo)];
        if (others.Length < (1 - MostShare) * data.Sample.Count)
            return null;

        (double value, double low, double high) = (Undo(end), others.Min(), others.Max());
        double distance = Math.Max(low - value, value - high) / (high - low);
        bool isWrongSign = value < 0 && low > 1e-9 * value;
        bool isFill = Math.Abs(value) > LeastFill && distance > FillDistance;
        if (isFill || (MissingCodes.IsNines(value) && (isWrongSign || distance > NinesDistance)))
            return new FeatureCode(feature, value, MayBeReal: false);
        if (!(distance > OtherDistance && (isWrongSign || Math.Abs(value) > MissingCodes.LeastCode)))
            return null;

        double[] sizes = [.. others.Append(value).Distinct().Select(Math.Abs)];
        bool standsOut = sizes.Length > FewestLevels && Math.Abs(value) > Gap.Limit(sizes, curveCount: 1);
        return standsOut ? new FeatureCode(feature, value, MayBeReal: !isWrongSign) : null;
    }
}
