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

    /// <param name="environment">What ML.NET hands to a loader.</param>
    public CatalogEnvironment(IHostEnvironment environment) => _environment = environment;

    public int? Seed => (_environment as IHostEnvironmentInternal)?.Seed;

    /// <summary>Opens a channel to <see cref="MLContext.Log"/>.</summary>
    public IChannel StartLog(string name) => _environment.Start(name);

    /// <summary>Sends warnings to <see cref="MLContext.Log"/>, for what outlives any one channel.</summary>
    public Action<string> WarningsOf(string name) =>
        message =>
        {
            using IChannel channel = StartLog(name);
            channel.Warning(MessageSensitivity.UserData, message);
        };
}
