using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.FunctionalRegression.Tests.Files;

namespace Microsoft.ML.FunctionalRegression.Tests.Channels;

public class ChannelFileTests
{
    private const string Doses = "id,x\nA1,1\nA2,2\n";

    // In every layout, well A2 lacks the green channel.
    private const string OnGrids = """
        Id | x | 0 10 20 | 0 10 20
        A1 | 1 | 0.1 0.2 0.4 | 100 250 900
        A2 | 2 | 0.3 0.5 0.6 | NaN NaN NaN
        """;

    private const string WithPoints =
        "Id | x | od | od.Points | green | green.Points\n"
        + "A1 | 1 | 0.1 0.2 0.4 | 0 10 20 | 100 250 900 | 0 10 20\n"
        + "A2 | 2 | 0.3 0.5 0.6 | 0 10 20 |  | ";

    [Theory]
    [InlineData("id,x,od@0,od@10,od@20,green@0,green@10,green@20\nA1,1,0.1,0.2,0.4,100,250,900\nA2,2,0.3,0.5,0.6,,,\n", false, false)]
    [InlineData("id,x,od_0,green_0,od_10,green_10,od_20,green_20\nA1,1,0.1,100,0.2,250,0.4,900\nA2,2,0.3,,0.5,,0.6,\n", true, false)]
    [InlineData("id,x,channel,0,10,20\nA1,1,od,0.1,0.2,0.4\nA1,1,green,100,250,900\nA2,2,od,0.3,0.5,0.6\n", true, false)]
    [InlineData("t,od@A1,od@A2,green@A1\n0,0.1,0.3,100\n10,0.2,0.5,250\n20,0.4,0.6,900\n", false, true)]
    [InlineData("t,A1_od,A1_green,A2_od\n0,0.1,100,0.3\n10,0.2,250,0.5\n20,0.4,900,0.6\n", true, true)]
    [InlineData("t,channel,A1,A2\n0,od,0.1,0.3\n0,green,100,\n10,od,0.2,0.5\n10,green,250,\n20,od,0.4,0.6\n20,green,900,\n", false, true)]
    [InlineData("Well,od,,,green,,\n,0s,10s,20s,0s,10s,20s\nA1,0.1,0.2,0.4,100,250,900\nA2,0.3,0.5,0.6,,,\n", false, true)]
    [InlineData(
        "Plate 7\n\n;;od;od;od;green;green;green\nid;x;0;10;20;0;10;20\nA1;1;0,1;0,2;0,4;100;250;900\nA2;2;0,3;0,5;0,6;;;\n",
        false,
        false
    )]
    [InlineData(",od,,green,\nTime,A1,A2,A1,A2\n0,0.1,0.3,100,\n10,0.2,0.5,250,\n20,0.4,0.6,900,\n", false, true)]
    [InlineData("Kinetic run\n\nod\nWell,0,10,20\nA1,0.1,0.2,0.4\nA2,0.3,0.5,0.6\n\ngreen\nWell,0,10,20\nA1,100,250,900\n", false, true)]
    [InlineData("od\nTime,A1,A2\n0,0.1,0.3\n10,0.2,0.5\n20,0.4,0.6\n\ngreen\nTime,A1,A2\n0,100,\n10,250,\n20,900,\n", false, true)]
    [InlineData("Well,od,,,green,,\n# note\n,0s,10s,20s,0s,10s,20s\nA1,0.1,0.2,0.4,100,250,900\nA2,0.3,0.5,0.6,,,\n", false, true)]
    [InlineData("od\n# note\nWell,0,10,20\nA1,0.1,0.2,0.4\nA2,0.3,0.5,0.6\n\ngreen\nWell,0,10,20\nA1,100,250,900\n", false, true)]
    public void Every_layout_on_a_grid_gives_the_same_runs(string text, bool isNamed, bool hasSheet)
    {
        LoadedFile file = LoadedFile.Of(text, isNamed ? Outputs("od", "green") : null, hasSheet ? Doses : null);
        Assert.Equal(OnGrids, file.Content);
        Assert.Equal(["od", "green"], file.Data.Schema.GetChannelNames());

        // A model reads its own training file again with no option.
        var again = new CurveFileOptions { TrainingSchema = file.Data.Schema, FeatureNames = ["x"] };
        Assert.Equal(OnGrids, LoadedFile.Of(text, again, hasSheet ? Doses : null).Content);
    }

