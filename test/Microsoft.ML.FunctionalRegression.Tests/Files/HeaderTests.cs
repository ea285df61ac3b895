using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Data;
using static System.FormattableString;
using static Microsoft.ML.FunctionalRegression.Tests.Files.LoadedFile;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class HeaderTests
{
    private const string Wells = "A1 | 1 2 3\nA2 | 4 5 7";

    [Theory]
    [InlineData("E = -10.0,E = -5.0,E = 0.0,E = 5.0", "-10 -5 0 5", "E")]
    [InlineData("e_7259.2,e_7260,e_7261.5,e_7263", "7259.2 7260 7261.5 7263", "e")]
    [InlineData("wl850,wl852,wl854,wl856", "850 852 854 856", "wl")]
    [InlineData("X850,X852,X854,X856", "850 852 854 856", null)]
    [InlineData("day-7,day-14,day-21,day-28", "7 14 21 28", "day")]
    [InlineData("CO2_400,CO2_500,CO2_600,CO2_700", "400 500 600 700", "CO2")]
    [InlineData("A(400 nm),A(500 nm),A(600 nm),A(700 nm)", "400 500 600 700", "A (nm)")]
    [InlineData("dos1,dos2,dos3,dos4", "1 2 3 4", null)]
    [InlineData("t1,t2,t3,t4", "1 2 3 4", "t")]
    public void Headers_that_share_a_prefix_are_told_from_numbered_features(string headers, string points, string? title)
    {
        IDataView data = Of(Series("x1,x2,x3,x4,x5", headers)).Data;
        Assert.Equal(["x1", "x2", "x3", "x4", "x5"], data.Schema["Features"].SlotNames());
        Assert.Equal(points.Split(' '), data.Schema["Label"].SlotNames());
        Assert.Equal(title, CurveAxis.OfPoints(data.Schema).Title);
    }

    [Fact]
    public void Numbered_columns_are_the_curve_only_where_neighbours_move_together()
    {
        Assert.Equal(["1", "2", "3", "4"], Of(Series("c1,c2,c3,c4", "dos1,dos2,dos3,dos4")).Data.Schema["Label"].SlotNames());
        Assert.Equal("dos", CurveAxis.OfValues(Of(Series("c1,c2,c3,c4", "dos1,dos2,dos3,dos4")).Data.Schema).Title);

        LoadedFile design = Of(Series("x1,x2,x3,x4,x5", "size"));
        Assert.Equal(["Id", "Features"], design.Data.Schema.Select(column => column.Name));
        Assert.Empty(design.Notes);
    }

    [Theory]
    [InlineData("dose", "ex400,ex410,ex420,ex430,em500,em510,em520,em530", "em")]
    [InlineData("y1,y2,y3,y4,y5", "T300,T400,T500,T600", "y")]
    [InlineData("dose", "x1,x2,x3,x4,x5", "x")]
    [InlineData("dose", "d10,d50,d90", "d")]
    public void Where_the_curve_cannot_be_told_there_is_none_and_a_question(string unrelated, string related, string prefix)
    {
        LoadedFile file = Of(Series(unrelated, related));
        Assert.Null(file.Data.Schema.GetColumnOrNull("Label"));
        Assert.Matches($"CurveFileOptions.CurvePrefix to .*'{prefix}'", file.Notes);
        Assert.NotNull(Of(Series(unrelated, related), new() { CurvePrefix = prefix }).Data.Schema.GetColumnOrNull("Label"));
        Assert.Empty(Of(Series(unrelated, related), new() { CurvePrefix = "" }).Notes);
    }

    [Fact]
    public void One_plain_number_beside_a_prefixed_curve_is_a_question()
    {
        string text = Series("dose,2020", "wl850,wl852,wl854,wl856");
        AssertRefused(() => Of(text), "'wl850' to 'wl856'", "'2020'", "CurveFileOptions.CurvePrefix to 'wl'");
        Assert.Equal(["2020"], Of(text, new() { CurvePrefix = "" }).Data.Schema["Label"].SlotNames());

        DataViewSchema trained = Of(text, new() { CurvePrefix = "wl" }).Data.Schema;
        Assert.Equal(["850", "852", "854", "856"], trained["Label"].SlotNames());
        CurveFileOptions scoring = new() { FeatureNames = trained["Features"].SlotNames(), TrainingSchema = trained };
        Assert.Equal("Id | dose 2020\na | 1 2", Of("id,dose,2020\na,1,2", scoring).Content);
    }

    [Theory]
    [InlineData("x1,x2,x3,x4,x5")]
    [InlineData("c1,c2,c3,c4")]
    [InlineData("d10,d50,d90")]
    [InlineData("T300,T400,T500,T600")]
    public void A_curve_of_one_point_may_have_numbered_features(string features) =>
        Assert.Equal(["850"], Of(Series(features, "850")).Data.Schema["Label"].SlotNames());

    [Fact]
    public void A_word_among_the_points_of_a_stacked_header_is_refused()
    {
        const string Text = "Time [s],0,dose,60,121\nTemp. [°C],30.1,30,30,30.2\nA1,1,9,2,3\nA2,4,8,5,7";
        AssertRefused(() => Of(Text), "line 1", "'dose'", "CurveFileOptions.HeaderRows to 2");
        Assert.Equal("Id | dose | 0 60 121\nA1 | 9 | 1 2 3\nA2 | 8 | 4 5 7", Of(Text, new() { HeaderRows = 2 }).Content);
    }

    [Theory]
    [InlineData(",Cycle,1,2,3\n,Plate,0,0,0\nWell,Time(s),0,60.5,121\nA1,,1,2,3\nA2,,4,5,7")]
    [InlineData("Cycle Nr.,1,2,3\nTime [s],0,60.5,121\nTemp. [°C],30.1,30,30.2\nA1,1,2,3\nA2,4,5,7")]
    [InlineData("Time [s],0,60.5,121\nTemp. [°C],30.1,30,30.2\nA1,1,2,3\nA2,4,5,7")]
    [InlineData(",Lauf,1,2,3\nWell,Zeit,0,60.5,121\nA1,,1,2,3\nA2,,4,5,7")]
    [InlineData("Well,1,2,3\nTime,0,60.5,121\nA1,1,2,3\nA2,4,5,7")]
    [InlineData("Well,1,2,3\n,0,60.5,121\nA1,1,2,3\nA2,4,5,7")]
    [InlineData("Sample,0,60.5,121\ncm-1,900,800,700\nA1,1,2,3\nA2,4,5,7")]
    public void A_word_in_place_of_any_number_of_a_stacked_header_is_refused_or_does_no_harm(string text)
    {
        Assert.Equal("Id | 0 60.5 121\n" + Wells, Of(text).Content);
        foreach (Match number in Regex.Matches(text[..text.IndexOf("\nA1", StringComparison.Ordinal)], "(?<=,)[0-9.]+"))
        {
            string spoilt = text.Remove(number.Index, number.Length).Insert(number.Index, "oops");
            if (Record.Exception(() => Of(spoilt)) is null)
                Assert.Equal("Id | 0 60.5 121\n" + Wells, Of(spoilt).Content);
            else
                AssertRefused(() => Of(spoilt), "line", "'oops'");
        }
    }

    [Theory]
    [InlineData("id,850,860,870,dose\nday,1,2,3,4\na,1.062,0.668,0.093,0.086\nb,0.592,1.725,1.228,0.801", "day | 4 | 1 2 3")]
    [InlineData("sample,850,860,870\nday,0.512,0.734,0.961\na,1.062,0.668,0.093\nb,0.592,1.725,1.228", "day | 0.512 0.734 0.961")]
    [InlineData("name,x1,x2\nwl,0.053,0.774\na,7.327,8.263\nb,1.5,2.25", "wl | 0.053 0.774")]
    public void A_first_curve_with_an_id_like_a_label_is_kept_with_a_note(string text, string curve)
    {
        LoadedFile file = Of(text);
        Assert.Equal(curve, file.Content.Split('\n')[1]);
        Assert.Matches("Line 2 was read as a curve.*CurveFileOptions.HeaderRows", file.Notes);
    }

    [Fact]
    public void A_second_axis_needs_no_word_above_its_label() =>
        Assert.Equal("Id | 850 860 870\n" + Wells, Of(",850,860,870\nWavenumber,11765,11628,11494\nA1,1,2,3\nA2,4,5,7").Content);

    [Theory]
    [InlineData("X.10,X.5,X0,X5", "-10 -5 0 5")]
    [InlineData("X.1.5,X.1,X.0.5,X0,X0.5", "-1.5 -1 -0.5 0 0.5")]
    [InlineData("X5,X0,X.5,X.10", "5 0 -5 -10")]
    [InlineData("X.5,X5,X20,X25", "-5 5 20 25")]
    [InlineData("T.10,T.5,T0,T5", "-10 -5 0 5")]
    [InlineData("X1e.04,X0.001,X0.01,X0.1", "0.0001 0.001 0.01 0.1")]
    [InlineData("X100,X1000,X10000,X1e.05", "100 1000 10000 100000")]
    [InlineData("X.5,X1,X1.5,X2", "0.5 1 1.5 2")]
    [InlineData("t0,t.25,t.5,t1", "0 0.25 0.5 1")]
    public void Signs_that_R_turned_into_full_stops_come_back_aloud(string headers, string points)
    {
        LoadedFile file = Of(Series("dose", headers));
        Assert.Equal(points.Split(' '), file.Data.Schema["Label"].SlotNames());
        Assert.Contains("check.names", file.Notes);
    }

    [Fact]
    public void Full_stops_that_cannot_be_settled_are_a_question()
    {
        AssertRefused(() => Of(Series("dose", "X850,X852,X854,X856,X.1")), "'X.1' may be a minus or a decimal mark");
        string negative = Series("dose", "X.40,X.30,X.20,X.10");
        Assert.Contains("CurveFileOptions.CurvePrefix to 'X'", Of(negative).Notes);
        Assert.Equal(["-40", "-30", "-20", "-10"], Of(negative, new() { CurvePrefix = "X" }).Data.Schema["Label"].SlotNames());
    }

    [Theory]
    [InlineData("ex250_em300,ex250_em310,ex260_em300,ex260_em310")]
    [InlineData("ex250em300,ex250em310,ex260em300,ex260em310")]
    [InlineData("ex=250 em=300,ex=250 em=310,ex=260 em=300,ex=260 em=310")]
    public void Headers_may_name_each_coordinate_of_a_surface(string headers)
    {
        DataViewSchema schema = Of(Series("dose", headers)).Data.Schema;
        Assert.Equal(["250_300", "250_310", "260_300", "260_310"], schema["Label"].SlotNames());
        Assert.Equal(("ex", "em"), (CurveAxis.OfPoints(schema).Title, CurveAxis.OfPoints(schema, 1).Title));
        Assert.Equal(headers.Split(','), Of(Series(headers, "wl850,wl852,wl854,wl856")).Data.Schema["Features"].SlotNames());
    }

    [Theory]
    [InlineData("~400")]
    [InlineData("about 400")]
    [InlineData("#DIV/0!")]
    public void A_spoilt_first_point_gets_a_note(string header) =>
        Assert.Contains($"features: '{header}'.", Of($"id,dose 1,{header},410,420,step 2\na,1,2,3,4,5").Notes);

    [Fact]
    public void Numbered_readings_above_a_row_of_times_are_not_the_points() =>
        AssertRefused(() => Of("Well,Read1,Read2,Read3\nTime,0,60.5,121\nA1,1,2,3\nA2,4,5,7"), "lines 1 to 2", "'Read1'");

    [Theory]
    [InlineData("Well,dose,1,2,3\nTime,,0,60,121\nA1,9,1,2,3\nA2,8,4,5,7")]
    [InlineData("Cycle,1,2,3,dose\nTime,0,60,121,\nA1,1,2,3,9\nA2,4,5,7,8")]
    [InlineData("Cycle,dose,1,2,3,4\nTime,,0,60,121,\nA1,9,1,2,3,\nA2,8,4,5,7,")]
    public void A_stacked_header_may_name_features_and_plan_more_cycles_than_were_run(string text) =>
        Assert.Equal("Id | dose | 0 60 121\nA1 | 9 | 1 2 3\nA2 | 8 | 4 5 7", Of(text).Content);

    [Theory]
    [InlineData(",Cycle,1,2,3\n,Plate,0,0,0\n,Barcode,0,0,0\nWell,Time(s),0,60.5,121\nA1,,1,2,3\nA2,,4,5,7", "Time(s)")]
    [InlineData(",Lauf,1,n/a,3\nWell,Zeit,0,60.5,121\nA1,,1,2,3\nA2,,4,5,7", "Zeit")]
    [InlineData("Cycle Nr.,1,2,3\nTime [s],0,60.5,121\nTemp. [°C],30.1,30,30.2\nA1,1,2,3\nA2,4,5,7", "Time [s]")]
    [InlineData("Time [s],0,60.5,121\nTemp. [°C],30.1,30.2,30.3\nA1,1,2,3\nA2,4,5,7", "Time [s]")]
    [InlineData("Well,1,2,3\nTime,0:00:00,0:01:00.5,0:02:01\nA1,1,2,3\nA2,4,5,7", "Time")]
    [InlineData("Plate 3\nWell,Time (s),,\n,0,60.5,121\nA1,1,2,3\nA2,4,5,7", "Time (s)")]
    [InlineData("Well,1,2,3\n,0,60.5,121\nA1,1,2,3\nA2,4,5,7", null)]
    [InlineData("Well,OD,OD,OD\n,0,60.5,121\nA1,1,2,3\nA2,4,5,7", null)]
    public void Stacked_header_rows_are_one_header(string text, string? title)
    {
        LoadedFile file = Of(text);
        Assert.Equal("Id | 0 60.5 121\n" + Wells, file.Content);
        Assert.Equal(title, CurveAxis.OfPoints(file.Data.Schema).Title);
        Assert.Contains("header", file.Notes);
    }

    [Theory]
    [InlineData("id,1,2,3,dose\nday,1,2,3,4\nnight,4,5,6,1\ndusk,7,8,9,2")]
    [InlineData(",remark,1,2,3,dose\na,check,1,2,3,4\nb,,4,5,6,1\nc,,7,8,9,2")]
    [InlineData("id,dose,1,2,3\n,0,1,2,3\nb,1,4,5,6\nc,2,7,8,9")]
    [InlineData("id,remark,1,2,3\na,check,1,2,3\nb,,4,5,6\nc,,7,8,9")]
    [InlineData("id,light,1,2,3\na,day,1,2,3\nb,night,4,5,6\nc,day,7,8,9")]
    [InlineData("id,1,2,3\nT1,1,2,3\nT2,4,5,6\nT3,7,8,9")]
    [InlineData(",remark,850,860,870\na,check,1,2,3\nb,,4,5,6\nc,,7,8,9")]
    [InlineData("id,x,z\nday,1,2\nnight,4,5\ndusk,7,8")]
    [InlineData("part,1,2,3\nplate,1,2,3\nrod,4,5,6\ntube,7,8,9")]
    public void Curves_that_look_like_a_stacked_header_are_kept(string text) => Assert.Equal(3, Of(text).Data.GetRowCount());

    [Theory]
    [InlineData("blue,,\nWavelength (nm),Abs,\n600,0.1,\n595,0.2,\n590,0.3,\n\nblue,\nblue\nLamp  on\nA edited at noon, was:1, now:2\nEnd")]
    [InlineData("Wavelength (nm),Abs\n600,0.1\n595,0.2\n590,0.3\nMethod\nSpeed,600\nSlit,2\nGain,1\nLamp,on\nBy,Ann\nRoom,B\nCell,Q\n")]
    [InlineData("Wave;Abs\n[nm];[-]\n600;0,1\n595;0,2\n590;0,3\n")]
    [InlineData("wl\tAbs\n600\t0.1\n595\t0.2\n590\t0.3\n")]
    public void A_spectrum_is_found_among_logs_and_under_short_names(string text) =>
        Assert.Equal("Id | 600 595 590\nAbs | 0.1 0.2 0.3", Of(text).Content);

    [Fact]
    public void A_second_table_is_not_joined_to_the_first()
    {
        const string Channels = "Time,a\n0,1\n5,2\n9,3\n\nGFP\nTime,a\n1,700\n6,800\n";
        AssertRefused(() => Of(Channels), "line 7", "FooterRows to 3", "SkipLines to 6");
        Assert.Equal("Id | 0 5 9\na | 1 2 3", Of(Channels, new() { FooterRows = 3 }).Content);
        Assert.Equal("Id | 1 6\na | 700 800", Of(Channels, new() { SkipLines = 6 }).Content);

        const string Peaks = "Wave,a\n1,1\n2,5\n3,1\n\nPeak table\nPosition,Height\n2,5\n";
        AssertRefused(() => Of(Peaks), "line 7", "CurveFileOptions.FooterRows");
        Assert.Equal("Id | 1 2 3\na | 1 5 1", Of(Peaks, new() { FooterRows = 2 }).Content);
    }

    [Fact]
    public void A_row_of_units_joins_the_titles() =>
        Assert.Equal("Wave (nm)", CurveAxis.OfPoints(Of("Wave;Abs\n[nm];[-]\n600;0,1\n595;0,2\n590;0,3\n").Data.Schema).Title);

    [Theory]
    [InlineData("Time", "conc", null)]
    [InlineData("Time", "conc", "conc")]
    [InlineData("age", "conc", "conc")]
    [InlineData("Wavelength (nm)", "value", null)]
    public void A_long_table_is_known_by_the_columns_that_change_along_its_curves(string point, string value, string? given)
    {
        string text = $",Subject,T,{point},{value}\n1,a,300,0,1\n2,a,300,2,3\n3,b,310,0,4\n4,b,310.0,1,5\n";
        Assert.EndsWith("Label | Points\na | 300 | 1 3 | 0 2\nb | 310 | 4 5 | 0 1", Of(text, new() { ValueColumn = given }).Content);
    }

    /// <summary>Thirty rows, in which the first columns are independent and the others rise and fall together.</summary>
    private static string Series(string unrelated, string related)
    {
        var random = new Random(1);
        string Row(int row)
        {
            double level = random.NextDouble();
            double[] numbers =
            [
                .. unrelated.Split(',').Select(_ => random.NextDouble()),
                .. related.Split(',').Select((_, i) => level + i),
            ];
            return $"s{row},{string.Join(',', numbers.Select(number => Invariant($"{number}")))}\n";
        }

        return $"id,{unrelated},{related}\n" + string.Concat(Enumerable.Range(0, 30).Select(Row));
    }
}
