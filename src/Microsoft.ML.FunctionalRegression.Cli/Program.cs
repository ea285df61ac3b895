using System.Globalization;
using Microsoft.ML.FunctionalRegression.Cli;
using Microsoft.ML.FunctionalRegression.Cli.Output;

// Flags, messages and results are the same on every machine.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
using Stream output = Console.OpenStandardOutput();
return await Tool.RunAsync(args, new Terminal(output, Console.Error, isInteractive: !Console.IsErrorRedirected));
