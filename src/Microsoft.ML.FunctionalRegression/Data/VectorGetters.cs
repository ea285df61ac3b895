using System.Numerics;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>Computes the current row's vector. The result need only last until the next call.</summary>
internal delegate ReadOnlySpan<double> VectorSource();

/// <summary>Getters of vectors that reuse the caller's buffer and never share their own.</summary>
internal static class VectorGetters
{
    /// <summary>Gets a vector column as it is, and a scalar column as a vector of one.</summary>
    public static ValueGetter<VBuffer<T>> GetVectorGetter<T>(this DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is VectorDataViewType)
            return row.GetGetter<VBuffer<T>>(column);

        ValueGetter<T> scalar = row.GetGetter<T>(column);
        return (ref VBuffer<T> destination) =>
        {
            VBufferEditor<T> editor = VBufferEditor.Create(ref destination, 1);
            scalar(ref editor.Values[0]);
            destination = editor.Commit();
        };
    }

    /// <summary>Outputs are Double where the input was, else Single.</summary>
    public static NumberDataViewType OutputTypeFor(DataViewType inputItemType) =>
        inputItemType == NumberDataViewType.Double ? NumberDataViewType.Double : NumberDataViewType.Single;

    /// <summary>The getter of a Single or Double vector column whose values are computed in double.</summary>
    public static Delegate Create(DataViewType itemType, VectorSource source) =>
        itemType == NumberDataViewType.Double ? Create<double>(source) : Create<float>(source);

    /// <summary>As <see cref="Create"/>, for a scalar column.</summary>
    public static Delegate CreateScalar(DataViewType itemType, Func<double> source) =>
        itemType == NumberDataViewType.Double
            ? new ValueGetter<double>((ref double value) => value = source())
            : new ValueGetter<float>((ref float value) => value = (float)source());

    private static ValueGetter<VBuffer<T>> Create<T>(VectorSource source)
        where T : INumberBase<T> =>
        (ref VBuffer<T> destination) =>
        {
            ReadOnlySpan<double> values = source();
            VBufferEditor<T> editor = VBufferEditor.Create(ref destination, values.Length);
            for (int i = 0; i < values.Length; i++)
                editor.Values[i] = T.CreateTruncating(values[i]);
            destination = editor.Commit();
        };
}
