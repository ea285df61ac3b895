using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Service;

/// <summary>A checked request, as the one C# type that the pool takes whatever the model's columns are.</summary>
internal sealed class RequestRow
{
    /// <summary>The numbers of all columns, in the schema's order.</summary>
    public required double[] Numbers { get; set; }

    /// <summary>Where each column's numbers start, and then where the last one's end.</summary>
    public required int[] Starts { get; set; }

    /// <summary>The text of each column.</summary>
    public required string[] Texts { get; set; }
}

/// <summary>The first step of the served chain: it shows a <see cref="RequestRow"/> as the columns that the model was saved with.</summary>
internal sealed class RequestAdapter(DataViewSchema modelSchema) : ITransformer
{
    public bool IsRowToRowMapper => true;

    public static bool CanSupply(DataViewType type) =>
        type is TextDataViewType
        || ((type as VectorDataViewType)?.ItemType ?? type) is NumberDataViewType { RawType: Type raw }
            && (raw == typeof(double) || raw == typeof(float) || raw == typeof(int));

    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => modelSchema;

    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => new Mapper(inputSchema, modelSchema);

    public IDataView Transform(IDataView input) => throw new NotSupportedException("It serves prediction engines only.");

    public void Save(ModelSaveContext ctx) => throw new NotSupportedException("It is rebuilt for each model.");

    private sealed record Mapper(DataViewSchema InputSchema, DataViewSchema OutputSchema) : IRowToRowMapper
    {
        public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns) => InputSchema;

        public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) => new Row(input, OutputSchema);
    }

    private sealed class Row(DataViewRow request, DataViewSchema schema) : DataViewRow
    {
        public override DataViewSchema Schema => schema;

        public override long Position => request.Position;

        public override long Batch => request.Batch;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => request.GetIdGetter();

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (ValueGetter<TValue>)(
                default(TValue) switch
                {
                    double or VBuffer<double> => Numbers<double>(column),
                    float or VBuffer<float> => Numbers<float>(column),
                    int or VBuffer<int> => Numbers<int>(column),
                    _ => Text(column),
                }
            );

        private Delegate Text(DataViewSchema.Column column)
        {
            Func<VBuffer<ReadOnlyMemory<char>>> texts = Field<ReadOnlyMemory<char>>(nameof(RequestRow.Texts));
            return new ValueGetter<ReadOnlyMemory<char>>((ref ReadOnlyMemory<char> text) => text = texts().GetItemOrDefault(column.Index));
        }

        private Delegate Numbers<T>(DataViewSchema.Column column)
            where T : INumber<T>
        {
            Func<VBuffer<double>> numbers = Field<double>(nameof(RequestRow.Numbers));
            Func<VBuffer<int>> starts = Field<int>(nameof(RequestRow.Starts));
            T[] Read()
            {
                ReadOnlySpan<int> bounds = starts().GetValues();
                return Array.ConvertAll(
                    numbers().GetValues()[bounds[column.Index]..bounds[column.Index + 1]].ToArray(),
                    T.CreateSaturating
                );
            }

            return column.Type is VectorDataViewType
                ? new ValueGetter<VBuffer<T>>((ref VBuffer<T> vector) => vector = Dense(Read()))
                : new ValueGetter<T>((ref T scalar) => scalar = Read()[0]);
        }

        private static VBuffer<T> Dense<T>(T[] values) => new(values.Length, values);

        private Func<VBuffer<T>> Field<T>(string name)
        {
            ValueGetter<VBuffer<T>> getter = request.GetGetter<VBuffer<T>>(request.Schema[name]);
            VBuffer<T> buffer = default;
            return () =>
            {
                getter(ref buffer);
                return buffer;
            };
        }
    }
}
