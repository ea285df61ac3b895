using System.Xml.Linq;
using static Microsoft.ML.FunctionalRegression.Tests.Files.LoadedFile;
using static Microsoft.ML.FunctionalRegression.Tests.Files.PackedFiles;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class WorkbookTests
{
    [Fact]
    public void A_merged_cell_gives_its_value_to_the_rows_that_it_covers()
    {
        object[][] rows =
        [
            ["Growth"],
            ["Well", "level", "dose", "Time (s)"],
            [null, null, null, 0, 60],
            ["a", "low", 1, 2, 3],
            ["b", null, null, 4, 5],
            ["c", "high", 7, 6],
        ];
        LoadedFile file = Of(Workbook(("data", Sheet(rows, "A1:E1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "B4:B5", "C4:C5", "D6:E6"))));
        Assert.Equal("Id | level=high level=low dose | 0 60\na | 0 1 1 | 2 3\nb | 0 1 1 | 4 5\nc | 1 0 7 | 6 6", file.Content);
        Assert.Contains("Merged cells, first on line 5", file.Notes);

        object[][] tall = [["id", "t", "y"], ["a", 0, 1], [null, 1, 2], ["b", 0, 3], [null, 1, 4]];
        Assert.EndsWith("a | 1 2 | 0 1\nb | 3 4 | 0 1", Of(Workbook(("data", Sheet(tall, "A2:A3", "A4:A5")))).Content);
    }

    [Fact]
    public void A_header_that_leans_on_merged_cells_is_refused()
    {
        object[][] replicates = [["time", "a", null, "b", null], [0, 1, 2, 3, 4], [1, 5, 6, 7, 8]];
        AssertRefused(() => Of(Workbook(("data", Sheet(replicates, "B1:C1", "D1:E1")))), "line 1", "merged cell 'a'");
        object[][] levels =
        [
            ["ex", 250, null, null, 260],
            ["em", 300, 310, 320, 300, 310, 320],
            ["a", 1, 2, 3, 4, 5, 6],
            ["b", 6, 5, 4, 3, 2, 1],
        ];
        AssertRefused(() => Of(Workbook(("data", Sheet(levels, "B1:D1", "E1:G1")))), "line 1", "merged cell '250'", "250_300");
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("<v></v>", "")]
    [InlineData("<v>0</v>", "<calcPr fullCalcOnLoad='1'/>")]
    public void A_formula_that_was_never_calculated_is_refused_where_it_is_read(string result, string setting)
    {
        var formula = XElement.Parse($"<c><f>1+1</f>{result}</c>");
        byte[] Book(params object[][] rows) => Workbook(xml => xml.Replace("</workbook>", setting + "</workbook>"), ("data", Sheet(rows)));

        byte[] feature = Book(["id", "x", "ratio", 1, 2], ["a", 1, formula, 2, 3], ["b", 4, formula, 5, 6]);
        AssertRefused(() => Of(feature), "line 2", "column 'ratio'", "never calculated");
        AssertRefused(() => Of(Book(["time", "a"], [0, 1], [1, formula])), "line 3", "column 'a'", "never calculated");
        AssertRefused(() => Of(Book(["id", "x", 1, formula], ["a", 1, 2, 3])), "line 1", "the header", "never calculated");

        const string Content = "Id | x | 1 2\na | 1 | 2 3\nb | 4 | 5 6";
        Assert.Equal(Content, Of(feature, new() { IgnoreColumns = ["ratio"] }).Content);
        Assert.Equal(Content, Of(feature, new() { FeatureNames = ["x"] }).Content);
        Assert.Equal(Content, Of(Book(["id", "x", 1, 2], ["a", 1, 2, 3], ["b", 4, 5, 6], ["Total", formula, formula, formula])).Content);
        Assert.Equal(Content, Of(Book(["id", "x", 1, 2], ["a", 1, 2, 3], ["b", 4, 5, 6], [null, formula, formula, formula])).Content);
    }

    [Fact]
    public void A_calculated_formula_may_give_zero_or_nothing()
    {
        object[] row = ["a", XElement.Parse("<c><f>0</f><v>0</v></c>"), XElement.Parse("<c t='str'><f>\"\"</f><v></v></c>"), 3];
        Assert.Equal("Id | x | 1 2\na | 0 | NaN 3", Of(Workbook(("data", Sheet([["id", "x", 1, 2], row])))).Content);
    }

    [Theory]
    [InlineData("false", 0)]
    [InlineData("1", 1462)]
    [InlineData("true", 1462)]
    public void Dates_and_durations_are_right_in_either_date_system(string is1904, int shift)
    {
        string Content(params object[] points) =>
            Of(
                Workbook(
                    xml => xml.Replace("<sheets>", $"<workbookPr date1904='{is1904}'/><sheets>"),
                    ("data", Sheet([["id", .. points], ["a", 1, 2, 3]]))
                )
            ).Content;
        static XElement Duration(string days) => XElement.Parse($"<c s='3'><v>{days}</v></c>");

        Assert.StartsWith(
            "Id | 10 11 12\n",
            Content([.. Enumerable.Range(10, 3).Select(day => (object)DateTime.UnixEpoch.AddDays(day - shift))])
        );
        Assert.StartsWith("Id | -1200 0 600\n", Content(TimeSpan.FromMinutes(-20), TimeSpan.Zero, TimeSpan.FromMinutes(10)));
        Assert.StartsWith(
            "Id | -600 600 90000\n",
            Content(Duration("-0.00694444444444444"), Duration("0.00694444444444444"), Duration("1.04166666666666"))
        );
    }

    [Fact]
    public void A_Strict_workbook_reads_as_the_usual_one()
    {
        static string Strict(string xml) =>
            xml.Replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")
                .Replace("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument");
        static XElement Time(int style, string iso) => XElement.Parse($"<c s='{style}' t='d'><v>{iso}</v></c>");

        object[][] rows =
        [
            ["id", "sown", Time(2, "00:09:59.99999999999961600"), Time(3, "PT25H30M0.000S")],
            ["a", Time(1, "1970-01-03T06:00:00.00000000279"), 1, 2],
        ];
        Assert.Equal("Id | sown | 600 91800\na | 2.25 | 1 2", Of(Workbook(Strict, ("data", Sheet(rows)))).Content);
    }
}
