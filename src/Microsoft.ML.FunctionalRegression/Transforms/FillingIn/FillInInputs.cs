using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>The columns that a curve is filled in from.</summary>
/// <param name="Features">The row's features.</param>
/// <param name="Label">Its measurements.</param>
/// <param name="MeasuredPoints">Where they were taken, unless that is a grid.</param>
/// <param name="WantedPoints">Where to predict, unless that is the model's points.</param>
/// <param name="Deviations">The measurements' standard deviations, if they are given.</param>
internal sealed record FillInInputs(
    FeatureLayout Features,
    DataViewSchema.Column Label,
    DataViewSchema.Column? MeasuredPoints,
    DataViewSchema.Column? WantedPoints,
    DataViewSchema.Column? Deviations
)
{
    public IEnumerable<DataViewSchema.Column> Columns =>
        new[] { Features.Column, Label, MeasuredPoints, WantedPoints, Deviations }.OfType<DataViewSchema.Column>();

    /// <summary>Gives the current row's curve, which is computed once however many columns are read.</summary>
    /// <param name="row">The row.</param>
    /// <param name="model">The model.</param>
    /// <param name="unnamedPoints">Where that many values lie, for a label that does not say.</param>
    public Func<FilledCurve> Open(DataViewRow row, CurveModel model, Func<int, double[]> unnamedPoints)
    {
        NumericReader? OpenIfPresent(DataViewSchema.Column? column) => column is { } present ? NumericReader.Open(row, present) : null;
        NumericReader features = NumericReader.Open(row, Features.Column);
        NumericReader label = NumericReader.Open(row, Label);
        NumericReader? measured = OpenIfPresent(MeasuredPoints);
        NumericReader? wanted = OpenIfPresent(WantedPoints);
        DeviationReader? deviations = Deviations is { } stated ? new(row, stated) : null;
        double[]? grid = Grid.Of(Label)?.Points.ToArray();

        FilledCurve Fill()
        {
            ReadOnlySpan<double> given = features.Read();
            ReadOnlySpan<double> values = label.Read();
            ReadOnlySpan<double> points = values.IsEmpty ? [] : measured is null ? grid ?? unnamedPoints(values.Length) : measured.Read();
            if (given.Length != Features.Length)
                throw row.Error($"has {given.Length} values in column '{Features.Column.Name}', but the model needs {Features.Length}.");
            if (points.Length != values.Length * model.PointDimension)
                throw row.Error($"has {values.Length} values in column '{Label.Name}', but {points.Length} numbers for their points.");
            if (wanted is not null && wanted.Read().IsEmpty)
                return new FilledCurve([], [], [], []);
            double[]? bars = deviations?.Read(values);
            try
            {
                CurveModel placed = wanted is null ? model : model.At(wanted.Read());
                return FilledCurve.Of(placed, Features.Arrange(given, new double[model.FeatureCount]), points, values, bars);
            }
            catch (ArgumentException error)
            {
                throw row.Error($"cannot be filled in. {error.Message}");
            }
        }

        (long Position, FilledCurve Curve)? last = null;
        return () => (last?.Position == row.Position ? last : last = (row.Position, Fill())).Value.Curve;
    }
}
