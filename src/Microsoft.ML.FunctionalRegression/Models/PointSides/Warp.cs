namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Takes a curve's points to their places on a template. It is piecewise linear, and moves the curve's landmarks to the template's.
/// </summary>
/// <param name="Axis">On which places are measured.</param>
/// <param name="Landmarks">The template's.</param>
/// <param name="Margins">
/// Empty to shift all that lies outside the landmarks. Otherwise only so much to the left and to the right is shifted, and the rest is
/// stretched so that the ends stay where they are.
/// </param>
internal sealed record Warp(RankAxis Axis, double[] Landmarks, double[] Margins)
{
    // Landmarks that are predicted to cross are kept this far apart, which leaves the warp increasing.
    private const double LeastGap = 1e-4;

    private double[] Targets => field ??= AnchorsOf(Landmarks, new double[AnchorCount]).ToArray();

    private int AnchorCount => Landmarks.Length + 2 * Margins.Length;

    public static Warp Read(ModelReader reader)
    {
        var warp = new Warp(RankAxis.Read(reader), reader.ReadFinite(), reader.ReadBoolean() ? reader.ReadFinite(2) : []);
        reader.Require(warp.Landmarks.Length <= byte.MaxValue, "a warp has too many landmarks");
        return warp;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Axis.Points);
        writer.Write(Landmarks);
        writer.WriteOptional(Margins.Length > 0 ? Margins : null, margins => writer.Write(margins));
    }

    /// <summary>Where the places of a curve with those landmarks lie on the template.</summary>
    public void Apply(ReadOnlySpan<double> landmarks, ReadOnlySpan<double> places, Span<double> onTemplate)
    {
        ReadOnlySpan<double> anchors = AnchorsOf(landmarks, stackalloc double[AnchorCount]);
        double[] targets = Targets;
        for (int i = 0; i < places.Length; i++)
        {
            double sum = targets[0] + Math.Min(0, places[i] - anchors[0]) + Math.Max(0, places[i] - anchors[^1]);
            for (int k = 1; k < anchors.Length; k++)
                sum += (targets[k] - targets[k - 1]) * Math.Clamp((places[i] - anchors[k - 1]) / (anchors[k] - anchors[k - 1]), 0, 1);
            onTemplate[i] = sum;
        }
    }

    public Operand Formula(Operand landmarks, double[] places)
    {
        Operand[] anchors = [.. Enumerable.Range(0, Landmarks.Length).Select(k => landmarks.Gather(k))];
        if (Margins is [double left, double right])
            anchors = [0, anchors[0] - left, .. anchors, anchors[^1] + right, 1];
        for (int k = 1; k < anchors.Length; k++)
            anchors[k] = anchors[k].Max(anchors[k - 1] + LeastGap);

        Operand sum = Targets[0] + (places - anchors[0]).Min(0) + (places - anchors[^1]).Max(0);
        for (int k = 1; k < anchors.Length; k++)
            sum += (Targets[k] - Targets[k - 1]) * ((places - anchors[k - 1]) / (anchors[k] - anchors[k - 1])).Clamp(0, 1);
        return sum;
    }

    private Span<double> AnchorsOf(ReadOnlySpan<double> landmarks, Span<double> anchors)
    {
        landmarks.CopyTo(anchors[Margins.Length..]);
        if (Margins is [double left, double right])
            (anchors[0], anchors[1], anchors[^2], anchors[^1]) = (0, landmarks[0] - left, landmarks[^1] + right, 1);
        for (int k = 1; k < anchors.Length; k++)
            anchors[k] = Math.Max(anchors[k], anchors[k - 1] + LeastGap);
        return anchors;
    }
}
