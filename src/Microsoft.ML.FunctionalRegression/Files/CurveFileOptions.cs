using Microsoft.ML.FunctionalRegression.Files;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>
/// Settles what <c>LoadCurves</c> would otherwise work out from the file. Everything is optional, and columns are
/// named by their headers in any letter case.
/// </summary>
public sealed class CurveFileOptions
{
    /// <summary>How the file arranges its curves.</summary>
    public CurveFileLayout? Layout { get; set; }

    /// <summary>The sheet of a workbook, or the array of an .npz, where there are several.</summary>
    public string? Sheet { get; set; }

    /// <summary>Whether the day or the month comes first in a date such as 01/02/2024.</summary>
    public DateOrder? DateOrder { get; set; }

    /// <summary>The character between cells. A space stands for any run of spaces.</summary>
    public char? Separator { get; set; }

    /// <summary>The decimal mark, <c>'.'</c> or <c>','</c>. The other one may then only group thousands.</summary>
    public char? DecimalMark { get; set; }

    /// <summary>The name or number of the code page of a file with no byte-order mark, such as <c>gbk</c> or <c>1251</c>.</summary>
    public string? Encoding { get; set; }

    /// <summary>The number of lines above the header.</summary>
    public int? SkipLines { get; set; }

    /// <summary>
    /// The number of header rows. The first names the columns and the rest are skipped. Zero is for a table of nothing but
    /// numbers. In a long one, the last two columns are then the point and the value.
    /// </summary>
    public int? HeaderRows { get; set; }

    /// <summary>The number of rows at the end that are not data, blank ones aside.</summary>
    public int? FooterRows { get; set; }

    /// <summary>Cells that mean "not measured", such as <c>-999</c>, besides empty ones and the usual spellings of NA.</summary>
    public IReadOnlyList<string> MissingValues { get; set; } = [];

    /// <summary>The column that names the curves, or an empty string if none does. A second file is then matched by row.</summary>
    public string? IdColumn { get; set; }

    /// <summary>The columns that hold a point's coordinates in a long or transposed file.</summary>
    public IReadOnlyList<string> PointColumns { get; set; } = [];

    /// <summary>The column that holds the measured values in a long file, or in each file of a folder or block of a file.</summary>
    public string? ValueColumn { get; set; }

    /// <summary>The text before the number in the headers of a wide file's curve, such as <c>X</c> for <c>X850</c>.</summary>
    public string? CurvePrefix { get; set; }

    /// <summary>
    /// The outputs of a run. Each is the prefix of a series of headers, a column with one value a run, a column of values, a value of
    /// the column <c>channel</c>, the title of a table, or a part of the files' names. Several are passed on in columns of these names.
    /// Headers such as <c>lift@0.5</c>, and a column <c>channel</c> that changes within an id, are recognised without this.
    /// </summary>
    public IReadOnlyList<string> Outputs { get; set; } = [];

    /// <summary>Columns to leave out.</summary>
    public IReadOnlyList<string> IgnoreColumns { get; set; } = [];

    /// <summary>Columns that become categories whatever they hold, such as numbered sites.</summary>
    public IReadOnlyList<string> CategoryColumns { get; set; } = [];

    /// <summary>Columns that are not features, and are passed on as text columns of the same name, such as a chemical formula.</summary>
    public IReadOnlyList<string> TextColumns { get; set; } = [];

    /// <summary>The column of curve weights. It is passed on as the Double column <c>Weight</c>.</summary>
    public string? WeightColumn { get; set; }

    /// <summary>
    /// The standard deviation of each measured value: a number, a column of a long table or of each file, or the path of a file that is
    /// laid out like the data. It is passed on as the column <c>Sd</c>, or for several outputs as <c>Drag.Sd</c> and so on.
    /// </summary>
    public string? StandardDeviations { get; set; }

    /// <summary>The column whose equal values mark related curves. It is passed on as the text column <c>Group</c>.</summary>
    public string? GroupColumn { get; set; }

    /// <summary>
    /// Exactly the features to read, in this order. To score a file, pass the model's feature names: columns are then
    /// found by name, and <c>site=North</c> is 1 where the column <c>site</c> holds <c>North</c>.
    /// </summary>
    public IReadOnlyList<string>? FeatureNames { get; set; }

    /// <summary>A second file with a row for each curve, from which the features, text columns, weights and groups are taken.</summary>
    public string? FeaturesPath { get; set; }

    /// <summary>As <see cref="Sheet"/>, for the second file. That may be the same workbook.</summary>
    public string? FeaturesSheet { get; set; }

    /// <summary>
    /// The schema of a model's training data, as <c>ml.Model.Load</c> gives it back. The file is then read as the training file
    /// was, wherever that fits it and nothing else is set here.
    /// </summary>
    public DataViewSchema? TrainingSchema { get; set; }

    /// <summary>
    /// Adds to a long file's columns the Int32 vector <c>Positions</c>: each measurement's place among all of the
    /// file's, from 0. With it, results can be written in the file's own order.
    /// </summary>
    public bool IncludePositions { get; set; }

    /// <summary>What <see cref="TrainingSchema"/> says. It is set only on the reader's own copy.</summary>
    internal FileMemory? Memory { get; set; }

    /// <summary>The column that <see cref="StandardDeviations"/> names, if it names one. It is set only on the reader's own copy.</summary>
    internal string? DeviationColumn { get; set; }

    /// <summary>Whether the file is read for a fitted model, and so may lack any output.</summary>
    internal bool IsForModel => FeatureNames is not null || TrainingSchema is not null;

    /// <summary>Whether named features or texts must come from the table itself, so that it cannot be transposed.</summary>
    internal bool NeedsFeaturesInTable => FeaturesPath is null && (FeatureNames?.Count > 0 || TextColumns.Count > 0);

    internal CurveFileOptions Copy() => (CurveFileOptions)MemberwiseClone();
}
