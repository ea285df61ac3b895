namespace Microsoft.ML.FunctionalRegression.Interop;

/// <summary>A transformer that goes into a model's .zip. It also needs a <see cref="SavedTransformerAttribute{T}"/>.</summary>
internal interface ISavedTransformer<TSelf> : ITransformer
    where TSelf : ISavedTransformer<TSelf>
{
    /// <summary>Names the loader in saved files, so it can never change. At most 24 ASCII characters.</summary>
    static abstract string Signature { get; }

    /// <summary>What errors call it, such as "curve model".</summary>
    static abstract string Description { get; }

    static abstract TSelf Read(ModelReader reader);

    /// <summary>The loaded transformer, connected to the log if it has anything to say while it scores.</summary>
    TSelf WarningThrough(Action<string> warn) => (TSelf)this;
}
