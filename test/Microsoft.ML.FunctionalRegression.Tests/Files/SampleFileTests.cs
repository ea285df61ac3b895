using System.Text;
using Microsoft.ML.Data;
using static Microsoft.ML.FunctionalRegression.Tests.Files.LoadedFile;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class SampleFileTests : IDisposable
{
    private const string Content = "Id | dose | 400 410 420\ns1 | 1 | 1 2 3\ns2 | 2 | 4 5 6\ns10 | 3 | 7 8 9";

    private readonly TempFolder _folder = new();

    public SampleFileTests()
    {
        _folder.Write("scans/s1.csv", "Wave (nm),Abs\n400,1\n410,2\n420,3\n");
        _folder.Write("scans/s2.csv", "Operator: Ann\nWave (nm);Abs\n400;4,0\n410;5,0\n420;6,0\n");
        _folder.Write("scans/s10.csv.gz", PackedFiles.Gzip(Encoding.UTF8.GetBytes("400 7\n410 8\n420 9\n")));
        _folder.Write("scans/sheet.csv", "id,dose\ns10,3\ns1,1\ns2,2\n");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_folder_a_pattern_and_a_list_give_one_table()
    {
        _folder.Write("scans/README.md", "# Scans");
        _folder.Write("scans/.DS_Store", "\u0001");
        LoadedFile file = Load("scans");
        Assert.Equal(Content, file.Content);
        Assert.Matches("(?s)Skipped 'README.md'.*s2.csv: Skipped line 1", file.Notes);
        Assert.Equal(("Wave (nm)", "Abs"), (CurveAxis.OfPoints(file.Data.Schema).Title, CurveAxis.OfValues(file.Data.Schema).Title));
        Assert.Equal(Content, Load("sc*/s*").Content);

        string[] names = ["s1.csv", "s2.csv", "sheet.csv", "s10.csv.gz"];
        IDataView listed = new MLContext().Data.LoadCurves([.. names.Select(name => _folder[$"scans/{name}"])], Options(), out var summary);
        Assert.Equal(Content, new LoadedFile(listed, summary).Content);
        Assert.Equal("Id | dose | 400 410 420\ns1 | 1 | 1 2 3", Load("scans/s1.csv").Content);
    }

    [Theory]
    [InlineData("dose,file\n3,s10.csv.gz\n1,S1.csv\n2,scans\\s2.csv\n")]
    [InlineData("id,dose,file\np,3,s10\nq,1,s1\nr,2,s2\n")]
    public void The_sheet_may_name_the_files_in_full_and_in_any_column(string sheet)
    {
        _folder.Write("scans/sheet.csv", sheet);
        Assert.Equal(Content, Load("scans").Content);
    }

    [Fact]
    public void Files_that_are_named_alike_go_by_their_folders()
    {
        _folder.Write("runs/s1/out.txt", "1\n3\n2\n");
        _folder.Write("runs/s2/out.txt", "4\n6\n5\n");
        Assert.Equal("Id | dose | Label\ns1 | 1 | 1 3 2\ns2 | 2 | 4 6 5", Load("runs/*/out.txt").Content);
        _folder.Write("runs/s2/out.txt", "4\n6\n");
        AssertRefused(() => Load("runs/*/out.txt"), "out.txt", "2 values and no points");
    }

    [Theory]
    [InlineData("runs/*/post/*/lift.dat", "0", "0")]
    [InlineData("runs/*/post/*/lift.dat", "0", "100")]
    [InlineData("runs/**/lift.dat", "0", "0")]
    [InlineData("runs/**", "0", "0")]
    public void Files_deep_in_run_folders_go_by_the_part_of_the_path_that_differs(string pattern, string first, string second)
    {
        _folder.Write($"runs/s1/post/{first}/lift.dat", "# Time\tCl\n0\t1\n1\t2\n");
        _folder.Write($"runs/s2/post/{second}/lift.dat", "# Time\tCl\n0\t3\n1\t4\n");
        Assert.Equal("Id | dose | 0 1\ns1 | 1 | 1 2\ns2 | 2 | 3 4", Load(pattern).Content);
    }

    [Theory]
    [InlineData("b_-1 b_-0.5 b_0 b_0.05 b_0.1 b_0.25 b_2 b_10")]
    [InlineData("b-10 b-2 b0 b+3 b4")]
    [InlineData("run-1 run-2 run-10")]
    [InlineData("v1.1 v1.2 v1.9 v1.10 v2.1")]
    [InlineData("k_1e-3 k_5e-3 k_1e-2 k_0.5 k_2e3")]
    [InlineData("2024-01-05 2024-01-20 2024-02-01")]
    [InlineData("2024.1.5 2024.1.20 2024.2.1")]
    [InlineData("s1e2 s1e10 s2e1")]
    public void Files_come_in_the_order_of_the_numbers_in_their_names(string names)
    {
        foreach (string name in names.Split(' '))
            _folder.Write($"runs/{name}.csv", "t,y\n0,1\n1,2\n");
        Assert.Equal(names.Split(' '), At(_folder["runs"]).Data.GetColumn<string>("Id"));
    }

    [Fact]
    public void A_design_with_no_ids_is_paired_by_the_numbers_in_the_names_or_in_a_stated_order()
    {
        string[] names = ["-1", "0.25", "0.5"];
        foreach (string name in names)
            _folder.Write($"runs/b_{name}.csv", $"t,y\n0,{name}\n1,9\n");
        LoadedFile With(string design) => At(_folder["runs"], new() { IdColumn = "", FeaturesPath = _folder.Write("design.csv", design) });

        LoadedFile shuffled = With("b,gain\n0.5,3\n-1,1\n0.25,2\n");
        Assert.Equal("Id | b gain | 0 1\nb_-1 | -1 1 | -1 9\nb_0.25 | 0.25 2 | 0.25 9\nb_0.5 | 0.5 3 | 0.5 9", shuffled.Content);
        Assert.Contains("'b' paired them", shuffled.Notes);
        Assert.Matches("taken in the order .*b_-1.csv, .*b_0.25.csv, .*b_0.5.csv", With("gain\n1\n2\n3\n").Notes);
    }

    [Fact]
    public void Other_points_give_irregular_curves()
    {
        _folder.Write("scans/s2.csv", "Wave (nm),Abs\n405,4\n415,5\n");
        LoadedFile file = Load("scans");
        Assert.Equal(
            "Id | dose | Label | Points\ns1 | 1 | 1 2 3 | 400 410 420\ns2 | 2 | 4 5 | 405 415\ns10 | 3 | 7 8 9 | 400 410 420",
            file.Content
        );
        Assert.Contains("s2.csv: The points differ", file.Notes);
    }

    [Theory]
    [InlineData("Wave (nm),Abs\n400,1\n410,sat\n420,3\n", "s3.csv, line 3")]
    [InlineData("", "s3.csv: the file is empty")]
    [InlineData("Wave (nm),Abs,Dark\n400,1,0\n410,2,0\n", "CurveFileOptions.ValueColumn")]
    [InlineData("Wave (um),Abs\n0.4,1\n0.41,2\n", "'Wave (um)'")]
    [InlineData("Wave (nm),%T\n400,90\n410,80\n", "its values are '%T'")]
    public void A_bad_file_is_named(string text, string cause)
    {
        _folder.Write("scans/s3.csv", text);
        _folder.Write("scans/s4.csv", "Wave (nm),Abs\n400,1\n410,2\n420,3\n");
        AssertRefused(() => Load("scans"), "s3.csv", cause);
    }

    [Fact]
    public void A_file_with_no_row_in_the_sheet_is_named()
    {
        _folder.Write("scans/blank.csv", "Wave (nm),Abs\n400,1\n410,2\n420,3\n");
        AssertRefused(() => Load("scans"), "sheet.csv", "no row for the curve 'blank'");
    }

    [Fact]
    public void One_of_several_columns_can_be_chosen()
    {
        _folder.Write("wide/s1.csv", "pixel,wavelength,dark,abs\n1,400,0,1\n2,410,0,2\n");
        Assert.Equal("Id | 400 410\ns1 | 1 2", At(_folder["wide"], new() { ValueColumn = "abs" }).Content);
        Assert.Throws<IOException>(() => Load("wide/*.txt"));
    }

    private CurveFileOptions Options() => new() { FeaturesPath = _folder["scans/sheet.csv"] };

    private LoadedFile Load(string name) => At(_folder[name], Options());
}
