namespace Microsoft.ML.FunctionalRegression.Interop;

/// <summary>Lets the stock <c>Model.Load</c> find a transformer's loader, with no registration by the user.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class SavedTransformerAttribute<T>()
    : LoadableClassAttributeBase(null, typeof(T), typeof(ModelFile<T>), null, [typeof(SignatureLoadModel)], T.Description, T.Signature)
    where T : ISavedTransformer<T>;
