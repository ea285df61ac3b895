using System.CommandLine;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>--sd, which LoadCurves turns into the column <see cref="Column"/>.</summary>
internal static class DeviationFlag
{
    public const string Column = Data.ColumnNames.Sd;

    public static Option<string> Create(string use) =>
        new("--sd")
        {
            HelpName = "NUMBER|COLUMN|FILE",
            Description = $"Each measured value's standard deviation: one number, a column, or a file laid out like DATA. {use}",
        };
}
