using Microsoft.ML.FunctionalRegression.Tests.Cli;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.FunctionalRegression.Tests.Files;

namespace Microsoft.ML.FunctionalRegression.Tests.KnownNoise;

public class ErrorBarFileTests
{
    private const string Wide = "id,x,0,1\na,1,3,4\nb,2,5,\n";

    [Theory]
    [InlineData(Wide, "id,0,1\nb,0.3,\na,0.1,0.2\n")]
    [InlineData(Wide, "id,x,1,0\na,1,0.2,0.1\nb,2,,0.3\n")]
    [InlineData(Wide, "0,1\n0.1,0.2\n0.3,\n")]
    [InlineData("id,x,t,y\na,1,0,3\na,1,1,4\nb,2,0,5\nb,2,1,\n", "id,t,y\na,1,0.2\na,0,0.1\nb,0,0.3\n")]
    [InlineData("id,x,t,y,err\na,1,0,3,0.1\nb,2,0,5,0.3\na,1,1,4,0.2\nb,2,1,,\n", null)]
    [InlineData("x,t,y,err\n1,0,3,0.1\n2,0,5,0.3\n1,1,4,0.2\n2,1,,\n", null)]
    public void Bars_are_matched_to_values_by_id_and_point(string data, string? bars) =>
        Assert.Equal(["1 | 3 4 | 0.1 0.2", "2 | 5 NaN | 0.3 NaN"], Load(data, bars).Data.Rows("Features", "Label", "Sd"));

    [Fact]
    public void Each_of_several_outputs_has_its_own()
    {
        IDataView data = Load("id,x,channel,t,y,err\nr,1,a,0,3,0.1\nr,1,a,1,4,0.2\nr,1,s,,5,0.3\n", null).Data;
        Assert.Equal(["0.1 0.2 | 0.3"], data.Rows("a.Sd", "s.Sd"));
        Assert.Equal(
            ["0.1 0.2 | 0.3 0.4"],
            Load("id,x,a@0,a@1,b@0,b@2\nr,1,3,4,5,6\n", "id,a@0,a@1,b@0,b@2\nr,0.1,0.2,0.3,0.4\n").Data.Rows("a.Sd", "b.Sd")
        );
    }

    [Theory]
    [InlineData(Wide, "id,0,1\na,0.1,-0.2\nb,0.3,\n", "sd.csv: the curve 'a' has the standard deviation -0.2 at 1")]
    [InlineData(Wide, "id,0,1\na,0.1,0.2\nb,,\n", "the curve 'b' has a value at 0, but no standard deviation")]
    [InlineData(Wide, "id,0,2\na,0.1,0.2\nb,0.3,0.3\n", "the curve 'a' has a value at 1, but no standard deviation")]
    [InlineData(Wide, "id,0,1\na,0.1,0.2\n", "the curve 'b' has no standard deviations")]
    [InlineData(Wide, null, "there is no column 'err'")]
    [InlineData("id,x,t,y,err\na,1,0,3,0.1\na,1,1,4,\n", null, "column 'err': the curve 'a' has a value at 1, but no")]
    public void A_bad_bar_is_named(string data, string? bars, string reason) => LoadedFile.AssertRefused(() => Load(data, bars), reason);

    [Fact]
    public void The_tool_trains_and_fills_in_with_them()
    {
        using var folder = new TempFolder();
        IEnumerable<string> rows = new NoisyProcess(1).Runs(12, onGrid: false).SelectMany((run, id) =>
            run.Points.Select(
                (t, i) => FormattableString.Invariant($"r{id},{run.Features[0]},{run.Features[1]},{t},{run.Label[i]},{run.Sd[i]}\n")
            )
        );
        string runs = folder.Write("runs.csv", "id,a,b,t,y,err\n" + string.Concat(rows));
        ToolRun.Succeeds("train", runs, "--sd", "err", "-o", folder["model.zip"]);
        ToolRun.Succeeds("evaluate", folder["model.zip"], runs);

        string measured = folder.Write("measured.csv", "id,a,b,t,y\nn,0.5,0.5,0.5,0\n");
        double Mean(params string[] flags) => ToolRun.Succeeds(["predict", folder["model.zip"], measured, .. flags]).Column("mean")[0];
        Assert.Equal(0, Mean("--fill-in", "--sd", "0") / Mean(), 0.05);
        Assert.Equal(1, Mean("--fill-in", "--sd", "100") / Mean(), 0.01);
        Assert.Equal(2, ToolRun.Of("predict", folder["model.zip"], measured, "--sd", "1").ExitCode);
    }

    private static LoadedFile Load(string data, string? bars)
    {
        using var folder = new TempFolder();
        return LoadedFile.Of(data, new() { StandardDeviations = bars is null ? "err" : folder.Write("sd.csv", bars) });
    }
}
