using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class FileViewTests
{
    [Theory]
    [InlineData("id,x,1,2\na,1,2,3\nb,4,5,6")]
    [InlineData("id,x,t,y\na,1,1,2\na,1,2,3\nb,4,1,5\nb,4,2,6")]
    public void Cursors_are_independent_and_hand_out_copies(string text)
    {
        IDataView data = LoadedFile.Of(text).Data;
        DataViewSchema.Column label = data.Schema["Label"];
        using DataViewRowCursor first = data.GetRowCursor([label]),
            second = data.GetRowCursorSet([label], 4).Single();
        ValueGetter<VBuffer<double>> read = first.GetGetter<VBuffer<double>>(label);
        double[] storage = new double[2];
        var buffer = new VBuffer<double>(2, storage);
        Assert.Throws<InvalidOperationException>(() => read(ref buffer));
        Assert.ThrowsAny<ArgumentException>(() => first.GetGetter<VBuffer<double>>(data.Schema["Features"]));

        Assert.True(first.MoveNext() && second.MoveNext() && second.MoveNext());
        read(ref buffer);
        storage[0] = -1;
        read(ref buffer);
        Assert.Equal([2, 3], storage);

        DataViewRowId one = default,
            other = default;
        first.GetIdGetter()(ref one);
        second.GetIdGetter()(ref other);
        Assert.NotEqual(one, other);
        Assert.True(first.MoveNext());
        first.GetIdGetter()(ref one);
        Assert.Equal(other, one);
        Assert.False(first.MoveNext() || first.MoveNext());
        Assert.Equal((-1, 2), (first.Position, data.GetRowCount()));
    }

    [Fact]
    public void A_large_wide_file_is_streamed_and_must_not_change()
    {
        const int Rows = 20_000;
        using var folder = new TempFolder();
        string padding = new(' ', 900);
        string path = folder.Write(
            "large.csv",
            "id,x,1\n"
                + string.Concat(
                    Enumerable.Range(0, Rows).Select(i => string.Create(CultureInfo.InvariantCulture, $"s,{i},{padding}{i}.5\n"))
                )
        );
        IDataView data = new MLContext().Data.LoadCurves(path);

        Parallel.For(0, 2, _ =>
            Assert.Equal(Enumerable.Range(0, Rows).Select(i => i + 0.5), data.GetColumn<double[]>("Label").Select(curve => curve[0]))
        );
        File.AppendAllText(path, "s,1,2\n");
        Assert.Contains("has changed", Assert.Throws<IOException>(() => data.GetColumn<double[]>("Label").First()).Message);
    }

    [Fact]
    public void The_description_and_notes_go_to_the_log()
    {
        using var folder = new TempFolder();
        var ml = new MLContext();
        List<(ChannelMessageKind, string)> log = [];
        ml.Log += (_, entry) => log.Add((entry.Kind, entry.RawMessage));
        ml.Data.LoadCurves(folder.Write("{0}.csv", "Title\nid,x,1,2\na,1,2,3"), null, out CurveFileSummary summary);
        Assert.Contains((ChannelMessageKind.Info, summary.Description), log);
        Assert.Contains((ChannelMessageKind.Warning, summary.Notes.Single()), log);
    }
}
