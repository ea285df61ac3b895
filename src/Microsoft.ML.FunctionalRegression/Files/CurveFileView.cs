using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A file's curves as an <see cref="IDataView"/>. Each cursor makes its own pass.</summary>
internal sealed class CurveFileView : IDataView
{
    private readonly FileCurves _curves;

    // For each column, how to make a getter from a way to get the current record.
    private readonly List<Func<Func<CurveRecord>, Delegate>> _getters = [];
    private readonly DataViewSchema.Builder _columns = new();
    private readonly List<int> _labels = [];

    /// <param name="curves">The curves.</param>
    /// <param name="featureNames">One for each feature. They are empty if the features have no names.</param>
    /// <param name="options">Which further columns there are.</param>
    /// <param name="memory">How the file was read.</param>
    /// <param name="namesOutputs">Whether the outputs' columns bear their names, and not the usual ones.</param>
    public CurveFileView(
        FileCurves curves,
        IReadOnlyList<string> featureNames,
        CurveFileOptions options,
        FileMemory memory,
        bool namesOutputs
    )
    {
        _curves = curves;
        var origin = new DataViewSchema.Annotations.Builder();
        origin.AddPrimitiveValue(ColumnAnnotations.CurveFile, TextDataViewType.Instance, memory.ToJson().AsMemory());
        AddScalar(ColumnNames.Id, TextDataViewType.Instance, record => record.Id.AsMemory(), origin.ToAnnotations());
        if (featureNames.Count > 0)
            AddNumbers(
                ColumnNames.Features,
                featureNames.Count,
                record => record.Features,
                featureNames[0].Length == 0 ? null : ColumnAnnotations.WithSlotNames(featureNames.Count, slot => featureNames[slot])
            );

        foreach (FileChannel channel in curves.Channels.DefaultIfEmpty(FileChannel.Of("", curves, record => record)))
            AddOutput(channel, isNamed: namesOutputs && channel.Name.Length > 0, options.IncludePositions);

        if (options.WeightColumn is not null)
            AddScalar("Weight", NumberDataViewType.Double, record => record.Weight);
        if (options.GroupColumn is not null)
            AddScalar("Group", TextDataViewType.Instance, record => record.Group.AsMemory());
        foreach ((int index, string name) in options.TextColumns.Index())
            AddScalar(name, TextDataViewType.Instance, record => record.Texts[index].AsMemory());
        Schema = _columns.ToSchema();
        if (Schema.FirstOrDefault(column => column.IsHidden).Name is { } hidden)
            throw new ArgumentException(
                options.TextColumns.Contains(hidden)
                    ? $"CurveFileOptions.TextColumns has '{hidden}', which is already the name of a column. "
                        + "Give it once, or in another letter case."
                    : $"An output is named '{hidden}', which is already the name of a column. "
                        + "Name it in another letter case in CurveFileOptions.Outputs."
            );
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => _curves.Count;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this, new ActiveColumns(Schema, columnsNeeded));

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private void AddOutput(FileChannel channel, bool isNamed, bool withPositions)
    {
        string Name(string column) => isNamed ? ChannelColumns.Of(channel.Name, column) : column;

        if (channel.HasValues)
        {
            _labels.Add(_getters.Count);
            DataViewSchema.Annotations.Builder? annotations = channel.Grid?.Points?.ToSlotNames();
            if (isNamed)
                annotations = ChannelColumns.AnnotateLabel(channel.Name, annotations);
            if (isNamed && channel.IsScalar)
                AddScalar(channel.Name, NumberDataViewType.Double, record => channel.Values(record)[0], annotations?.ToAnnotations());
            else
                AddNumbers(isNamed ? channel.Name : ColumnNames.Label, channel.Length, channel.Values, annotations);
        }

        if (channel.OwnPointDimension is { } dimension)
        {
            var annotations = new DataViewSchema.Annotations.Builder();
            annotations.AddPrimitiveValue(ColumnAnnotations.PointDimension, NumberDataViewType.Int32, dimension);
            AddNumbers(Name(ColumnNames.Points), 0, record => channel.Part(record).Points, annotations);
            if (withPositions)
                AddVector(Name(ColumnNames.Positions), new(NumberDataViewType.Int32), record => channel.Part(record).Positions, null);
        }
    }

    private void AddScalar<T>(string name, DataViewType type, Func<CurveRecord, T> read, DataViewSchema.Annotations? annotations = null)
    {
        _columns.AddColumn(name, type, annotations);
        _getters.Add(current => new ValueGetter<T>((ref T value) => value = read(current())));
    }

    private void AddNumbers(string name, int size, Func<CurveRecord, double[]> read, DataViewSchema.Annotations.Builder? annotations) =>
        AddVector(name, new VectorDataViewType(NumberDataViewType.Double, size), read, annotations);

    private void AddVector<T>(
        string name,
        VectorDataViewType type,
        Func<CurveRecord, T[]> read,
        DataViewSchema.Annotations.Builder? annotations
    )
    {
        _columns.AddColumn(name, type, annotations?.ToAnnotations());
        _getters.Add(current => new ValueGetter<VBuffer<T>>(
            (ref VBuffer<T> buffer) =>
            {
                // The caller owns its buffer and may write to it, so it gets a copy.
                T[] values = read(current());
                new VBuffer<T>(values.Length, values).CopyTo(ref buffer);
            }
        ));
    }

    private sealed class Cursor(CurveFileView view, ActiveColumns active) : CursorBase(view.Schema, active)
    {
        private readonly IEnumerator<CurveRecord> _records = view
            ._curves.Read(view._labels.Exists(label => active.Contains(view.Schema[label])))
            .GetEnumerator();

        public override long Batch => 0;

        protected override bool Advance() => _records.MoveNext();

        protected override Delegate CreateGetter<TValue>(DataViewSchema.Column column) =>
            view._getters[column.Index](() => _records.Current);

        protected override ValueGetter<DataViewRowId> CreateIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)Position, 0);

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                _records.Dispose();
            base.Dispose(disposing);
        }
    }
}
