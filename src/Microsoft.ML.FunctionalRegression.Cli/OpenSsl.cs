using System.Runtime.InteropServices;

namespace Microsoft.ML.FunctionalRegression.Cli;

/// <summary>On Linux, .NET takes checksums and random seeds from OpenSSL, and ends the process if it finds none.</summary>
internal static class OpenSsl
{
    private static readonly string[] Versions = ["3", "1.1", "4", "1.0.2", "1.0.0", "10"];

    /// <summary>Call it before fitting or loading a model.</summary>
    public static void Require()
    {
        if (!OperatingSystem.IsLinux() || Environment.GetEnvironmentVariable("DOTNET_OPENSSL_VERSION_OVERRIDE") is not null)
            return;
        if (!Versions.Any(version => NativeLibrary.TryLoad($"libssl.so.{version}", out _)))
            throw new PlatformNotSupportedException(
                "models need OpenSSL, which this system lacks. Install its package, such as libssl3 or openssl-libs."
            );
    }
}
