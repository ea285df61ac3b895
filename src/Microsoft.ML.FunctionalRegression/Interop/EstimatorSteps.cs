using System.Reflection;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Interop;

/// <summary>Takes a pipeline apart before it is fitted. ML.NET shows only a chain's last step.</summary>
internal static class EstimatorSteps
{
    /// <summary>An estimator that is no chain is its own one step, and so is a chain on an ML.NET that has renamed the field.</summary>
    public static IEnumerable<IEstimator<ITransformer>> Of(IEstimator<ITransformer> estimator)
    {
        Type type = estimator.GetType();
        bool isChain = type.IsGenericType && type.GetGenericTypeDefinition() == typeof(EstimatorChain<>);
        object? steps = isChain ? type.GetField("_estimators", BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(estimator) : null;
        return steps is IEstimator<ITransformer>[] all ? all.SelectMany(Of) : [estimator];
    }
}
