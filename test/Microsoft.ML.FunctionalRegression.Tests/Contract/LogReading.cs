using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Tests.Contract;

internal static class LogReading
{
    /// <summary>A list that gains each warning that is logged from now on.</summary>
    public static List<string> Warnings(this MLContext ml)
    {
        List<string> warnings = [];
        ml.Log += (_, entry) =>
        {
            if (entry.Kind != ChannelMessageKind.Warning)
                return;
            lock (warnings)
                warnings.Add(entry.RawMessage);
        };
        return warnings;
    }
}
