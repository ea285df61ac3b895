namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>How much a <see cref="NodeSmoother"/> smooths.</summary>
/// <param name="Width">In steps of the grid.</param>
/// <param name="IsTwice">Whether what it removes is smoothed in turn, and added back. A search always does that.</param>
internal readonly record struct Smoothing(double Width, bool IsTwice = true)
{
    public static Smoothing? Of(MemberHyperparameters member) => member.Smoothing is double width ? new(width, member.SmoothsTwice) : null;

    public MemberHyperparameters Describe(MemberHyperparameters member) =>
        member with { Smoothing = Width, SmoothsTwice = IsTwice && Width > 0 };
}

/// <summary>
/// The smoother for any number of points: a <see cref="LineSmoother"/>, whose results are kept at the points and interpolated between
/// them. It always has a free constant.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="smoothing">How much.</param>
/// <param name="pointUnits">If given, each point is divided by its unit while it is smoothed.</param>
internal sealed class NodeSmoother(Nodes grid, Smoothing smoothing, double[]? pointUnits = null) : PointSmoother(grid)
{
    private readonly LineSmoother _lines = LineSmoother.OfWidth(grid.Lines, smoothing.Width);

    public Smoothing Smoothing => smoothing;

    public override KernelOptions Options => new(KernelKind.Matern32, _lines.Scales);

    public override double Ridge => _lines.Ridge;

    /// <summary>The width that brings predictions nearest to the measured targets. Both have one row for each raw curve.</summary>
    public static double BestWidth(Matrix predictions, Matrix targets, CurveSet raw, Workers workers)
    {
        Matrix? measured = raw.HasHoles ? GridValues.Measured(raw).Transpose() : null;
        return LineSmoother.BestWidth(raw.RequiredGrid.Lines, smoother =>
        {
            Matrix errors = Apply(smoother, predictions, isTwice: true, workers).Add(targets, -1);
            return errors.Dot(measured is { } mask ? errors.Clone().MultiplyEntries(mask) : errors);
        });
    }

    public override Matrix Smooth(Matrix curves, Workers workers)
    {
        if (smoothing.Width == 0)
            return curves.Clone(workers);
        if (pointUnits is null)
            return Apply(_lines, curves, smoothing.IsTwice, workers);

        Matrix scaled = curves.Clone(workers).ScaleColumns(Array.ConvertAll(pointUnits, unit => 1 / unit));
        return Apply(_lines, scaled, smoothing.IsTwice, workers).ScaleColumns(pointUnits);
    }

    public override Expansion AddSmoothed(Expansion mean, double[] curve, int featureCount, Workers workers) =>
        mean with
        {
            Offset = Smooth(Matrix.FromRows(curve, curve.Length), workers).AddToRows(mean.Offset).Row(0),
        };

    protected override Expansion ExpandMainTerm(Basis input, Matrix weightsByPoint, Workers workers)
    {
        var part = new Part(input, Smooth(weightsByPoint.Transpose(workers), workers).Transpose(workers));
        return new Expansion([part], new NodeValues(Grid.Count) { IsCubic = true }, Grid);
    }

    // Tukey's twicing, 2B − B². It keeps the curves' slow detail nearly as well as a dense Gaussian kernel does.
    private static Matrix Apply(LineSmoother lines, Matrix curves, bool isTwice, Workers workers)
    {
        Matrix once = lines.Smooth(curves, workers);
        return isTwice ? once.Add(lines.Smooth(curves.Clone(workers).Add(once, -1), workers)) : once;
    }
}
