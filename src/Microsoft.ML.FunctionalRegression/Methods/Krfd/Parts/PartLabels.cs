namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>How a member of parts prepares a curve: on which scale, how smoothed, and whether each point has a unit of its own.</summary>
internal sealed class PartLabels
{
    private readonly Lazy<MeanCurveSmoother> _meanCurve;

    public PartLabels(ScaledData data, PointScaling scaling, Smoothing smoothing, Workers workers)
    {
        Data = data;
        Scaling = scaling;
        Units = PointUnits.Of(data, scaling);
        Smoother = new NodeSmoother(data.Sample.RequiredGrid, smoothing, scaling == PointScaling.None ? null : Units);
        _meanCurve = new(() => new MeanCurveSmoother(data, Smoother, workers.Single));
    }

    public ScaledData Data { get; }

    public PointScaling Scaling { get; }

    public double[] Units { get; }

    public NodeSmoother Smoother { get; }

    public MeanCurveSmoother MeanCurve => _meanCurve.Value;

    /// <summary>One row a curve: filled, smoothed, and in the points' units.</summary>
    public Matrix Prepare(ScaledCurves curves, Workers workers) =>
        InUnits(Smoother.Smooth(Data.Imputer.Fill(curves).ValuesByCurve(), workers));

    /// <summary>Divides each column by its point's unit, in place.</summary>
    public Matrix InUnits(Matrix curves) =>
        Scaling == PointScaling.None ? curves : curves.ScaleColumns(Array.ConvertAll(Units, unit => 1 / unit));
}
