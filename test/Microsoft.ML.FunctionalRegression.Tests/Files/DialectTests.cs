using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using static Microsoft.ML.FunctionalRegression.Tests.Files.LoadedFile;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class DialectTests
{
    private const string Wide = """
        id,fat,site,850,852.5,855
        a,1.5,Zürich,0.25,-1.5,1500.25
        b,2.125,North,0.35,,1400
        c,3,North,1.234,-1,1300.75

        """;

    private const string WideContent = """
        Id | fat site=North site=Zürich | 850 852.5 855
        a | 1.5 0 1 | 0.25 -1.5 1500.25
        b | 2.125 1 0 | 0.35 NaN 1400
        c | 3 1 0 | 1.234 -1 1300.75
        """;

    private const string Long = "id,fat,t,y\na,1.5,0.5,-1.5\nb,2.125,0.25,1500.25\na,1.5,1.234,2\nb,2.125,2,\n";
    private const string Transposed = "wavelength,a,b\n850,0.25,1.234\n852.5,-1.5,\n855,1500.25,7\n860,1,2\n";

    private static readonly Dictionary<string, Func<string, string>> SilentRewrites = new()
    {
        ["semicolons"] = text => text.Replace(',', ';'),
        ["tabs"] = text => text.Replace(',', '\t'),
        ["bars"] = text => text.Replace(',', '|'),
        ["runs of spaces"] = text => Regex.Replace(text, ",(?=[,\n])", ",NA").Replace(",", "   ").Replace("\n", "\n  "),
        ["decimal commas"] = text => text.Replace(',', ';').Replace('.', ','),
        ["decimal commas with tabs"] = text => text.Replace(',', '\t').Replace('.', ','),
        ["decimal commas in quotes"] = text => Regex.Replace(text, @"-?\d+\.\d+", number => $"\"{number.Value.Replace('.', ',')}\""),
        ["thousands commas"] = text => text.Replace("1500.25", "\"1,500.25\""),
        ["thousands points"] = text => text.Replace(',', ';').Replace('.', ',').Replace("1500", "1.500"),
        ["thousands spaces"] = text => text.Replace("1500", "1\u00A0500"),
        ["Windows line ends"] = text => text.Replace("\n", "\r\n"),
        ["old Mac line ends"] = text => text.Replace('\n', '\r'),
        ["no last line end"] = text => text.TrimEnd(),
        ["blank rows"] = text => "\n" + text.Replace("\n", "\n  \n,,\n"),
        ["all quoted"] = text => Regex.Replace(text, "[^,\n]+", "\"$0\""),
        ["spaces after separators"] = text => text.Replace(",", ", "),
        ["separator ends each row"] = text => text.Replace("\n", ",\n"),
        ["separator line"] = text => "sep=,\n" + text,
        ["byte-order mark"] = text => '\uFEFF' + text,
        ["header as a comment"] = text => "# " + text,
        ["typographic minus"] = text => text.Replace('-', '\u2212'),
        ["full-width digits"] = text => text.Replace("1500", "１５００"),
        ["exponents"] = text => text.Replace("1500.25", "1.50025E+03").Replace("0.25", "2.5D-01"),
        ["percent"] = text => text.Replace(",0.25", ",25%"),
        ["separate accents"] = text => text.Normalize(NormalizationForm.FormD),
        ["NA"] = text => Regex.Replace(text, ",(?=[,\n])", ",NA"),
        ["spreadsheet errors"] = text => Regex.Replace(text, ",(?=[,\n])", ",#DIV/0!"),
        ["units in headers"] = text =>
            text.Replace("850,852.5,855", "850 nm,852.5nm,855 (nm)")
                .Replace("t,y", "t (s),y [mm]")
                .Replace("wavelength", "Wavelength (nm)"),
        ["capitals"] = text => text.Replace("id,", "ID,").Replace("t,y", "T,Y"),
    };

    private static readonly Dictionary<string, (Func<string, string> Rewrite, string Note)> NotedRewrites = new()
    {
        ["title"] = (text => "A 5\" cell, run 3\n\n" + text, "Skipped line 1 above"),
        ["padded title"] = (text => "Report,,,,,\n,,,,,\n" + text, "Skipped line 1 above"),
        ["settings"] = (text => "Operator,Ann\nScans,15\n# note\n" + text, "Skipped lines 1, 2, 3 above"),
        ["padded closing words"] = (
            text => text + "Checked,Ann" + new string(',', text.Split('\n')[0].Count(c => c == ',') - 1),
            "as remarks or a footer"
        ),
        ["code fence"] = (text => $"```csv\n{text}```\n", "as remarks or a footer"),
        ["units"] = (
            text => text.Insert(text.IndexOf('\n') + 1, Regex.Replace(text[..(text.IndexOf('\n') + 1)], "[^,\n]+", "[mm]")),
            "Skipped line 2 below the header"
        ),
        ["no units"] = (
            text => text.Insert(text.IndexOf('\n') + 1, Regex.Replace(text[..(text.IndexOf('\n') + 1)], "[^,\n]+", "-")),
            "Skipped line 2 below the header"
        ),
        ["totals"] = (
            text => text + "Total" + Regex.Replace(text[text.IndexOf(',')..text.IndexOf('\n')], "[^,]+", "9.5") + "\n",
            "as remarks or a footer"
        ),
        ["closing words"] = (text => text + "\n>>>End of data<<<\nExported by,Ann\n", "as remarks or a footer"),
        ["comment inside"] = (text => text.Insert(text.LastIndexOf('\n', text.Length - 2) + 1, "# second day\n"), "as remarks or a footer"),
        ["header again"] = (
            text => text.Insert(text.LastIndexOf('\n', text.Length - 2) + 1, text[..(text.IndexOf('\n') + 1)]),
            "as remarks or a footer"
        ),
        ["index column"] = (
            text => string.Join('\n', text.TrimEnd().Split('\n').Select((line, i) => $"{(i == 0 ? "" : i - 1)},{line}")),
            "Skipped column 1 (no name)"
        ),
    };

    public static TheoryData<string> Silent => [.. SilentRewrites.Keys];

    public static TheoryData<string> Noted => [.. NotedRewrites.Keys];

    [Theory]
    [InlineData("")]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    [InlineData("sv-SE")]
    public void A_clean_file_reads_the_same_in_every_culture(string culture)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        try
        {
            LoadedFile file = Of(Wide.Replace("id", "ID").Replace("-1,", "\u22121,"));
            Assert.Equal(WideContent, file.Content);
            Assert.EndsWith(
                ": 3 curves on 3 points from 850 to 855, 1 value not measured, 2 features ('fat', 'site' as categories); "
                    + "wide layout, commas.",
                file.Summary.Description
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [MemberData(nameof(Silent))]
    public void Another_way_of_saving_gives_the_clean_result(string name) => Assert.All([Wide, Long, Transposed], clean =>
        {
            LoadedFile file = Of(SilentRewrites[name](clean));
            Assert.Equal(Of(clean).Content, file.Content);
            Assert.Empty(file.Summary.Notes);
        });

    [Theory]
    [MemberData(nameof(Noted))]
    public void What_is_not_data_is_skipped_with_a_note(string name) => Assert.All([Wide, Long, Transposed], clean =>
        {
            LoadedFile file = Of(NotedRewrites[name].Rewrite(clean));
            Assert.Equal(Of(clean).Content, file.Content);
            Assert.Contains(NotedRewrites[name].Note, file.Notes);
        });

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Unicode_encodings_are_recognised(string name, bool mark) =>
        Assert.Equal(WideContent, Of(Encoding.GetEncoding(name).GetBytes((mark ? "\uFEFF" : "") + Wide)).Content);

    [Fact]
    public void A_legacy_code_page_is_assumed_aloud_or_given()
    {
        LoadedFile western = Of(Encoding.Latin1.GetBytes(Wide));
        Assert.Equal(WideContent, western.Content);
        Assert.Matches("Line 2 is not UTF-8.*CurveFileOptions.Encoding", western.Notes);

        byte[] cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes(Wide.Replace("Zürich", "Омск"));
        Assert.Equal(WideContent.Replace("Zürich", "Омск"), Of(cyrillic, new() { Encoding = "cp1251" }).Content);
    }

    [Fact]
    public void A_comma_that_may_be_either_mark_needs_the_option()
    {
        const string Text = "id\tx\t1\t2\na\t1\t1,234\t5\nb\t2\t7\t12,500\n";
        AssertRefused(() => Of(Text), "line 2", "'1,234'", "CurveFileOptions.DecimalMark");
        Assert.EndsWith("a | 1 | 1.234 5\nb | 2 | 7 12.5", Of(Text, new() { DecimalMark = ',' }).Content);
        Assert.EndsWith("a | 1 | 1234 5\nb | 2 | 7 12500", Of(Text, new() { DecimalMark = '.' }).Content);
        AssertRefused(() => Of(Wide, new() { DecimalMark = ',' }), "CurveFileOptions.DecimalMark is ','");
    }

    [Fact]
    public void One_column_with_decimal_commas_is_not_split() =>
        Assert.Equal("Id | dose\n1 | 1.5\n2 | 0.05", Of("dose\n1,5\n0,05\n").Content);

    [Fact]
    public void Headers_may_keep_their_points_above_decimal_commas() =>
        Assert.Equal("Id | x | 852.02 856.061\na | 1.5 | 1.234 0.5", Of("id;x;852.02;856.061\na;1,5;1,234;0,5\n").Content);

    [Fact]
    public void Quotes_hide_separators_and_line_breaks_but_an_inch_mark_is_text()
    {
        Assert.EndsWith("a, \"b\"\nc | 1 | 2 3\nd | 4 | 5 6", Of("id,x,1,2\n\"a, \"\"b\"\"\nc\",1,2,3\nd,4,5,6\n").Content);
        Assert.EndsWith("5\" pipe | 1 | 2 3\n6\" pipe | 4 | 5 6", Of("id,x,1,2\n5\" pipe,1,2,3\n6\" pipe,4,5,6\n").Content);
        AssertRefused(() => Of("id,x,1,2\n\"a\",1,2,3\n5\" pipe,1,2,3\n6\" pipe,4,5,6\n"), "line 3", "not closed");
    }

    [Fact]
    public void Row_names_as_R_writes_them_are_the_ids() =>
        Assert.Equal("Id | x | 1 2 3\na | 1 | 2 3 4\nb | 5 | 6 7 8", Of("\"x\" \"1\" \"2\" \"3\"\n\"a\" 1 2 3 4\n\"b\" 5 6 7 8\n").Content);

    [Fact]
    public void A_curve_named_like_a_footer_is_data_when_data_follows_or_the_option_says_so()
    {
        Assert.Equal(WideContent.Replace("\nb", "\nmean"), Of(Wide.Replace("\nb", "\nmean")).Content);
        Assert.Equal(WideContent.Replace("\nc", "\nmean"), Of(Wide.Replace("\nc", "\nmean"), new() { FooterRows = 0 }).Content);
        Assert.Equal(WideContent.Replace("\nb", "\n#2"), Of(Wide.Replace("\nb", "\n#2")).Content);
    }

    [Theory]
    [InlineData("Device,NIR-3,serial,1234\nSample,x,1,2\na,1,2,3\nb,4,5,6\nMin,1,2,3\nMax,4,5,6")]
    [InlineData("| id | x | 1 | 2 |\n|---|---|---|---|\n| a | 1 | 2 | 3 |\n| b | 4 | 5 | 6 |")]
    public void Rows_as_wide_as_the_table_can_be_titles_and_footers_too(string text) =>
        Assert.Equal("Id | x | 1 2\na | 1 | 2 3\nb | 4 | 5 6", Of(text).Content);

    [Fact]
    public void Data_that_looks_like_a_header_or_a_footer_is_kept()
    {
        Assert.Equal("Id | x | 1 2\nID | 1 | 2 3\nWA | 4 | 5 6", Of("state,x,1,2\nID,1,2,3\nWA,4,5,6").Content);
        Assert.EndsWith("Max | 4 6 | 3 5", Of("id,t,y\nAnn,1,2\nMax,3,4\nMax,5,6").Content);
        Assert.Contains("empty id, first on line 5", Of(Wide + ",6,North,1,2,3").Notes);
    }

    [Fact]
    public void Options_override_the_guesses_about_lines()
    {
        string text = "id:x:1:2\n" + Wide.Replace(',', ':').Replace("\na", "\nu:0:0:0:0:0\na").Replace("::", ":-999.0:") + "z:1:1:1:1:1\n";
        Assert.Equal(
            WideContent,
            Of(
                text,
                new()
                {
                    Separator = ':',
                    SkipLines = 1,
                    HeaderRows = 2,
                    FooterRows = 1,
                    MissingValues = ["-999"],
                }
            ).Content
        );
    }

    [Theory]
    [InlineData("0.35", "about 3", "line 3", "column '850' holds 'about 3'")]
    [InlineData("2.125", "1.2.3", "line 3", "CurveFileOptions.CategoryColumns")]
    [InlineData("0.35", "(0.35)", "line 3", "not a plain number")]
    [InlineData("0.35", "inf", "line 3", "infinite")]
    [InlineData(",-1,1300.75\n", "", "line 4", "has 4 cells")]
    [InlineData(",,1400", ",1400", "line 3", "has 5 cells")]
    [InlineData("0.35", "0,35", "line 3", "has 7 cells")]
    [InlineData("850,852.5", "1 h,30 min", "line 1", "differ in their units")]
    [InlineData("site", "fat", "line 1", "two columns are named 'fat'")]
    public void A_bad_cell_or_row_is_named(string good, string bad, string line, string cause) =>
        AssertRefused(() => Of(Wide.Replace(good, bad)), "data.csv", line, cause);

    [Theory]
    [InlineData("", "empty")]
    [InlineData("\n , ,\n", "empty")]
    [InlineData("id,x,1,2\n", "no rows")]
    [InlineData("PK\u0003\u0004 and so on", "workbook")]
    [InlineData("\u0001\u0002\u0003\u0004", "binary")]
    public void A_file_with_no_table_says_so(string text, string cause) => AssertRefused(() => Of(text), cause);

    [Theory]
    [InlineData(0)]
    [InlineData(2000)]
    public void An_endless_line_is_refused(int rowsBefore) =>
        AssertRefused(
            () => Of("id,x,1\n" + string.Concat(Enumerable.Repeat("a,1,2\n", rowsBefore)) + new string('7', 17_000_000)),
            $"line {rowsBefore + 2}",
            "limit of 16000000"
        );
}
