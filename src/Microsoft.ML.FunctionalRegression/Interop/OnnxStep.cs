using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;

namespace Microsoft.ML.FunctionalRegression.Interop;

/// <summary>One transformer's part in an export.</summary>
/// <param name="View">Its output.</param>
/// <param name="Source">Its input.</param>
/// <param name="Describe">Throws if it has no ONNX form.</param>
internal sealed record OnnxStep(IDataView View, IDataView Source, Func<ColumnGraph> Describe)
{
    /// <param name="exporter">An <see cref="OnnxContext"/>, which the caller must not name.</param>
    public void Save(object exporter)
    {
        var context = (OnnxContext)exporter;
        ColumnGraph graph = Describe();
        RequireExportedInput(context, graph.Input.Name);
        new OnnxWriter(context, graph, View.Schema).Write();
    }

    private static bool Writes(IDataTransform step, string name) =>
        step.Schema.Count(column => column.Name == name) > step.Source.Schema.Count(column => column.Name == name);

    private static string[] InputsOf(IDataTransform step, string[] outputs) =>
        step is IRowToRowMapper mapper
            ? [.. mapper.GetDependencies(outputs.Select(name => step.Schema[name])).Select(column => column.Name).Distinct()]
            : [.. step.Source.Schema.Select(column => column.Name).Distinct()];

    private static NotSupportedException Lost(string column) =>
        new(
            $"The model needs column '{column}', which comes from a step that ML.NET cannot export to ONNX, or from one before it. "
                + "Replace that step, or export only the steps after it, with its output passed through ml.Data.Cache as their input."
        );

    // ML.NET declares such a column as Double, but computes it with ONNX's Scaler, which gives Single. No runtime loads that graph.
    private static void RefuseNormalizedDoubles(OnnxContext context, IDataTransform step)
    {
        foreach (DataViewSchema.Column column in step.Schema.Where(column => !column.IsHidden))
        {
            bool isDouble = ((column.Type as VectorDataViewType)?.ItemType ?? column.Type) == NumberDataViewType.Double;
            if (!isDouble || !column.IsNormalized() || !Writes(step, column.Name) || !context.ContainsColumn(column.Name))
                continue;

            // Other steps only pass the annotation on.
            if (InputsOf(step, [column.Name]).Any(name => !step.Source.Schema[name].IsNormalized()))
            {
                throw new NotSupportedException(
                    $"Column '{column.Name}' is normalised as Double, which ML.NET cannot export to ONNX in a form that loads. Leave the "
                        + "normaliser out, as the curve trainers standardise their features, or first ConvertType the column to Single."
                );
            }
        }
    }

    // The exporter leaves out the last step that it cannot write, and all before it, and then finds columns by name. That is harmless
    // for a filter, but would feed the model raw features in place of those that such a step had replaced.
    private void RequireExportedInput(OnnxContext context, string input)
    {
        string[] needed = [input];
        bool isLeftOut = false;
        for (var step = Source as IDataTransform; step is not null; step = step.Source as IDataTransform)
        {
            isLeftOut |= step is not ITransformCanSaveOnnx exportable || !exportable.CanSaveOnnx(context);
            if (!isLeftOut)
            {
                RefuseNormalizedDoubles(context, step);
                needed = InputsOf(step, needed);
            }
            else if (Array.Find(needed, name => Writes(step, name)) is { } lost)
            {
                throw Lost(lost);
            }
        }

        // A step can also say that it is exportable, and then withdraw its column.
        if (!context.ContainsColumn(input))
            throw Lost(input);
    }
}
