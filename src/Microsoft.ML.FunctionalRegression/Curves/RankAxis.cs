namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>An axis from 0 to 1 on which the training points lie about evenly, however they crowd on their own.</summary>
/// <param name="Points">At least two, increasing. They are evenly spaced on the axis, and others are interpolated between them.</param>
internal sealed record RankAxis(double[] Points)
{
    // Each is the mean of this share of the points to either side, so that steps which differ by chance do not distort a peak.
    private const double SmoothedShare = 0.125;
    private const int MostPoints = 200;

    /// <param name="points">Of which at least two differ.</param>
    public static RankAxis Of(IEnumerable<double> points)
    {
        double[] all = [.. points.Distinct().Order()];
        double Smoothed(int j)
        {
            int reach = Math.Min((int)(SmoothedShare * all.Length), Math.Min(j, all.Length - 1 - j));
            return all[(j - reach)..(j + reach + 1)].Average();
        }

        EvenPlaces ranks = EvenPlaces.Between(0, all.Length - 1, Math.Min(MostPoints, all.Length));
        double Between(double rank) => double.Lerp(Smoothed((int)rank), Smoothed(Math.Min((int)rank + 1, all.Length - 1)), rank % 1);
        return new RankAxis([.. Enumerable.Range(0, ranks.Count).Select(i => Between(ranks[i])).Distinct()]);
    }

    public static RankAxis Read(ModelReader reader)
    {
        double[] points = reader.ReadFinite();
        reader.Require(points.Length > 1 && points.Zip(points[1..]).All(pair => pair.First < pair.Second), "an axis is out of order");
        return new RankAxis(points);
    }

    /// <summary>Points beyond the ends are at the ends.</summary>
    public double PlaceOf(double point)
    {
        int found = Array.BinarySearch(Points, point);
        int before = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Points.Length - 2);
        return (before + Math.Clamp((point - Points[before]) / (Points[before + 1] - Points[before]), 0, 1)) / (Points.Length - 1);
    }
}
