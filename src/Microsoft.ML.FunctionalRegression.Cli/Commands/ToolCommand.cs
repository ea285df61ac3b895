using System.CommandLine;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

/// <summary>A command that reports failure by throwing.</summary>
internal abstract class ToolCommand(string name, string description) : System.CommandLine.Command(name, description)
{
    public abstract void Execute(Invocation run);

    protected Argument<string> AddModelArgument()
    {
        var model = new Argument<string>("MODEL.zip") { Description = "A model that train saved." };
        Add(model);
        return model;
    }
}
