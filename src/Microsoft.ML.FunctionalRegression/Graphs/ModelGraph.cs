namespace Microsoft.ML.FunctionalRegression.Graphs;

/// <summary>A model's outputs at its own points, as operands of a row of features in the data's units.</summary>
internal sealed class ModelGraph
{
    private readonly Predictor _predictor;
    private readonly Workers _workers;
    private readonly Operand _scaled;

    // NaN if a feature is not finite, and otherwise zero. Runtimes differ in what Min and Max make of a NaN.
    private readonly Operand _invalid;

    public ModelGraph(CurveModel model, Operand features)
    {
        _predictor = model.Predictor;
        _workers = new Workers(model.Threads);
        Scaling units = _predictor.Units.Features;
        _scaled = ((features - units.Offsets) * units.Factors).Clamp(-Scaling.Farthest, Scaling.Farthest);
        _invalid = (features * 0).Sum();

        CurveOperands curve = _predictor.Uncertainty switch
        {
            CalibratedUncertainty calibrated => new CalibratedGraph(calibrated, _predictor, _scaled).At(model.PointSet, _workers),
            NormalUncertainty normal => NormalGraph.Of(normal, _predictor, model.PointSet, _scaled, _workers),
            var other => throw new NotSupportedException($"A model with a {other.GetType().Name} cannot be exported."),
        };
        curve = _predictor.Shifts?.Formula(curve, _predictor, model.PointSet, _scaled) ?? curve;
        Curve = new CurveOperands(curve.Mean + _invalid, curve.Variance + _invalid, curve.Lower + _invalid, curve.Upper + _invalid);
    }

    public CurveOperands Curve { get; }

    public Operand Novelty()
    {
        NoveltyScale scale = _predictor.Novelty(_workers);
        return NoveltyGraph.Rank(scale, NoveltyGraph.Of(scale.Process, _scaled, _workers)) + _invalid;
    }
}
