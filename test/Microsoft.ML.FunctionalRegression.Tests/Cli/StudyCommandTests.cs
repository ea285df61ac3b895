using Microsoft.ML.FunctionalRegression.Tests.Files;
using Microsoft.ML.FunctionalRegression.Tests.Studies;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

public sealed class StudyCommandTests : IDisposable
{
    private const string Features = "id,height,shift,mirror,site";

    private readonly TempFolder _folder = new();
    private readonly string _model;

    public StudyCommandTests()
    {
        _model = _folder["model.zip"];
        Lab.ML.Model.Save(Lab.Model, null, _model);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Sensitivity_lists_the_whole_curve_and_then_each_point()
    {
        string ranges = _folder.Write("ranges.csv", "Feature;Low;High\r\nheight;0,5;0,5\r\nsite;North;North\r\n");
        ToolRun run = ToolRun.Succeeds("sensitivity", _model, "--ranges", ranges, "--report", _folder["report.html"]);
        Assert.Equal(["feature", "t", "first", "total"], run.Rows[0]);
        Assert.Equal(["shift ", "mirror ", "shift 0", "shift 0.05"], run.Rows[1..5].Select(row => $"{row[0]} {row[1]}"));
        Assert.Equal(1 + (2 * 22), run.Rows.Length);
        Assert.Equal(1, run.Column("first")[..2].Sum(), 0.03);
        Assert.Contains("Main effects", File.ReadAllText(_folder["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Infer_takes_the_features_that_are_there_and_writes_draws_that_predict_reads()
    {
        string data = _folder.Write("data.csv", "id,Mirror,hieght,t,y\n" + LongRows("=a</script>,0.15,0.4", [0.4, 0.6, 0.15, 0, 1]));
        ToolRun run = ToolRun.Succeeds("infer", _model, data, "--draws", _folder["draws.csv"], "--report", _folder["report.html"]);
        Assert.Equal(["id", "feature", "estimate", "lower", "upper"], run.Rows[0]);
        Assert.Contains("The model has no feature 'hieght'", run.Error, StringComparison.Ordinal);
        Assert.Equal(["height", "shift", "site"], run.Rows[1..].Select(row => row[1]));
        Assert.Equal(0.4, double.Parse(run.Rows[1][2], System.Globalization.CultureInfo.InvariantCulture), 0.03);
        Assert.Equal(["'=a</script>", "site", "South", "", ""], run.Rows[3]);
        Assert.Equal(1 + (400 * 21), ToolRun.Succeeds("predict", _model, _folder["draws.csv"]).Rows.Length);
        Assert.DoesNotContain("=a</script>", File.ReadAllText(_folder["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Suggested_runs_are_a_file_that_predict_summarises()
    {
        string target = _folder.Write("target.csv", "t,y\n0.3,0.85\n0.5,1.8\n0.7,0.85\n");
        string next = _folder["next.csv"];
        ToolRun.Succeeds("suggest", _model, "--target", target, "--count", "2", "-o", next, "--report", _folder["report.html"]);
        Assert.Equal(Features, File.ReadLines(next).First());
        Assert.Contains("Target", File.ReadAllText(_folder["report.html"]), StringComparison.Ordinal);

        ToolRun summary = ToolRun.Succeeds("predict", _model, next, "--summary");
        Assert.Equal(["id", "quantity", "estimate", "lower", "upper"], summary.Rows[0]);
        Assert.Equal(1.8, summary.Column("estimate")[0], 0.1);
        Assert.Equal(0.5, summary.Column("estimate")[1], 1e-9);
    }

    [Fact]
    public void Candidates_come_back_as_they_were_written()
    {
        string list = _folder.Write("list.csv", $"{Features}\nfar,0.1,0.9,0.5,North\nnear,0.4,0.6,0.15,South\n");
        string target = _folder.Write("target.csv", "id,t,y\n" + LongRows("wanted", [0.4, 0.6, 0.15, 0, 1]));
        ToolRun run = ToolRun.Succeeds("suggest", _model, "--target", target, "--candidates", list);
        Assert.Equal($"{Features}\nnear,0.4,0.6,0.15,South\n", run.Output);
    }

    [Fact]
    public void A_first_design_needs_no_model_and_repeats()
    {
        string ranges = _folder.Write("ranges.csv", "feature,low,high\na,0,1\nb,0,1\nc,0.1,0.5\nsolvent,water,2-propanol\n");
        string[] args = ["suggest", "--ranges", ranges, "--sum", "a,b,c=1", "--count", "8"];
        ToolRun run = ToolRun.Succeeds(args);
        Assert.Equal(["id", "a", "b", "c", "solvent"], run.Rows[0]);
        Assert.All(run.Column("a").Zip(run.Column("b"), run.Column("c")), row => Assert.Equal(1, row.First + row.Second + row.Third, 1e-9));
        Assert.Equal(4, run.Rows.Count(row => row[4] == "2-propanol"));
        Assert.Equal(run.Output, ToolRun.Succeeds(args).Output);
        Assert.NotEqual(run.Output, ToolRun.Succeeds([.. args, "--seed", "1"]).Output);
    }

    [Theory]
    [InlineData("feature,low,high,step,levels,scale\nrate,0.001,10,,,log\nn,1,2,0.5,,\nk,,,,2;4;8,\noil,,,,olive oil|lard,\n")]
    [InlineData("Feature;Low;High;Scale;Levels;Step\nrate;0,001;10;LOG;;\nn;1;2;;;0,5\nk;2;8;;2 4 8;\noil;lard;olive oil;;;\n")]
    public void Ranges_may_have_steps_levels_and_scales(string text)
    {
        string pending = _folder.Write("pending.csv", "id,rate,n,k,oil\n");
        ToolRun run = ToolRun.Succeeds("suggest", "--ranges", _folder.Write("ranges.csv", text), "--count", "12", "--pending", pending);
        Assert.DoesNotContain("warning", run.Error, StringComparison.Ordinal);
        Assert.Equal(3, run.Column("rate").Count(rate => rate < 0.01));
        Assert.Equal([1, 1.5, 2, 4, 8], run.Column("n").Union(run.Column("k")).Order());
        Assert.Equal(6, run.Rows.Count(row => row[4] == "olive oil"));
    }

    [Fact]
    public void A_campaign_shows_its_forecasts_and_writes_only_features()
    {
        string failed = _folder.Write("failed.csv", $"{Features}\nrun90,0.99,0.5,0.01,South\n");
        string[] aim = ["--maximize", "peak", "--require", "peakAt<=0.5", "--constraint", "height+shift<=1.2", "--failed", failed];
        ToolRun run = ToolRun.Succeeds(["suggest", _model, .. aim]);
        Assert.Matches($@"^{Features}\nrun91(,[0-9.]{{1,7}}){{3}},\w+\n$", run.Output);
        Assert.Matches(@"run91: peakAt 0.\d+ \(.*\); peak [12].*; chance of meeting the requirements \d+%; chance of failing", run.Error);
    }

    [Fact]
    public void Quantities_follow_measurements_and_one_that_does_not_exist_is_empty()
    {
        string data = _folder.Write("data.csv", $"{Features},0.45,0.5\na,0.4,0.6,0.15,South,2,2\n");
        ToolRun plain = ToolRun.Succeeds("predict", _model, data, "--quantities", "at(0.5),cross(9)");
        Assert.Equal(["a", "cross(9)", "", "", ""], plain.Rows[2]);
        Assert.Contains("warning: 'cross(9)' is empty for 'a'", plain.Error, StringComparison.Ordinal);
        double filled = ToolRun.Succeeds("predict", _model, data, "--quantities", "at(0.5)", "--fill-in").Column("estimate")[0];
        Assert.InRange(filled, double.Parse(plain.Rows[1][2], System.Globalization.CultureInfo.InvariantCulture) + 1e-3, 2);
    }

    [Fact]
    public void Infer_gives_each_group_its_shared_features_and_reports_a_discrepancy()
    {
        string Rows(string id, int batch, double shift) =>
            string.Concat(
                Lab.Grid.Zip(Lab.Truth([0.3 * batch, shift, 0.2, 1, 0]), (t, y) =>
                    FormattableString.Invariant($"{id},{batch},{shift},0.2,North,{t},{y + (0.05 * Math.Sin(11 * t))}\n")
                )
            );
        string rows = Rows("a", 1, 0.2) + Rows("b", 2, 0.5) + Rows("c", 1, 0.8);
        string data = _folder.Write("data.csv", "id,batch,shift,mirror,site,t,y\n" + rows);
        ToolRun run = ToolRun.Succeeds("infer", _model, data, "--shared", "height", "--group", "batch", "--report", _folder["report.html"]);
        Assert.Equal(["1 height", "2 height"], run.Rows[1..].Select(row => $"{row[0]} {row[1]}"));
        Assert.InRange(0.3, run.Column("lower")[0], run.Column("upper")[0]);
        Assert.InRange(0.6, run.Column("lower")[1], run.Column("upper")[1]);
        Assert.InRange(run.Column("upper")[0], 0.3, run.Column("lower")[1]);
        Assert.Contains("discrepancy from the model was found in 3 of 3", run.Error, StringComparison.Ordinal);
        Assert.Contains("Reality differs from the model", File.ReadAllText(_folder["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Effect_writes_a_row_for_each_point()
    {
        ToolRun run = ToolRun.Succeeds("effect", _model, "--feature", "height", "--from", "-1", "--to", "0.5");
        Assert.Equal(["t", "estimate", "lower", "upper"], run.Rows[0]);
        Assert.Equal(Lab.Grid, run.Column("t"));
        Assert.Contains("only extrapolates", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Fill_in_moves_only_the_curves_that_have_measurements()
    {
        string data = _folder.Write("data.csv", $"{Features},t,y\na,0.4,0.6,0.15,South,0.5,2\nb,0.4,0.6,0.15,South,0.5,\n");
        double[] plain = ToolRun.Succeeds("predict", _model, data).Column("mean");
        double[] filled = ToolRun.Succeeds("predict", _model, data, "--fill-in", "--novelty").Column("mean");
        Assert.InRange(filled[0], plain[0] + 1e-3, 2);
        Assert.Equal(plain[1], filled[1]);
    }

    [Theory]
    [InlineData("t,y\na,0.4,0.6,0.15,South,0.5,2\n")]
    [InlineData("0.5,0.6\na,0.4,0.6,0.15,South,2,\n")]
    public void Filled_in_samples_and_quantities_follow_the_error_bars(string rest)
    {
        string[] args = ["predict", _model, _folder.Write("data.csv", $"{Features},{rest}"), "--fill-in", "--sd", "0.02"];
        ToolRun run = ToolRun.Succeeds([.. args, "--samples", "300"]);
        double[] samples = [.. Enumerable.Range(1, 300).Select(sample => run.Column($"sample{sample}")[0])];
        (double mean, double variance) = (run.Column("mean")[0], run.Column("variance")[0]);
        Assert.Equal(mean, samples.Average(), 0.25 * Math.Sqrt(variance));
        Assert.Equal(1, samples.Average(sample => Math.Pow(sample - mean, 2)) / variance, 0.3);
        Assert.Equal(mean, ToolRun.Succeeds([.. args, "--quantities", "at(0.5)"]).Column("estimate")[0], 1e-9);
    }

    [Fact]
    public void Rows_beyond_the_training_data_are_counted_and_their_features_named()
    {
        string inside = $"{Features}\nusual,0.4,0.6,0.3,South\n";
        ToolRun quiet = ToolRun.Succeeds("predict", _model, _folder.Write("inside.csv", inside));
        Assert.DoesNotContain("warning", quiet.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("novelty", quiet.Rows[0]);

        string data = _folder.Write("data.csv", inside + "far,0.4,2,0.3,South\nfarther,0.5,4,0.6,North\nblank,,0.5,0.5,North\n");
        ToolRun run = ToolRun.Succeeds("predict", _model, data, "--novelty");
        Assert.Matches(@"2 of 4 rows lie beyond .*At fault: 'shift' \(\d, trained on 0\.\d+ to 0\.\d+\)\. ", run.Error);
        Assert.Equal(["id", "t", "mean", "variance", "lower", "upper", "novelty"], run.Rows[0]);
        Assert.Equal(Lab.Model.Model.Novelty([0.4, 0.6, 0.3, 0, 1]), run.Column("novelty")[20], 1e-6);
        Assert.True(run.Column("novelty")[21] > 1);
    }

    [Theory]
    [InlineData("feature,low,high\nheight,2,1\n", "low end, 2, is above")]
    [InlineData("feature,low,high\nheight,0,\n", "needs a finite number")]
    [InlineData("feature,low,high\nheight,0,1O\n", "mixes a number with the text '1O'")]
    [InlineData("feature,low,high\nwidth,0,1\n", "no feature 'width'")]
    [InlineData("name,min,max\nheight,0,1\n", "needs the columns feature,low,high")]
    public void A_bad_ranges_file_is_explained_and_writes_nothing(string text, string expected)
    {
        ToolRun run = ToolRun.Of("suggest", _model, "--ranges", _folder.Write("ranges.csv", text), "-o", _folder["next.csv"]);
        Assert.Equal(1, run.ExitCode);
        Assert.Contains(expected, run.Error, StringComparison.Ordinal);
        Assert.Equal(["model.zip", "ranges.csv"], _folder.Names);
    }

    [Theory]
    [InlineData("suggest --sum a=1", "--sum must be")]
    [InlineData("suggest --count 0", "--count must be")]
    [InlineData("suggest --target t.csv", "need a model")]
    [InlineData("predict m.zip d.csv --samples 2 --summary", "only one of")]
    [InlineData("suggest m.zip --maximize peak --minimize width", "only one of")]
    [InlineData("sensitivity m.zip -o same --report same", "different files")]
    public void Flags_that_contradict_each_other_are_bad_usage(string line, string expected)
    {
        ToolRun run = ToolRun.Of(line.Split(' '));
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(expected, run.Error, StringComparison.Ordinal);
    }

    private static string LongRows(string start, double[] features) =>
        string.Concat(Lab.Grid.Zip(Lab.Truth(features), (t, y) => FormattableString.Invariant($"{start},{t},{y}\n")));
}
