using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>A source with holes for its bad values, and no weight on its bad curves. Rows keep their numbers.</summary>
/// <param name="source">The curves as they were given.</param>
/// <param name="featureCodes">Values that stand out in a feature.</param>
/// <param name="farValues">Labels that were judged by their number, and hidden from the other tests.</param>
/// <param name="findings">What those tests found.</param>
internal sealed class ScreenedCurves(
    ICurveSource source,
    FeatureCode[] featureCodes,
    Dictionary<double, FarValue> farValues,
    IEnumerable<Finding> findings
) : ICurveSource
{
    private readonly double[] _far = [.. farValues.Where(entry => entry.Value != FarValue.Real).Select(entry => entry.Key)];
    private readonly Dictionary<long, (HashSet<int>? Measurements, bool MayBeReal)> _findings = findings.ToDictionary(
        finding => finding.Curve.Row,
        finding => (finding.Measurements(), finding.MayBeReal)
    );

    public int FeatureCount => source.FeatureCount;

    public IReadOnlyList<string> FeatureNames => source.FeatureNames;

    public int PointDimension => source.PointDimension;

    public double[]? Grid => source.Grid;

    /// <summary>Whether there is nothing to leave out or to name.</summary>
    public bool IsClean => featureCodes.Length + _far.Length + _findings.Count == 0;

    /// <summary>Of the last pass.</summary>
    public ScreenReport Report { get; private set; } = new();

    public void Read(Action<CurveRow> visit)
    {
        Report = new ScreenReport();
        long position = 0;
        source.Read(row => visit(Screen(row, position++)));
    }

    private CurveRow Screen(CurveRow row, long position)
    {
        if (CurveSurvey.IsEmpty(row))
            return row;

        if (LeavesOut(row, position))
            return row with { Weight = 0 };

        bool isOdd = _findings.TryGetValue(position, out (HashSet<int>? Measurements, bool MayBeReal) finding);
        if (!isOdd && !row.Values.ContainsAny(_far))
            return row;

        double[] values = row.Values.ToArray();
        ReadOnlySpan<double> points = Grid is { } grid ? grid : row.Points;
        for (int i = 0, measured = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
                continue;

            bool isFar = farValues.TryGetValue(values[i], out FarValue meaning);
            if (isFar ? meaning is FarValue.Real or FarValue.FailedRun : finding.Measurements?.Contains(measured++) != true)
                continue;

            if (NoisyValues.ExcusesValue(row, i))
                continue;

            bool mayBeReal = isFar ? meaning == FarValue.MayBeReal : finding.MayBeReal;
            var outlier = new Outlier(position, IdOf(row), points.Slice(i * PointDimension, PointDimension).ToArray(), values[i]);
            Report.Add(outlier, isFar && mayBeReal ? "is far from all other values" : "is far from those around it", mayBeReal);
            if (!mayBeReal)
                values[i] = double.NaN;
        }

        return row with { Values = values };
    }

    private static string? IdOf(CurveRow row) => row.Id.IsEmpty ? null : row.Id.ToString();

    /// <summary>Reports what is odd about a row as a whole.</summary>
    private bool LeavesOut(CurveRow row, long position)
    {
        (string Reason, bool MayBeReal)? worst = null;
        void Note(string reason, bool mayBeReal) => worst = worst is { MayBeReal: false } ? worst : (reason, mayBeReal);

        foreach (FeatureCode code in featureCodes)
        {
            if (code.IsIn(row.Features))
            {
                string name = FeatureWording.Name(FeatureNames, code.Feature);
                Note(Invariant($"has {code.Value:G7} for the feature {name}, which is far from its other values"), code.MayBeReal);
            }
        }

        foreach (double value in _far)
        {
            if (farValues[value] == FarValue.FailedRun && !row.Values.ContainsAnyExcept(value, double.NaN))
                Note(Invariant($"is {value:G7} throughout"), mayBeReal: false);
        }

        bool isOdd = _findings.TryGetValue(position, out (HashSet<int>? Measurements, bool MayBeReal) finding);
        if (isOdd && finding.Measurements is null && !NoisyValues.ExcusesCurve(row))
            Note("is far from what the other curves predict for it", finding.MayBeReal);

        if (worst is { } found)
            Report.Add(new Outlier(position, IdOf(row), [], null), found.Reason, found.MayBeReal);
        return worst is { MayBeReal: false };
    }
}