    [Theory]
    [InlineData("A1.csv", "t,od,green\n0,0.1,100\n10,0.2,250\n20,0.4,900\n", "A2.csv", null, "")]
    [InlineData("A1_od.csv", "t,y\n0,0.1\n10,0.2\n20,0.4\n", "A2_od.csv", "A1_green.csv", "")]
    [InlineData("od/A1.csv", "t,y\n0,0.1\n10,0.2\n20,0.4\n", "od/A2.csv", "green/A1.csv", "/*/*.csv")]
    [InlineData("A1/od.csv", "t,y\n0,0.1\n10,0.2\n20,0.4\n", "A2/od.csv", "A1/green.csv", "/*/*.csv")]
    public void A_folder_names_its_outputs_in_columns_or_in_paths(string first, string text, string second, string? green, string pattern)
    {
        using var folder = new TempFolder();
        folder.Write($"runs/{first}", text);
        folder.Write($"runs/{second}", $"t,{(green is null ? "od" : "y")}\n0,0.3\n10,0.5\n20,0.6\n");
        if (green is not null)
            folder.Write($"runs/{green}", "t,y\n0,100\n10,250\n20,900\n");
        CurveFileOptions options = Outputs("od", "green");
        options.FeaturesPath = folder.Write("sheet.csv", Doses);
        LoadedFile file = LoadedFile.At(folder["runs"] + pattern, options);
        Assert.Equal((OnGrids, ""), (file.Content, file.Notes));
    }

    [Fact]
    public void A_long_table_names_its_outputs_in_a_column_or_has_a_column_for_each()
    {
        const string Rows = "A1,1,od,0,0.1\nA1,1,od,10,0.2\nA1,1,od,20,0.4\nA2,2,od,0,0.3\nA2,2,od,10,0.5\nA2,2,od,20,0.6\n";
        LoadedFile named = LoadedFile.Of($"id,x,channel,t,y\n{Rows}A1,1,green,0,100\nA1,1,green,10,250\nA1,1,green,20,900\n");
        Assert.Equal((WithPoints, ""), (named.Content, named.Notes));

        LoadedFile columns = LoadedFile.Of(
            "id,x,time,od,green\nA1,1,0,0.1,100\nA1,1,10,0.2,\nA2,2,0,0.3,7\nA2,2,5,0.5,8\n",
            Outputs("od", "green")
        );
        Assert.EndsWith("A1 | 1 | 0.1 0.2 | 0 10 | 100 NaN | 0 10\nA2 | 2 | 0.3 0.5 | 0 5 | 7 8 | 0 5", columns.Content);
    }

    [Fact]
    public void Blocks_of_a_simulator_have_a_column_for_each_output()
    {
        const string Text = "t,v,i\nStep Information: R=1\n0,1,7\n1,2,8\n2,4,9\nStep Information: R=2\n0,3,4\n1,5,5\n2,6,7\n";
        Assert.EndsWith(" | 2 | 3 5 6 | 4 5 7", LoadedFile.Of(Text, Outputs("v", "i")).Content);
    }

    [Theory]
    [InlineData("id,x,y@0,y@1,s\na,1,3,4,7\nb,2,5,6,\n", null)]
    [InlineData("id,x,0,1,s\na,1,3,4,7\nb,2,5,6,\n", null)]
    [InlineData("id,x,t,y,s\na,1,0,3,7\na,1,1,4,7\nb,2,0,5,\nb,2,1,6,\n", null)]
    [InlineData("id,x,t,y,s\na,1,0,3,7\na,1,1,4,\nb,2,0,5,\nb,2,1,6,\n", null)]
    [InlineData("id,x,channel,t,value\na,1,y,0,3\na,1,y,1,4\na,1,s,,7\nb,2,y,0,5\nb,2,y,1,6\n", null)]
    [InlineData("t,a,b\n0,3,5\n1,4,6\n", "id,x,s\na,1,7\nb,2,\n")]
    public void A_column_with_one_value_a_run_is_a_scalar(string text, string? sheet)
    {
        IDataView data = LoadedFile.Of(text, Outputs("y", "s"), sheet).Data;
        Assert.Equal([7, double.NaN], data.GetColumn<double>("s"));
        Assert.Equal(["a | 1 | 3 4", "b | 2 | 5 6"], data.Rows("Id", "Features", "y"));
    }

    [Fact]
    public void One_named_output_has_the_usual_columns_and_the_others_are_not_features()
    {
        LoadedFile file = LoadedFile.Of("id,x,a@0,a@1,b@0,b@1\nr,1,2,3,4,5\n", Outputs("b"));
        Assert.Equal(["Id", "Features", "Label"], file.Data.Schema.Select(column => column.Name));
        Assert.EndsWith("r | 1 | 4 5", file.Content);
        Assert.Contains("Skipped columns 'a@0', 'a@1'", file.Notes);
    }

