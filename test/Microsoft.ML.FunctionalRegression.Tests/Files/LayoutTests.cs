using Microsoft.ML.FunctionalRegression.Data;
using static Microsoft.ML.FunctionalRegression.Tests.Files.LoadedFile;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class LayoutTests
{
    [Theory]
    [InlineData("id,x,3,1,2.5\na,1,2,3,4", "Id | x | 3 1 2.5\na | 1 | 2 3 4")]
    [InlineData("250_230,x,250_-2.5,id\n1,2,3,007", "Id | x | 250_230 250_-2.5\n007 | 2 | 1 3")]
    [InlineData("x,0,1\n1,2,3\n4,5,6\n7,8,9", "Id | x | 0 1\n1 | 1 | 2 3\n2 | 4 | 5 6\n3 | 7 | 8 9")]
    [InlineData("id,T,x,y,1,2\na,300,1,2,3,4", "Id | T x y | 1 2\na | 300 1 2 | 3 4")]
    [InlineData("id,5HT,2nd,1,2,3\na,1,2,3,4,5", "Id | 5HT 2nd | 1 2 3\na | 1 2 | 3 4 5")]
    [InlineData("x,Sample,1,2\n1,17,2,3\n4,18,5,6", "Id | x | 1 2\n17 | 1 | 2 3\n18 | 4 | 5 6")]
    [InlineData(",x,1,2\n0,1,2,3\n1,4,5,6", "Id | x | 1 2\n0 | 1 | 2 3\n1 | 4 | 5 6")]
    [InlineData("id,x,t\na,1,2\nb,3,4\na,1,5", "Id | x | Points\na | 1 | 2 5\nb | 3 | 4")]
    [InlineData("id,x,z\na,1,2", "Id | x z\na | 1 2")]
    [InlineData("x\n1\n2.5", "Id | x\n1 | 1\n2 | 2.5")]
    [InlineData("y,t2,id,t1,T\n1,2,a,3,300\n4,5,a,6,300", "Id | T | Label | Points\na | 300 | 1 4 | 3 2 6 5")]
    [InlineData("id,T,t,y\na,300,1,2", "Id | T | Label | Points\na | 300 | 2 | 1")]
    [InlineData("subject,x,time,value\n1,2,3,4\n1,,5,6", "Id | x | Label | Points\n1 | 2 | 4 6 | 3 5")]
    [InlineData("x,t,y\n1,0,5\n2,0,6\n1.0,1,7", "Id | x | Label | Points\n1 | 1 | 5 7 | 0 1\n2 | 2 | 6 | 0")]
    [InlineData("id,x,t,y\na,1,,\nb,2,3,4", "Id | x | Label | Points\na | 1 |  | \nb | 2 | 4 | 3")]
    [InlineData("t,a,b\n2,1,2\n1,3,4", "Id | 2 1\na | 1 3\nb | 2 4")]
    [InlineData(",Wavelength (nm),0,1\n0,900,1,2\n1,905,3,4", "Id | 900 905\n0 | 1 3\n1 | 2 4")]
    [InlineData("Pixels: 3\n1,5\t7\n2,5\t8\n3,5\t9\nEnd", "Id | 1.5 2.5 3.5\n1 | 7 8 9")]
    [InlineData("time,a\n0,\n1,2\n2,3", "Id | 0 1 2\na | NaN 2 3")]
    [InlineData("time,a\n# warm\n0,1\n1,2", "Id | 0 1\na | 1 2")]
    [InlineData("id x 1 2\na 1 2 3\n# the end", "Id | x | 1 2\na | 1 | 2 3")]
    [InlineData("freq/Hz,a,b\n100,1,2\n10,3,4", "Id | 100 10\na | 1 3\nb | 2 4")]
    [InlineData("id,freq/Hz,Z\na,100,1\na,10,3", "Id | Label | Points\na | 1 3 | 100 10")]
    [InlineData("sample,dose,date\na,7,1\nb,5,2", "Id | dose date\na | 7 1\nb | 5 2")]
    [InlineData("id,angle,y,850\na,1,2,3\nb,4,5,6", "Id | angle y | 850\na | 1 2 | 3\nb | 4 5 | 6")]
    [InlineData("time,1:10,1:50,1:100\n0,1,2,3\n5,4,5,6", "Id | 0 5\n1:10 | 1 4\n1:50 | 2 5\n1:100 | 3 6")]
    [InlineData("850,860,870\n3,2,1\n1,2,3", "Id | 850 860 870\n1 | 3 2 1\n2 | 1 2 3")]
    [InlineData("Wavelength,1000,2000\nWavenumber,10000,5000\na,1,2\nb,3,4", "Id | 1000 2000\na | 1 2\nb | 3 4")]
    public void The_layout_and_each_role_are_recognised(string text, string content) => Assert.Equal(content, Of(text).Content);

    [Fact]
    public void A_long_file_declares_its_point_dimension_and_its_order()
    {
        LoadedFile file = Of("id,t1,t2,y\na,1,2,3\nb,4,5,6\na,7,8,9", new() { IncludePositions = true });
        Assert.Equal("Id | Label | Points | Positions\na | 3 9 | 1 2 7 8 | 0 2\nb | 6 | 4 5 | 1", file.Content);
        Assert.Equal(2, file.Data.Schema["Points"].Annotation<int>("PointDimension"));
    }

    [Theory]
    [InlineData("id,x,t,y\na,1,0,1\nb,2,0,1\na,3,1,1", "line 4", "must be constant along a curve")]
    [InlineData("id,x,t,y\na,1,0,1\na,1,,1", "line 3", "has no point")]
    [InlineData("id,x,t,y\na,1,0,1\n,1,2,1", "line 3", "must name its curve")]
    [InlineData("id,x,t,t,y\na,1,0,1,2", "line 1", "both match the name 't'")]
    [InlineData("wavelength,a\n1,5\nNA,6\n3,7", "line 3", "the point in column 'wavelength' is 'NA'")]
    [InlineData("time,1,2\n0,1,2\n5,3,4", "line 1", "CurveFileOptions.Layout")]
    public void What_cannot_be_settled_is_refused(string text, string line, string cause) => AssertRefused(() => Of(text), line, cause);

    [Fact]
    public void Options_override_the_guesses_about_columns()
    {
        const string Either = "time,1,2\n0,1,2\n5,3,4";
        Assert.Equal("Id | time | 1 2\n1 | 0 | 1 2\n2 | 5 | 3 4", Of(Either, new() { Layout = CurveFileLayout.Wide }).Content);
        Assert.Equal("Id | 0 5\n1 | 1 3\n2 | 2 4", Of(Either, new() { Layout = CurveFileLayout.Transposed }).Content);
        Assert.Equal("Id | x | 850 852\n1 | 1 | 2 3", Of("x,X850,X852\n1,2,3", new() { CurvePrefix = "X" }).Content);
        Assert.Equal("Id | name=a name=b | 1\n1 | 1 0 | 2\n2 | 0 1 | 3", Of("name,1\na,2\nb,3", new() { IdColumn = "" }).Content);
        Assert.Equal(
            "Id | t | Label | Points\nann | 1 | 50 60 | 2 3",
            Of(
                "child,t,age,height,visit\nann,1,2,50,1\nann,1,3,60,2",
                new()
                {
                    IdColumn = "CHILD",
                    PointColumns = ["age"],
                    ValueColumn = "height",
                    IgnoreColumns = ["visit"],
                }
            ).Content
        );
        AssertRefused(() => Of(Either, new() { IgnoreColumns = ["tme"] }), "no column 'tme'", "'time', '1', '2'");
    }

    [Theory]
    [InlineData("pixel,A,b\n1,1,2\n2,3,4", "Id | x | 1 2\nA | 10 | 1 3\nb | 20 | 2 4")]
    [InlineData("A,b,Time (s),remark\n1,2,1,ok\n3,4,2,ok", "Id | x | 1 2\nA | 10 | 1 3\nb | 20 | 2 4")]
    [InlineData("id,1,2\nA,1,3\nb,2,4", "Id | x | 1 2\nA | 10 | 1 3\nb | 20 | 2 4")]
    [InlineData("id,t,y\nb,1,2\nA,3,4", "Id | x | Label | Points\nb | 20 | 2 | 1\nA | 10 | 4 | 3")]
    public void Features_are_joined_by_id_from_a_second_file(string text, string content)
    {
        LoadedFile file = Of(text, features: "x;id\n30;c\n20;b\n10;a");
        Assert.Equal(content, file.Content);
        Assert.Contains("ids that have no curve: 'c'", file.Notes);
        AssertRefused(() => Of(text, features: "id,x\na,1"), "features.csv", "no row for the curve 'b'");
        AssertRefused(() => Of(text, features: "id,x\na,1\nb,2\na,3"), "line 4", "also on line 2");
    }

    [Theory]
    [InlineData("id", "2024-01-01", "2024-01-02")]
    [InlineData("time", "9:30", "10:30")]
    [InlineData("wavelength", "x", "y")]
    [InlineData("pixel", "wl", "date")]
    [InlineData("", "1", "2")]
    public void Columns_that_a_second_file_lists_are_curves_whatever_their_names(string corner, string first, string second) =>
        Assert.Equal(
            $"Id | dose | 0 1 2\n{first} | 7 | 1 3 5\n{second} | 8 | 2 4 6",
            Of($"{corner},{first},{second}\n0,1,2\n1,3,4\n2,5,6", features: $"id,dose\n{second},8\n{first},7").Content
        );

    [Theory]
    [InlineData(",0,1\n0,1,2\n1,3,4", ",dose\n0,7\n1,8", "CurveFileOptions.Layout to wide")]
    [InlineData("depth,2024-01-01,2024-01-02\n0,1,2\n5,3,4", null, "CurveFileOptions.Layout to transposed")]
    [InlineData("1,7,2,4\n2,8,1,9\n4,6,3,5", "n,x\n1,7\n2,8\n3,9", "CurveFileOptions.Layout to wide")]
    [InlineData(",a,date\n0,1,2\n1,3,4", null, "CurveFileOptions.Layout to wide")]
    [InlineData(",a,b\n2024-01-01,1,2\n2024-01-02,3,4", null, "CurveFileOptions.Layout to wide")]
    [InlineData("id,T300,T400,T500,T600\na,1,2,3,4\nb,4,1,3,2", null, "CurveFileOptions.CurvePrefix to ''")]
    public void A_table_that_has_two_readings_names_the_option_for_the_other(string text, string? features, string advice) =>
        Assert.Contains(advice, Of(text, features: features).Notes);

    [Theory]
    [InlineData("id,dose,site,0,1\nA1,,,,\nA2,5,N,1,2\nA3,NA,,NA,NA", null)]
    [InlineData("id,0,1\nA1,,\nA2,1,2\nA3,,", "id,dose,site\nA1,,\nA2,5,N")]
    [InlineData("time,A1,A2,A3\n0,,1,\n1,,2,", "id,dose,site\nA1,,\nA2,5,N")]
    [InlineData("id,dose,site,t,y\nA1,,,0,\nA2,5,N,0,1\nA2,5,N,1,2\nA3,,,0,", null)]
    public void Curves_with_neither_features_nor_values_are_skipped_aloud(string text, string? features)
    {
        LoadedFile file = Of(text, features: features);
        Assert.Matches(@"^Id \| dose site=N \| .*\nA2 \| 5 1 \| 1 2( \| 0 1)?$", file.Content);
        Assert.Equal(["Skipped 2 curves with neither features nor values: 'A1', 'A3'."], file.Summary.Notes);
    }

    [Fact]
    public void A_file_to_score_keeps_a_row_for_such_a_curve() =>
        Assert.Equal("Id | x | 0\na | NaN | NaN\nb | 1 | 2", Of("id,x,0\na,,\nb,1,2", new() { FeatureNames = ["x"] }).Content);

    [Fact]
    public void A_model_finds_features_that_it_knows_by_their_apostrophe_or_comment_sign() =>
        Assert.EndsWith(
            "\n1 | 2 1 0 3",
            Of("% Model,beam\n% gap,salt,'-dose,z\n2,'+Fe,3,4", new() { FeatureNames = ["% gap", "salt='+Fe", "salt=K", "'-dose"] }).Content
        );

    [Fact]
    public void Features_are_matched_by_name_for_a_model()
    {
        string[] names = ["fat (%)", "site=North", "site=a=b", "T"];
        LoadedFile file = Of("t,extra,SITE,id,Fat\n300,?,a=b,p,1\n310,x,West,q,", new() { FeatureNames = names });
        Assert.Equal("Id | fat (%) site=North site=a=b T\np | 1 0 1 300\nq | NaN 0 0 310", file.Content);
        Assert.Matches("(?s)Skipped column 'extra'.*first on line 3.*has not seen.*'West'", file.Notes);
        AssertRefused(() => Of("id,T\np,1", new() { FeatureNames = names }), "no column 'fat (%)', 'site'");
        AssertRefused(() => Of("fat (kg),site,T\n1,a,2", new() { FeatureNames = names }), "no column 'fat (%)'");
        AssertRefused(() => Of("fat,site,T\nlots,a,2", new() { FeatureNames = names }), "line 2", "'lots'");
    }

    [Fact]
    public void Text_weights_and_groups_are_passed_on_and_are_not_features()
    {
        CurveFileOptions Options() =>
            new()
            {
                TextColumns = ["formula"],
                WeightColumn = "w",
                GroupColumn = "batch",
                CategoryColumns = ["oven"],
            };
        const string Text = "Formula,w,batch,oven,1\nNaCl,2,7,1,5\nNaN,0,8,2,6";
        Assert.Equal(
            "Id | oven=1 oven=2 | 1 | Weight | Group | formula\nNaCl | 1 0 | 5 | 2 | 7 | NaCl\nNaN | 0 1 | 6 | 0 | 8 | NaN",
            Of(Text, Options()).Content
        );
        AssertRefused(() => Of(Text.Replace(",0,", ",-1,"), Options()), "line 3", "zero or more");
        Assert.Equal(
            "Id | formula\nNaCl | NaCl\nCuSO4 . 5 H2O | CuSO4 . 5 H2O",
            Of("formula\nNaCl\nCuSO4 . 5 H2O\n", new() { TextColumns = ["formula"], FeatureNames = [] }).Content
        );
    }

    [Fact]
    public void Columns_that_cannot_be_features_are_skipped_aloud()
    {
        LoadedFile file = Of("id,remark,blank,x,1\n" + string.Concat(Enumerable.Range(0, 20).Select(i => $"s{i},run {i},,{i},0\n")));
        Assert.Equal(["x"], file.Data.Schema["Features"].SlotNames());
        Assert.Matches("(?s)'remark'.*differs for nearly every curve.*'blank': it has no values", file.Notes);
        AssertRefused(
            () => Of("id,kind,1\n" + string.Concat(Enumerable.Range(0, 3003).Select(i => $"s{i},k{i % 1001},0\n"))),
            "limit of 1000 categories"
        );
    }

    [Fact]
    public void Names_that_differ_by_a_slip_are_kept_apart_with_a_note() =>
        Assert.Matches(
            "(?s)ids 'ann' and 'Ann.' look alike.*'New York' and 'newyork' look alike",
            Of("id,site,t,y\nann,New York,1,2\nAnn.,newyork,2,3").Notes
        );

    [SkippableTheory]
    [InlineData("files/Honey2021.csv", "165 curves on 450 points from 14730.82 to 1314.72, no features", "line 2 below the header")]
    [InlineData("files/ABS_plastic.csv", "500 curves on 228 points from 901.85 to 1700.9, no features; transposed", "column 1 (no name)")]
    [InlineData("files/Incombustible_Material_NIR.csv", "62 curves on 512 points from 868 to 1771, 1 feature ('TIC Value')", "")]
    [InlineData(
        "files/OO_comma.txt",
        "1 curve on 2048 points from 178.23 to 884.34, no features; transposed layout, tabs, decimal commas",
        "line 2066"
    )]
    [InlineData("data/canadian_weather/data.csv", "35 curves on 365 points from 1 to 365, 2 features", "")]
    [InlineData("data/dorrit_eem/data.csv", "27 curves on 846 points from 250_230 to 480_315, 236 values not measured, 4 features", "")]
    [InlineData("data/dti_rcst/data.csv", "142 curves on 55 points from 1 to 55, 302 values not measured, 2 features", "")]
    [InlineData("data/phonon_dos/data.csv", "1521 curves on 51 points from 0 to 1000, no features", "Skipped column 'formula'")]
    [InlineData("data/tecator/data.csv", "215 curves on 100 points from 850 to 1050, 3 features", "")]
    [InlineData("data/wages/data.csv", "888 curves with 6402 measurements of 'y' along 't', 3 features", "")]
    [InlineData("data/content_growth/data.csv", "197 curves with 4208 measurements of 'y' along 't', 3 features", "")]
    public void Real_files_are_read_with_no_options(string name, string description, string note)
    {
        LoadedFile file = At(TestPaths.Shared(name));
        Assert.Contains(description, file.Summary.Description);
        Assert.True(note.Length == 0 ? file.Notes.Length == 0 : file.Notes.Contains(note), file.Notes);
    }
}
