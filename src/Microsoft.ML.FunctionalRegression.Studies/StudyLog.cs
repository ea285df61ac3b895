using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>Where a study says what it decided for the user, and what it doubts.</summary>
internal sealed record StudyLog(Action<string> Note, Action<string> Warn)
{
    private const string Source = "Studies";

    public static StudyLog Silent { get; } = new(_ => { }, _ => { });

    public static StudyLog Of(RegressionCatalog catalog, StudyOptions? options)
    {
        var environment = new CatalogEnvironment(catalog);
        void Inform(string message)
        {
            using IChannel channel = environment.StartLog(Source);
            channel.Info(MessageSensitivity.UserData, message);
        }

        return new(options?.Say ?? Inform, environment.WarningsOf(Source));
    }
}
