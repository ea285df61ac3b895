using Microsoft.ML.FunctionalRegression.Tests.Files;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

/// <summary>Gives each test of the tool a folder of its own.</summary>
public abstract class ToolTests : IDisposable
{
    private protected TempFolder Folder { get; } = new();

    private protected string Model => Folder["model.zip"];

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }
}
