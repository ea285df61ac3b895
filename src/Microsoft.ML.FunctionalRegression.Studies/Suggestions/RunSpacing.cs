using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// Maps a model's features to "places", between which distance says how unlike two runs are. Each feature counts by its relevance,
/// and the corners of the features' ranges are a distance of 1 apart.
/// </summary>
internal sealed class RunSpacing
{
    // Relevance is learned from few runs, so every feature keeps this share of an equal say.
    private const double EqualShare = 0.3;

    private readonly double[] _factors;
    private readonly UnitScale? _scale;

    /// <param name="rows">Rows that span the features' ranges.</param>
    /// <param name="relevance">Shares that add up to 1, or zeros.</param>
    /// <param name="scale">Applied first, if distances are to follow logarithmic features.</param>
    public RunSpacing(double[][] rows, IReadOnlyList<double> relevance, UnitScale? scale = null)
    {
        _scale = scale;
        rows = scale is null ? rows : Array.ConvertAll(rows, scale.Of);
        double[] widths = [.. relevance.Select((_, i) => rows.Max(row => row[i]) - rows.Min(row => row[i]))];
        double[] weights = [.. relevance.Select((share, i) => widths[i] > 0 ? double.Lerp(share, 1.0 / widths.Length, EqualShare) : 0)];
        double diagonal = TensorPrimitives.Norm<double>(weights);
        _factors = [.. weights.Select((weight, i) => weight > 0 ? weight / diagonal / widths[i] : 0)];
    }

    public static double Distance(double[] place, double[] other) => TensorPrimitives.Distance<double>(place, other);

    public double[] PlaceOf(double[] row)
    {
        var place = new double[row.Length];
        TensorPrimitives.Multiply<double>(_scale?.Of(row) ?? row, _factors, place);
        return place;
    }
}
