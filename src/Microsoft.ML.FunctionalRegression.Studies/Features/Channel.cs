namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>One output of a model. A model with only one has no name for it.</summary>
internal sealed record Channel(string Name, bool IsScalar, CurveTransformer Transformer)
{
    public CurveModel Model => Transformer.Model;

    /// <summary>The size of its model's errors, by which it is weighed against outputs in other units.</summary>
    public double ErrorSize => Math.Max(Model.HeldOutRmse ?? Math.Sqrt(Model.NoiseVariance), 1e-9 * Model.Predictor.Units.LabelUnit);

    /// <summary>For messages.</summary>
    public string Of => Name.Length > 0 ? $" of '{Name}'" : "";
}
