using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A file a curve. Each is read as a transposed table with one column of values, and the curves are held in memory.</summary>
internal sealed class SampleFiles
{
    private readonly FileList _list;
    private readonly List<Sample> _samples = [];
    private readonly OrderedDictionary<string, List<string>> _filesOfNote = [];

    /// <param name="list">The files.</param>
    /// <param name="open">Opens one of them.</param>
    public SampleFiles(FileList list, Func<string, CurveTable> open)
    {
        _list = list;
        First = open(list.Files[0]);
        foreach ((int index, string path) in list.Files.Index())
            Add(index == 0 ? First : open(path));
    }

    /// <summary>It stands for them all in the description, and in what a model remembers.</summary>
    public CurveTable First { get; }

    /// <summary>A note that many files share is given once.</summary>
    public IEnumerable<string> Notes =>
        _filesOfNote.Select(note => $"{note.Value[0]}{(note.Value.Count > 1 ? $" and {note.Value.Count - 1} more" : "")}: {note.Key}");

    public FileCurves Gather()
    {
        Sample usual = SeparateCurve.Usual(_samples);
        CheckAlike(Commonest(sample => (sample.Grid.Axes.FirstOrDefault()?.Title, sample.Grid.Axes.FirstOrDefault()?.Kind())));
        string? valueTitle = SharedValueTitle();
        Sample[] others = [.. _samples.Where(sample => !sample.HasPointsOf(usual))];
        if (others.Length > 0 && usual.Grid.Points is null)
            throw new FormatException(
                $"{others[0].Path}: there are {others[0].Grid.Count} values and no points, but {usual.Path} has {usual.Grid.Count}. "
                    + "Give each file a column of points."
            );
        if (others.Length * 2 < _samples.Count)
            Array.ForEach(others, sample => Note(sample.Path, "The points differ from those of most files, so all curves are irregular."));

        int noted = First.Table.Notes.Count;
        FileCurves curves = SeparateCurve.Gather(_samples, CreateRecords(), valueTitle);
        foreach (string note in First.Table.Notes.Skip(noted))
            Note(_list.Name, note);
        return curves;
    }

    private void Add(CurveTable file)
    {
        DelimitedTable table = file.Table;
        if (file.Options.NeedsFeaturesInTable)
            throw table.Error("a file of one curve has no features. Name the sample sheet in CurveFileOptions.FeaturesPath.");
        (int[] axis, int column) = TransposedLayout.TakeOneCurve(file, "each file");
        (FileGrid grid, double[][] values) = TransposedLayout.ReadColumns(table, axis, [column]);
        if (!values[0].AsSpan().ContainsAnyExcept(double.NaN))
            table.Note("Nothing was measured.");

        // Files on one grid share it, which halves the memory.
        if (
            _samples is [.., var last]
            && grid.Axes.SequenceEqual(last.Grid.Axes)
            && grid.Points?.Points.SequenceEqual(last.Grid.Points!.Points) == true
        )
            grid = last.Grid;
        _samples.Add(new Sample(table.Path, grid, values[0], table.Title(column)));
        foreach (string note in table.Notes)
            Note(table.Path, note);
    }

    private void Note(string path, string note)
    {
        _filesOfNote.TryAdd(note, []);
        _filesOfNote[note].Add(path);
    }

    private Sample Commonest<T>(Func<Sample, T> key) => _samples.GroupBy(key).MaxBy(alike => alike.Count())!.First();

    private void CheckAlike(Sample usual)
    {
        static string Describe(Sample sample) =>
            sample.Grid.Axes is []
                ? "no points"
                : string.Join(" and ", sample.Grid.Axes.Select(axis => $"{axis.Kind()} in {CellText.Quote(axis.Title ?? "t")}"));
        static bool Differ(FileAxis one, FileAxis other) => one.Kind() != other.Kind() || one.DiffersInUnit(other);

        FileAxis[] axes = usual.Grid.Axes;
        if (_samples.Find(sample => sample.Grid.Axes.Length != axes.Length || sample.Grid.Axes.Zip(axes, Differ).Contains(true)) is { } odd)
            throw new FormatException(
                $"{odd.Path}: it has {Describe(odd)}, but {usual.Path} has {Describe(usual)}. Convert the file, or leave it out."
            );
        if (_samples.Find(sample => sample.Grid.Axes is [{ Times: { } times }] && times.DiffersInZone(axes[0].Times)) is { } zoned)
            throw new FormatException($"{zoned.Path}: only one of it and {usual.Path} gives its times a zone. Give all a zone, or none.");
    }

    /// <summary>Where most files name their values alike, that is the quantity and not the sample, and no file may differ.</summary>
    private string? SharedValueTitle()
    {
        Sample usual = Commonest(sample => sample.ValueTitle?.ToUpperInvariant());
        Sample[] odd =
        [
            .. _samples.Where(sample => !string.Equals(sample.ValueTitle, usual.ValueTitle, StringComparison.OrdinalIgnoreCase)),
        ];
        if (usual.ValueTitle is null || odd.Length * 2 >= _samples.Count)
            return null;
        return odd.FirstOrDefault(sample => sample.ValueTitle is not null) is not { } other
            ? usual.ValueTitle
            : throw new FormatException(
                $"{other.Path}: its values are {CellText.Quote(other.ValueTitle)}, but those of most files are "
                    + $"{CellText.Quote(usual.ValueTitle)}. If they are the same quantity, name them alike. Otherwise, leave the file out."
            );
    }

    private CurveRecord?[] CreateRecords()
    {
        FeaturesFile? sheet = First.Second;
        if (sheet is null && First.Attributes.Columns.Length > 0)
            throw First.Table.Error("a file of one curve has no other columns. Name the sample sheet in CurveFileOptions.FeaturesPath.");
        string[] ids = _list.Namings().MaxBy(names => sheet?.ShareListed(names) == 1)!;
        sheet?.Join(ids, ids.Length, _list.Name);
        return First.CreateRecords(
            [.. ids.Zip(_samples, (id, sample) => (id, (ICells?)null, (double[]?)sample.Values))],
            sheet is { IsMatchedByRow: true } ? FilesInOrder.Rows(_list.Files, sheet) : null
        );
    }

    private sealed record Sample(string Path, FileGrid Grid, double[] Values, string? ValueTitle) : SeparateCurve(Grid, Values);
}
