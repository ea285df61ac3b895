using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>How the columns of several outputs are named and found: the label is Drag, and the others are Drag.Points and so on.</summary>
internal static class ChannelColumns
{
    public static string Of(string channel, string column) => $"{channel}.{column}";

    /// <summary>The outputs that a schema has a label or scores of, in order.</summary>
    public static string[] NamesIn(DataViewSchema schema) =>
        [.. schema.Where(column => !column.IsHidden).Select(column => column.Text(ColumnAnnotations.Channel)).OfType<string>().Distinct()];

    /// <summary>A column's annotations, with the mark by which <see cref="NamesIn"/> finds it.</summary>
    public static DataViewSchema.Annotations Annotate(string channel, DataViewSchema.Annotations? others)
    {
        var builder = new DataViewSchema.Annotations.Builder();
        if (others is not null)
            builder.Add(others, _ => true);
        builder.AddPrimitiveValue(ColumnAnnotations.Channel, TextDataViewType.Instance, channel.AsMemory());
        return builder.ToAnnotations();
    }

    /// <summary>As <see cref="Annotate"/>, for a label.</summary>
    public static DataViewSchema.Annotations.Builder AnnotateLabel(string channel, DataViewSchema.Annotations.Builder? others)
    {
        var builder = new DataViewSchema.Annotations.Builder();
        builder.Add(Annotate(channel, others?.ToAnnotations()), _ => true);
        builder.AddPrimitiveValue(ColumnAnnotations.ChannelLabel, BooleanDataViewType.Instance, true);
        return builder;
    }
}