    [Theory]
    [InlineData("cl_")]
    [InlineData(null)]
    public void A_series_like_another_output_is_not_made_features_without_a_warning(string? prefix)
    {
        string header = $"id,x1,x2,x3,{prefix}0,{prefix}1,{prefix}2,cd_0.1,cd_0.2,cd_0.3,cd_0.4\n";
        string rows = string.Concat(
            Enumerable.Range(0, 6).Select(i => $"r{i},{i},{i % 2},{i % 3},{i},{2 * i},3,{i},{i + 1},{i + 2},{i + 4}\n")
        );
        string notes = LoadedFile.Of(header + rows, new() { CurvePrefix = prefix }).Notes;
        Assert.Contains("Columns 'cd_0.1' to 'cd_0.4' look like the points of other outputs", notes);
        Assert.DoesNotContain("x1", notes);
    }

    [Theory]
    [InlineData("id,channel,t,y\na,red,0,1\na,red,1,2\nb,blue,0,3\nb,blue,1,4\n")]
    [InlineData("id,gain@1,bias@1,0,1\na,1,2,3,4\nb,2,3,4,5\n")]
    [InlineData("Well,UV,,Visible,\n,200,300,400,500\nA1,1,2,3,4\nA2,2,3,4,5\n")]
    [InlineData("Well,Rep 1,,,Rep 2,,\n,0,10,20,0,10,20\nA1,1,2,3,1,2,4\nA2,2,3,4,2,3,5\n")]
    [InlineData("Control\nWell,0,10,20\nA1,1,2,3\nA2,2,3,5\n\nTreated\nWell,0,10,20\nB1,1,2,4\nB2,2,3,6\n")]
    [InlineData("Twice\nWell,0s,10s,20s,0s,10s,20s\nA1,1,2,3,4,5,6\nA2,2,3,4,5,6,7\n")]
    public void A_file_of_one_output_stays_one(string text)
    {
        IDataView data = LoadedFile.Of(text).Data;
        Assert.Empty(data.Schema.GetChannelNames());
        Assert.NotNull(data.Schema.GetColumnOrNull("Label"));
    }

    [Fact]
    public void Outputs_that_look_alike_get_a_warning() =>
        Assert.Contains("'od' and 'OD' look alike", LoadedFile.Of("id,x,channel,t,y\nr,1,od,0,1\nr,1,OD,1,2\n").Notes);

    [Fact]
    public void Each_output_keeps_its_own_axes()
    {
        DataViewSchema schema = LoadedFile.Of("id,x,a@400nm,a@500nm,b@2024-01-01,b@2024-01-03\nr,1,2,3,4,5\n").Data.Schema;
        Assert.Equal("t (nm)", CurveAxis.OfPoints(schema.SelectChannel("a")).Title);
        Assert.True(CurveAxis.OfPoints(schema.SelectChannel("b")).IsTime);
        Assert.Equal("b", CurveAxis.OfValues(schema.SelectChannel("b")).Title);
    }

    [Theory]
    [InlineData("id,x,a@0,a@1,b@0,b@1\nr,1,2,3,4,5\n", "a,c", "there is no output 'c'")]
    [InlineData("id,x,a@0,a@1,b@0,b@1\nr,1,2,3,4,5\ns,1,2,3,4,5\nq,1,2,3,4,oops\n", "a,b", "line 4: column 'b@1' holds 'oops'")]
    [InlineData("id,x,channel,t,y\nr,1,a,0,1\nr,1,b,0,2\nr,1,,1,2\n", "a,b", "line 4: column 'channel' is empty")]
    [InlineData("id,x,channel,t,y\nr,1,a,0,1\nr,1,a,,2\nr,1,b,1,2\n", "a,b", "line 3: column 't' is empty")]
    [InlineData("id,x,channel,t,y\nr,1,a,0,1\nr,1,b,,2\nr,1,b,,3\n", "a,b", "line 4: the output 'b' is one number a run")]
    [InlineData("a\nid,x,0,1\nr,1,2,3\ns,2,2,3\n\nb\nid,x,0,1\nr,1,2,3\ns,2,2,4\nq,2,2,oops\n", "a,b", "line 10: column '1' holds 'oops'")]
    public void A_fault_is_named_where_it_is(string text, string outputs, string reason) =>
        LoadedFile.AssertRefused(() => LoadedFile.Of(text, Outputs(outputs.Split(','))), reason);

    private static CurveFileOptions Outputs(params string[] names) => new() { Outputs = names };
}
