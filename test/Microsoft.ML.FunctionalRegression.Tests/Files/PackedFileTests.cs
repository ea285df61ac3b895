using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using static Microsoft.ML.FunctionalRegression.Tests.Files.LoadedFile;
using static Microsoft.ML.FunctionalRegression.Tests.Files.PackedFiles;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class PackedFileTests
{
    private const string Clean = "id,x,850,852.5\na,1.234,0.1,-2e-30\n\"b \"\"2\"\"\",2,,4\n";

    private static readonly string Table = Sheet([["id", "x", 850, 852.5], ["a", 1.234, 0.1, -2e-30], ["b \"2\"", 2, "#DIV/0!", 4]]);

    [Fact]
    public void Gzip_gives_what_it_holds()
    {
        byte[] text = Encoding.UTF8.GetBytes(Clean);
        Assert.Equal(Of(Clean).Content, Of(Gzip(text)).Content);
        Assert.Equal(Of(Clean).Content, Of([.. Gzip(text[..20]), .. Gzip(text[20..])]).Content);
        Assert.Equal("Id | Label\n1 | 3 1\n2 | 1 2", Of(Gzip(Npy([[3, 1], [1, 2]]))).Content);
    }

    [Fact]
    public void An_array_named_like_a_part_of_a_workbook_is_an_array() =>
        Assert.Equal("Id | Label\n1 | 3 1\n2 | 1 2", Of(Zip(("xlabels.npy", Npy([[3, 1], [1, 2]])))).Content);

    [Fact]
    public void Gzip_that_is_cut_anywhere_is_refused()
    {
        byte[] whole = Gzip(Encoding.UTF8.GetBytes(Clean));
        Assert.All(Enumerable.Range(2, whole.Length - 2), length => AssertRefused(() => Of(whole[..length]), "data.csv", "cut short"));
    }

    [Fact]
    public void What_expands_past_a_limit_is_refused()
    {
        byte[] member = Gzip(new byte[8 << 20]);
        AssertRefused(() => Of([.. Enumerable.Repeat(member, 200).SelectMany(bytes => bytes)]), "limit of 512 MiB");

        // The size that the archive's directory declares for its first entry.
        byte[] book = Workbook(("data", Table));
        BinaryPrimitives.WriteUInt32LittleEndian(book.AsSpan(book.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24), 1u << 30);
        AssertRefused(() => Of(book), "limit of 512 MiB");

        string farCorner = SheetOf("<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>");
        AssertRefused(() => Of(Workbook(("data", farCorner))), "limit of 20000000 cells");
        AssertRefused(() => Of(Npy("<f8", "(100000000000, 100000000000)", [])), "limit of 20000000 cells");
    }

    [Fact]
    public void A_sheet_reads_as_the_clean_table_whatever_the_decimal_mark()
    {
        byte[] book = Workbook(("empty", Sheet([])), (".hidden", Sheet([["x"], [1]])), ("data", Table));
        Assert.Equal(Of(Clean).Content, Of(book).Content);
        Assert.Equal(Of(Clean).Content, Of(book, new() { DecimalMark = ',' }).Content);
        Assert.Empty(Of(book).Summary.Notes);
    }

    [Fact]
    public void A_sheet_keeps_its_row_numbers_below_a_title_and_a_margin()
    {
        object[][] Rows(object last) =>
            [
                [],
                [null, "Growth\nof yeast"],
                [],
                [null, "Time", "a", "b"],
                [null, 0, 1, 2],
                [null, 1, 3, 4],
                [null, 2, 5, last],
            ];
        Assert.Equal("Id | 0 1 2\na | 1 3 5\nb | 2 4 6", Of(Workbook(("data", Sheet(Rows(6))))).Content);
        AssertRefused(() => Of(Workbook(("data", Sheet(Rows("OVER"))))), "data.csv [data], line 7", "'OVER'");
    }

    [Fact]
    public void Cells_of_dates_and_durations_are_points()
    {
        object[][] plate = [["Time", "a"], [TimeSpan.Zero, 1], [TimeSpan.FromMinutes(20), 2], [TimeSpan.FromHours(25.5), 3]];
        Assert.Equal("Id | 0 1200 91800\na | 1 2 3", Of(Workbook(("plate", Sheet(plate)))).Content);
        object[][] field =
        [
            ["id", "sown", new DateTime(1970, 1, 3), new DateTime(1970, 1, 4, 6, 0, 0)],
            ["a", new DateTime(1970, 1, 2), 5, 6],
        ];
        Assert.Equal("Id | sown | 2 3.25\na | 1 | 5 6", Of(Workbook(("field", Sheet(field)))).Content);
    }

    [Fact]
    public void Among_several_sheets_one_must_be_chosen()
    {
        using var folder = new TempFolder();
        string curves = Sheet([["t", "a", "b"], [0, 1, 2], [1, 3, 4]]);
        string path = folder.Write("book.xlsx", Workbook(("Curves", curves), ("Samples", Sheet([["id", "x"], ["b", 7], ["a", 8]]))));
        AssertRefused(() => At(path), "several sheets", "CurveFileOptions.Sheet", "'Curves', 'Samples'");
        AssertRefused(() => At(path, new() { Sheet = "Curve" }), "named 'Curve'");
        AssertRefused(() => At(path, new() { Sheet = "Curves", FeaturesPath = path }), "CurveFileOptions.FeaturesSheet");
        AssertRefused(() => Of(Clean, new() { Sheet = "Curves" }), "not a workbook");

        LoadedFile file = At(path, new() { Sheet = "curves", FeaturesPath = path, FeaturesSheet = "Samples" });
        Assert.Equal("Id | x | 0 1\na | 8 | 1 3\nb | 7 | 2 4", file.Content);
        Assert.Equal(file.Content, At(path, new() { FeaturesPath = path, TrainingSchema = file.Data.Schema }).Content);
        Assert.Equal("Id | x\nb | 7\na | 8", At(path, new() { FeatureNames = ["x"], TrainingSchema = file.Data.Schema }).Content);
    }

    [Fact]
    public void An_array_reads_the_same_in_any_type_and_order()
    {
        int[] byRow = [3, 1, 2, 1, 5, 4];
        byte[][] arrays =
        [
            Npy([[3, 1, 2], [1, 5, 4]]),
            Npy("<f4", "(2, 3)", byRow.SelectMany(value => BitConverter.GetBytes((float)value))),
            Npy("<f2", "(2, 3, 1)", byRow.SelectMany(value => BitConverter.GetBytes((Half)value))),
            Npy(">i4", "(2, 3)", byRow.SelectMany(value => BitConverter.GetBytes(value).Reverse())),
            Npy("|u1", "(2, 3)", [3, 1, 1, 5, 2, 4], byColumn: true),
            Zip(("y.npy", Npy([[3, 1, 2], [1, 5, 4]]))),
        ];
        Assert.All(arrays, array => Assert.Equal("Id | x | Label\n1 | 7 | 3 1 2\n2 | 8 | 1 5 4", Of(array, features: "x\n7\n8").Content));
        Assert.EndsWith("1 | NaN 0.30000000000000004\n2 | 1 NaN", Of(Npy([[double.NaN, 0.1 + 0.2], [1, double.NaN]])).Content);
    }

    [Theory]
    [InlineData(false, new byte[] { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 })]
    [InlineData(true, new byte[] { 1, 7, 4, 10, 2, 8, 5, 11, 3, 9, 6, 12 })]
    public void An_array_of_three_dimensions_holds_surfaces(bool byColumn, byte[] values)
    {
        byte[] array = Npy("|u1", "(2, 2, 3)", values, byColumn);
        Assert.Equal(
            "Id | x | 0_0 0_1 0_2 1_0 1_1 1_2\n1 | 7 | 1 2 3 4 5 6\n2 | 8 | 7 8 9 10 11 12",
            Of(array, features: "x\n7\n8").Content
        );
        AssertRefused(() => Of(array, features: "x\n1\n2\n3\n4\n5\n6"), "counts must agree");
    }

    [Fact]
    public void No_flipped_bit_changes_what_an_archive_gives()
    {
        using var folder = new TempFolder();
        byte[] arrays = Zip(CompressionLevel.NoCompression, ("y.npy", Npy([[3, 1], [1, 2]])));
        foreach (byte[] whole in new[] { arrays, Workbook(("data", Table)) })
        {
            string content = Of(whole).Content;
            for (int at = 4; at < whole.Length; at += 1 + (whole.Length / 500))
            {
                byte[] flipped = [.. whole];
                flipped[at] ^= (byte)(1 << (at % 8));
                string path = folder.Write("data.zip", flipped);
                string? read = null;
                if (Record.Exception(() => read = At(path).Content) is { } error)
                    Assert.StartsWith(path, Assert.IsType<FormatException>(error).Message);
                else
                    Assert.Equal(content, read);
            }
        }
    }

    [Theory]
    [InlineData("\u0089HDF\r\n\u001A\n", "HDF5", "h5py")]
    [InlineData("MATLAB 7.3 MAT-file, Platform: GLNXA64", "MATLAB", "writematrix")]
    [InlineData("MATLAB 5.0 MAT-file, Platform: PCWIN64", "MATLAB", "writematrix")]
    [InlineData("PAR1\u0015\u0004\u0015", "Parquet", "read_parquet")]
    [InlineData("CDF\u0001\0\0", "NetCDF", "xarray")]
    [InlineData("\u0080\u0004\u0095", "pickle", "to_csv")]
    [InlineData("##TITLE=a\n##JCAMP-DX=4.24\n##XYDATA=(X++(Y..Y))\n400 1 2 3\n430 4 5 6\n460 7 8 9\n##END=", "JCAMP-DX", "readJDX")]
    [InlineData("##TITLE=a\n##JCAMP-DX=4.24\n##END=", "JCAMP-DX", "readJDX")]
    [InlineData("{\"a\": [1, 2]}", "JSON", "read_json")]
    public void A_format_that_is_not_read_is_named_with_a_way_to_convert_it(string start, string format, string way)
    {
        byte[] file = Encoding.Latin1.GetBytes(start);
        AssertRefused(() => Of(file), "data.csv", format, way);
        AssertRefused(() => Of(Gzip(file)), "data.csv", format, way);
    }

    [Fact]
    public void Other_workbooks_are_named_and_tables_that_start_like_a_format_are_read()
    {
        AssertRefused(() => Of(Zip(("xl/workbook.bin", [1]))), ".xlsb", "Save it as .xlsx");
        AssertRefused(() => Of(Zip(("mimetype", [1]), ("content.xml", [1]))), ".ods", "Save it as .xlsx");
        Assert.Equal("Id | PAR1 | 1 2\n1 | 7 | 3 4", Of("PAR1,1,2\n7,3,4").Content);
        Assert.Equal("Id | 400 410 420\n1 | 1 3 2", Of("##TITLE=a\n##XYPOINTS=(XY..XY)\n400,1\n410,3\n420,2\n##END=").Content);
    }

    [Theory]
    [InlineData("|O", "(2,)", 16, "pickled Python objects, which are never loaded")]
    [InlineData("<c16", "(1,)", 16, "'c16', is not a plain real number")]
    [InlineData("<f8", "(2, 2)", 24, "cut short")]
    [InlineData("<f8", "(0, 2)", 0, "shape (0, 2)")]
    public void An_array_that_is_no_table_is_refused(string type, string shape, int bytes, string cause) =>
        AssertRefused(() => Of(Npy(type, shape, new byte[bytes])), "data.csv", cause);
}
