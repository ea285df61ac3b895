namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// Curves whose labels are as a solver fits them. Only <see cref="ScaledData"/> makes them from raw ones, so no solver can be given
/// labels in the user's units.
/// </summary>
internal sealed class ScaledCurves(Curve[] curves, Nodes? grid) : CurveSet(curves, grid)
{
    public override ScaledCurves Subset(IEnumerable<int> indices) => (ScaledCurves)base.Subset(indices);

    public override ScaledCurves EvenSubset(int count) => (ScaledCurves)base.EvenSubset(count);

    public override ScaledCurves Where(Func<Curve, bool> isWanted) => (ScaledCurves)base.Where(isWanted);

    public override ScaledCurves Map(Func<Curve, Curve> change) => (ScaledCurves)base.Map(change);

    protected override CurveSet Of(Curve[] others) => new ScaledCurves(others, Grid);
}
