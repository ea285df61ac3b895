namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>Reads several columns that hold one value for each point of a row's curve, and checks that they line up.</summary>
internal sealed class ScoredCurveReader(DataViewRow row, DataViewSchema.Column[] columns)
{
    private const string Remedy = "Score at the label's points, with a Points column or the transformer's At method.";

    private readonly NumericReader[] _readers = [.. columns.Select(column => NumericReader.Open(row, column))];

    /// <summary>Refuses a label and a score that are known from the schema to lie on different points.</summary>
    public static void CheckSamePoints(DataViewSchema.Column label, DataViewSchema.Column score)
    {
        if (label.Size() is { } measured && score.Size() is { } scored && measured != scored)
            throw ColumnChecks.Error(
                $"Label column '{label.Name}' has {measured} values a curve, but score column '{score.Name}' has {scored}. {Remedy}"
            );

        if (
            score.Annotation<bool>(ColumnAnnotations.PairsByPosition) is not true
            && Grid.Of(label) is { } a
            && Grid.Of(score) is { } b
            && !a.Matches(b)
        )
            throw ColumnChecks.Error(
                $"The slot names of label column '{label.Name}' and score column '{score.Name}' are different grids. {Remedy}"
            );
    }

    /// <summary>The first column, which sets the row's length.</summary>
    public Span<double> ReadFirst() => _readers[0].Read();

    public Span<double> Read(int column, int length)
    {
        Span<double> values = _readers[column].Read();
        return values.Length == length
            ? values
            : throw row.Error(
                $"has {length} values in column '{columns[0].Name}' but {values.Length} in column '{columns[column].Name}'. {Remedy}"
            );
    }
}
