using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Files;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.Runtime;

namespace Microsoft.ML;

/// <summary>Adds the reading of curve files to <see cref="MLContext.Data"/>.</summary>
public static class CurveFileCatalog
{
    /// <summary>
    /// Reads curves in the wide, long or transposed layout, or in blocks, from delimited text, gzip, a NumPy array or a workbook, or from
    /// a folder with a file for each curve. The current culture does not matter.
    /// </summary>
    /// <remarks>
    /// Every cell is checked before this returns. What was read goes to <see cref="MLContext.Log"/>, with a warning for
    /// anything that was skipped or assumed. A large wide file is streamed, so it must not change while it is in use.
    /// <list type="table">
    /// <listheader><term>Column</term><description>Meaning</description></listheader>
    /// <item><term>Id</term><description>Text. The curve's name, or else its number from 1.</description></item>
    /// <item><term>Features</term><description>Doubles with slot names. Absent if the file has no features.</description></item>
    /// <item><term>Label</term><description>
    /// Doubles, NaN where not measured. On a grid, its slot names are the points. Absent if the file has no values.
    /// </description></item>
    /// <item><term>Points</term><description>Doubles: each curve's own points, where they have no grid.</description></item>
    /// </list>
    /// With several outputs, each has a label of its own name in place of <c>Label</c>, and points such as <c>Drag.Points</c>.
    /// </remarks>
    /// <param name="catalog">The <see cref="MLContext.Data"/> catalog.</param>
    /// <param name="path">A file, a folder, or a pattern with *, ? and **.</param>
    /// <exception cref="FormatException">
    /// The file is malformed or ambiguous. The message names the line, the cause and the remedy.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static IDataView LoadCurves(this DataOperationsCatalog catalog, string path) => catalog.LoadCurves(path, null, out _);

    /// <inheritdoc cref="LoadCurves(DataOperationsCatalog, string)"/>
    /// <param name="catalog">The <see cref="MLContext.Data"/> catalog.</param>
    /// <param name="path">A file, a folder, or a pattern with *, ? and **.</param>
    /// <param name="options">What is not to be guessed.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static IDataView LoadCurves(this DataOperationsCatalog catalog, string path, CurveFileOptions? options) =>
        catalog.LoadCurves(path, options, out _);

    /// <inheritdoc cref="LoadCurves(DataOperationsCatalog, string, CurveFileOptions)"/>
    /// <param name="catalog">The <see cref="MLContext.Data"/> catalog.</param>
    /// <param name="path">A file, a folder, or a pattern with *, ? and **.</param>
    /// <param name="options">What is not to be guessed.</param>
    /// <param name="summary">What was read, skipped and assumed.</param>
    public static IDataView LoadCurves(
        this DataOperationsCatalog catalog,
        string path,
        CurveFileOptions? options,
        out CurveFileSummary summary
    )
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return catalog.LoadCurves([path], options, out summary);
    }

    /// <inheritdoc cref="LoadCurves(DataOperationsCatalog, string, CurveFileOptions)"/>
    /// <param name="catalog">The <see cref="MLContext.Data"/> catalog.</param>
    /// <param name="paths">Files of one curve each, or folders or patterns of them. One path is read as it is alone.</param>
    /// <param name="options">What is not to be guessed.</param>
    /// <param name="summary">What was read, skipped and assumed.</param>
    public static IDataView LoadCurves(
        this DataOperationsCatalog catalog,
        IReadOnlyList<string> paths,
        CurveFileOptions? options,
        out CurveFileSummary summary
    )
    {
        var environment = new CatalogEnvironment(catalog);
        ArgumentNullException.ThrowIfNull(paths);
        if (paths.Count == 0 || paths.Any(string.IsNullOrWhiteSpace))
            throw new ArgumentException("There must be at least one path, and none may be empty.", nameof(paths));
        (IDataView data, summary) = options?.StandardDeviations is { } bars
            ? DeviationColumns.Read(paths, options, bars)
            : CurveFileReader.Read(paths, options ?? new());

        using IChannel log = environment.StartLog(nameof(LoadCurves));
        log.Info(MessageSensitivity.UserData, summary.Description);
        foreach (string note in summary.Notes)
            log.Warning(MessageSensitivity.UserData, note);
        return data;
    }
}
