using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Interop;

/// <summary>The log and seed of the <see cref="MLContext"/> that a catalog belongs to.</summary>
internal sealed class CatalogEnvironment
{
    private readonly IHostEnvironment _environment;

    /// <param name="catalog">Any of ML.NET's catalogs, such as <c>ml.Data</c> or <c>ml.Regression.Trainers</c>.</param>
    public CatalogEnvironment(object catalog)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        _environment = ((IInternalCatalog)catalog).Environment;
    }

    public int? Seed => (_environment as IHostEnvironmentInternal)?.Seed;

    /// <summary>Opens a channel to <see cref="MLContext.Log"/>.</summary>
    public IChannel StartLog(string name) => _environment.Start(name);
}
