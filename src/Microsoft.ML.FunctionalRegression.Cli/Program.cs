using System.Globalization;
using Microsoft.ML.FunctionalRegression.Cli;
using Microsoft.ML.FunctionalRegression.Cli.Output;

// Flags, messages and results are the same on every machine.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
using Stream output = Console.OpenStandardOutput();

// A console keeps its own code page. A file or a pipe gets UTF-8, as results do, so that no character is lost.
using StreamWriter redirected = Terminal.Text(Console.OpenStandardError());
redirected.AutoFlush = true;
TextWriter error = Console.IsErrorRedirected ? TextWriter.Synchronized(redirected) : Console.Error;
return await Tool.RunAsync(args, new Terminal(output, error, isInteractive: !Console.IsErrorRedirected));
