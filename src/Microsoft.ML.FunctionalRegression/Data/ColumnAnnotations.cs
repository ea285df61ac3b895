using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Interop;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>Reads and writes the annotations that curve columns carry.</summary>
internal static class ColumnAnnotations
{
    /// <summary>An Int32 on a points column: how many numbers make one point.</summary>
    public const string PointDimension = "PointDimension";

    /// <summary>A Boolean on a score column whose grid did not come from the label's slot names, so need not match them.</summary>
    public const string PairsByPosition = "PairsByPosition";

    /// <summary>A Double on a band's edges: the share of measurements that the band is meant to hold.</summary>
    public const string ConfidenceLevel = "ConfidenceLevel";

    /// <summary>Text on the id column that LoadCurves makes: how the file was read, and what its axes are called.</summary>
    public const string CurveFile = "CurveFile";

    /// <summary>Text on the label and the scores of one of several outputs: its name.</summary>
    public const string Channel = "Channel";

    /// <summary>A Boolean on the label of one of several outputs. An estimator sees only the names of annotations.</summary>
    public const string ChannelLabel = "ChannelLabel";

    /// <summary>One name a slot, or null when the column has none.</summary>
    public static string[]? SlotNames(this DataViewSchema.Column column)
    {
        if (!column.HasSlotNames())
            return null;
        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    /// <summary>A scalar annotation, or null when it is absent or of another type.</summary>
    public static T? Annotation<T>(this DataViewSchema.Column column, string name)
        where T : struct
    {
        if (column.Annotations.Schema.GetColumnOrNull(name)?.Type.RawType != typeof(T))
            return null;
        T value = default;
        column.Annotations.GetValue(name, ref value);
        return value;
    }

    public static string? Text(this DataViewSchema.Column column, string name) => column.Annotation<ReadOnlyMemory<char>>(name)?.ToString();

    /// <summary>The annotations of a band's edge: those of the score, if it has any, and the band's level.</summary>
    public static DataViewSchema.Annotations OfBand(DataViewSchema.Annotations? ofScore, double confidenceLevel)
    {
        var builder = new DataViewSchema.Annotations.Builder();
        if (ofScore is not null)
            builder.Add(ofScore, _ => true);
        builder.AddPrimitiveValue(ConfidenceLevel, NumberDataViewType.Double, confidenceLevel);
        return builder.ToAnnotations();
    }

    /// <summary>Starts a column's annotations with its slot names, which are made only if somebody reads them.</summary>
    public static DataViewSchema.Annotations.Builder WithSlotNames(int count, Func<int, string> nameOf)
    {
        var builder = new DataViewSchema.Annotations.Builder();
        builder.Add(
            Shapes.SlotNames,
            new VectorDataViewType(TextDataViewType.Instance, count),
            (ref VBuffer<ReadOnlyMemory<char>> destination) =>
            {
                VBufferEditor<ReadOnlyMemory<char>> editor = VBufferEditor.Create(ref destination, count);
                for (int i = 0; i < count; i++)
                    editor.Values[i] = nameOf(i).AsMemory();
                destination = editor.Commit();
            }
        );
        return builder;
    }
}
