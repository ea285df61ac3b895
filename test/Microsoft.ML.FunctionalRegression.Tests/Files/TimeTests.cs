using Microsoft.ML.FunctionalRegression.Data;
using static Microsoft.ML.FunctionalRegression.Tests.Files.LoadedFile;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class TimeTests
{
    [Theory]
    [InlineData("2024-01-30", "2024-02-04", "2024-03-01", "19752 19757 19783")]
    [InlineData("20240130", "20240204", "20240301", "19752 19757 19783")]
    [InlineData("2024_01_30", "2024_02_04", "2024_03_01", "19752 19757 19783")]
    [InlineData("30.01.2024", "04.02.2024", "01.03.2024", "19752 19757 19783")]
    [InlineData("1/30/2024", "2/4/2024", "3/1/2024", "19752 19757 19783")]
    [InlineData("2024-01", "2024-02", "2024-03", "19723 19754 19783")]
    [InlineData("2024-01-30T06:00+06:00", "2024-01-30T12:00+06:00", "2024-01-31T00:00+06:00", "19752 19752.25 19752.75")]
    [InlineData("0:00:00", "23:30:00", "100:00:01", "0 84600 360001")]
    [InlineData("-0:20:00", "-0:00:01", "0:10:00", "-1200 -1 600")]
    [InlineData("12:15 AM", "9:30 AM", "12:30 PM", "900 34200 45000")]
    [InlineData("0 days 00:10:00", "0 days 23:00:00", "2 days 01:00:00", "600 82800 176400")]
    [InlineData("00:00:00.25", "00:01:00.50", "00:02:00.00", "0.25 60.5 120")]
    public void Times_are_points_in_every_layout_and_are_shown_as_given(string first, string second, string third, string points)
    {
        LoadedFile wide = Of($"id,x,{first},{second},{third}\na,1,2,3,4\nb,2,5,6,7\n");
        LoadedFile tall = Of($"id,x,time,value\na,1,{first},2\na,1,{second},3\na,1,{third},4\n");
        LoadedFile transposed = Of($"Field 3,north\nDate,a\n{first},2\n{second},3\n{third},4\n");
        LoadedFile bare = Of($"{first},2\n{second},3\n{third},4\n");
        Assert.Equal($"Id | x | {points}\na | 1 | 2 3 4\nb | 2 | 5 6 7", wide.Content);
        Assert.Equal($"Id | x | Label | Points\na | 1 | 2 3 4 | {points}", tall.Content);
        Assert.Equal($"Id | {points}\na | 2 3 4", transposed.Content);
        Assert.Equal($"Id | {points}\n1 | 2 3 4", bare.Content);
        Assert.All(
            [wide, tall, transposed, bare],
            file =>
                Assert.Equal(
                    [first, second, third],
                    Grid.Of(wide.Data.Schema["Label"]).Points.Select(CurveAxis.OfPoints(file.Data.Schema).Format)
                )
        );
    }

    [Fact]
    public void A_date_and_a_time_of_day_side_by_side_are_one_axis() =>
        Assert.Equal(
            "Id | 19752.5 19752.75 19753\na | 1 2 3",
            Of("Date,Time,a\n30/01/2024,12:00,1\n30/01/2024,18:00,2\n31/01/2024,00:00,3").Content
        );

    [Fact]
    public void A_date_with_no_value_is_a_point() =>
        Assert.Equal("Id | 19752 19753 19754\na | 1 NaN 3", Of("Date,a\n2024-01-30,1\n2024-01-31,\n2024-02-01,3").Content);

    [Fact]
    public void Results_below_a_table_of_times_are_skipped() =>
        Assert.Equal("Id | 0 60\na | 1 3\nb | 2 4", Of("Time,a,b\n0:00:00,1,2\n0:01:00,3,4\n,,\nResults,,\nSlope,2,2\n").Content);

    [Fact]
    public void A_point_between_the_given_ones_is_shown_in_full()
    {
        Assert.Equal("2024-01-30 12:00:00", CurveAxis.OfPoints(Of("x,30/01/2024,31/01/2024\n1,2,3").Data.Schema).Format(19752.5));
        Assert.Equal("0:00:01.5", CurveAxis.OfPoints(Of("x,0:00:00,0:00:03\n1,2,3").Data.Schema).Format(1.5));
    }

    [Theory]
    [InlineData("id,x,01/02/2024,01/03/2024\na,1,2,3", "19754 19783", "19724 19725")]
    [InlineData("id,t,y\na,01.02.2024,2\na,01.03.2024,3", "19754 19783", "19724 19725")]
    public void Where_day_and_month_could_be_swapped_the_order_is_asked_for(string text, string dayFirst, string monthFirst)
    {
        AssertRefused(() => Of(text), "01", "CurveFileOptions.DateOrder");
        Assert.Contains(dayFirst, Of(text, new() { DateOrder = DateOrder.DayFirst }).Content);
        Assert.Contains(monthFirst, Of(text, new() { DateOrder = DateOrder.MonthFirst }).Content);
    }

    [Fact]
    public void A_date_far_down_the_file_settles_the_order() =>
        Assert.Contains(
            "| 19724 19724",
            Of("id,t,y\n" + string.Concat(Enumerable.Repeat("a,01/02/2024,1\n", 1100)) + "a,01/13/2024,1").Content
        );

    [Fact]
    public void A_feature_of_dates_is_one_number_unless_the_options_say_otherwise()
    {
        const string Text = "id,sown,lot,ratio,1\na,2024-01-30,20240130,1:10,5\nb,2024-02-04,20240204,1:20,6\n";
        Assert.StartsWith("Id | sown lot ratio=1:10 ratio=1:20 | 1\na | 19752 20240130 1 0 |", Of(Text).Content);
        Assert.Matches("^Column 'lot' may hold dates[^\n]*DateOrder[^\n]*$", Of(Text).Notes);
        Assert.Contains("a | 20240130 |", Of(Text, new() { FeatureNames = ["lot"] }).Content);

        DataViewSchema dated = Of(Text, new() { DateOrder = DateOrder.DayFirst }).Data.Schema;
        Assert.Equal("20240204", CurveAxis.OfFeature(dated, "lot").Format(19757));
        Assert.Contains("a | 19752 |", Of(Text, new() { FeatureNames = ["lot"], TrainingSchema = dated }).Content);
        Assert.Contains("a | 1 0 20240130 1 0 |", Of(Text, new() { DateOrder = DateOrder.None }).Content);
        Assert.Contains("a | 1 0 20240130 1 0 |", Of(Text, new() { CategoryColumns = ["sown"] }).Content);
    }

    [Theory]
    [InlineData("01/02/2024", "01/03/2024", "01/02/2024", "CurveFileOptions.DateOrder")]
    [InlineData("2024-01-30", "2024-01-31", "soon", "line 4 has 'soon'")]
    [InlineData("2024-01-30", "2024-01-31", "", "line 4 has ''")]
    public void A_feature_of_doubtful_dates_stays_text_with_a_warning(string first, string second, string third, string cause)
    {
        string text = $"id,sown,1\na,{first},1\nb,{second},1\nc,{third},1";
        Assert.Equal(Of(text, new() { DateOrder = DateOrder.None }).Content, Of(text).Content);
        Assert.Contains(cause, Of(text).Notes);
    }

    [Fact]
    public void A_feature_of_dates_in_a_given_order_is_never_text()
    {
        const string Text = "id,sown,1\na,01/02/2024,1\nb,01/03/2024,1\n";
        Assert.Contains("a | 19754 |", Of(Text, new() { DateOrder = DateOrder.DayFirst }).Content);
        Assert.Contains("a | 19724 |", Of(Text, new() { DateOrder = DateOrder.MonthFirst }).Content);
        AssertRefused(() => Of(Text + "c,soon,1", new() { DateOrder = DateOrder.DayFirst }), "line 4", "'soon' is not a date");
    }

    [Fact]
    public void Durations_are_read_as_pandas_and_Python_write_them() =>
        Assert.Equal(
            "Id | -1200 0.5 87000\na | 1 2 3",
            Of("Time\ta\n-1 days +23:40:00\t1\n0 days 00:00:00.500000000\t2\n1 day, 0:10:00\t3").Content
        );

    [Fact]
    public void Times_with_and_without_a_zone_are_not_mixed_in_silence()
    {
        const string Text = "id,t,y\na,2024-01-30T06:00+06:00,1\na,2024-01-30T12:00+06:00,2\na,2024-01-30T18:00,3";
        AssertRefused(() => Of(Text), "line 4", "no time zone");
        AssertRefused(() => Of(Text.Replace("id,t,y", "id,sown,1")), "line 4", "no time zone");
        LoadedFile inUtc = Of(Text.Replace("+06:00", "Z"));
        Assert.EndsWith("19752.25 19752.5 19752.75", inUtc.Content);
        Assert.Contains("read as UTC", inUtc.Notes);

        LoadedFile zoned = Of(Text.Replace("18:00", "18:00+12:00"));
        Assert.EndsWith("19752 19752.25 19752.25", zoned.Content);
        Assert.Contains("read as UTC", Of(Text.Replace("+06:00", ""), new() { TrainingSchema = zoned.Data.Schema }).Notes);
    }

    [Fact]
    public void The_century_of_a_short_year_is_said()
    {
        LoadedFile file = Of("id,x,1/20/49,1/20/50\na,1,2,3");
        Assert.StartsWith("Id | x | 28874 -7286", file.Content);
        Assert.Contains("1950 to 2049", file.Notes);
    }

    [Theory]
    [InlineData("mix", "10/10/80", "20/10/70", false)]
    [InlineData("mix", "12/11/77", "23/12/65", false)]
    [InlineData("mix", "5/10/15", "20/10/60", false)]
    [InlineData("born", "12/11/77", "23/12/65", true)]
    [InlineData("visit", "12/11/23", "23/12/23", true)]
    public void Codes_are_told_from_dates_and_either_reading_names_the_option(string name, string first, string second, bool areDates)
    {
        string text = $"id,{name},1\na,{first},1\nb,{second},1";
        LoadedFile file = Of(text);
        Assert.Equal(areDates ? 1 : 2, file.Data.Schema["Features"].SlotNames().Length);
        Assert.Contains("CurveFileOptions.DateOrder", file.Notes);

        DataViewSchema dated = Of(text, new() { DateOrder = DateOrder.DayFirst }).Data.Schema;
        Assert.Equal(
            Of(text, new() { DateOrder = DateOrder.DayFirst }).Content,
            Of(text, new() { FeatureNames = [name], TrainingSchema = dated }).Content
        );
    }

    [Fact]
    public void Dates_that_repeat_as_batches_do_get_a_note() =>
        Assert.Contains("CurveFileOptions.CategoryColumns", Of("id,made,1\na,2024-01-30,1\nb,2024-01-30,2\nc,2024-02-04,3").Notes);

    [Theory]
    [InlineData("id,x,20240130,20240230,20240301\na,1,2,3,4", "line 1", "'20240230' is not a date")]
    [InlineData("id,t,y\na,13/01/2024,1\na,14/01/2024,1\na,01/15/2024,1", "line 4", "dd/MM/yyyy")]
    [InlineData("Time,a\n58:30,1\n59:30,2\n1:00:30,3", "line 4", "is not a time like the others")]
    [InlineData("Time,a\n23:00:00,1\n23:30:00,2\n00:00:00,3", "line 4", "midnight")]
    [InlineData("id,t,y\na,23:30:00,1\na,00:30:00,2", "line 3", "midnight")]
    public void A_time_that_would_be_misread_is_refused(string text, string line, string cause) =>
        AssertRefused(() => Of(text), line, cause);
}
