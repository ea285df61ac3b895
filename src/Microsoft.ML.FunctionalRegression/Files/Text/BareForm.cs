namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>What a table of nothing but numbers holds.</summary>
internal enum BareForm
{
    /// <summary>A row a curve, below a row of points.</summary>
    RowsBelowPoints,

    /// <summary>A column a curve, beside a column of points. The columns are named t, 1, 2, …</summary>
    ColumnsBesidePoints,

    /// <summary>A row a curve, with no points. The columns are named 0, 1, 2, …</summary>
    Rows,

    /// <summary>A column a curve, with no points. The columns are named 1, 2, …</summary>
    Columns,

    /// <summary>A row of features for each curve. The columns are named x1, x2, …</summary>
    Features,

    /// <summary>A row a measurement. The columns are named x1, x2, …, t, y.</summary>
    Measurements,
}
