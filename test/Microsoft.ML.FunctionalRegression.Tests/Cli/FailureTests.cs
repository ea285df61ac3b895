using System.Diagnostics;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using static Microsoft.ML.FunctionalRegression.Tests.Cli.ToolRun;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

public sealed class FailureTests : ToolTests
{
    private const string Old = "what was there before";

    public FailureTests()
    {
        Succeeds("train", Folder.Write("data.csv", Table(12)), "-o", Model);
        Folder.Write("out.old", Old);
    }

    [Theory]
    [InlineData("fit data.csv", 2, "funcreg --help")]
    [InlineData("train data.csv", 2, "--output")]
    [InlineData("train data.csv -o out.old --model gp", 2, "krfd, krsfd, flm, krr")]
    [InlineData("train data.csv -o out.old --elements data.csv", 2, "needs --formula")]
    [InlineData("train data.csv -o data.csv", 2, "would be lost")]
    [InlineData("predict model.zip data.csv -o model.zip", 2, "would be lost")]
    [InlineData("cv data.csv --report data.csv", 2, "would be lost")]
    [InlineData("train data.csv -o --verbose", 2, "-o needs a value")]
    [InlineData("cv data.csv --ignore --folds 3", 2, "--ignore needs a value")]
    [InlineData("predict model.zip data.csv -o out.npy", 2, "writes CSV, not .npy")]
    [InlineData("sensitivity model.zip -o out.XLSX", 2, "writes CSV, not .XLSX")]
    [InlineData("cv data.csv --folds 1", 2, "at least 2")]
    [InlineData("cv data.csv --folds many", 2, "'many'")]
    [InlineData("predict model.zip data.csv -o out.old --points 0:1", 2, "START:END:COUNT")]
    [InlineData("predict model.zip data.csv -o out.old --points 0:1:2000000000", 2, "1000000")]
    [InlineData("predict model.zip data.csv -o out.old --samples -1", 2, "--samples")]
    [InlineData("predict model.zip data.csv -o out.old --samples 2000000000", 1, "1000000")]
    [InlineData("cv data.csv --folds 13", 1, "Lower --folds")]
    [InlineData("train absent.csv -o out.old", 1, "there is no file")]
    [InlineData("train data.csv -o absent/model.zip", 1, "folder does not exist")]
    [InlineData("train data.csv -o out.old --ignore q", 1, "no column 'q', named by --ignore")]
    [InlineData("train data.csv -o out.old --ignore x,z", 1, "no features")]
    [InlineData("train data.csv -o out.old --encoding runes", 1, "--encoding is 'runes'")]
    [InlineData("train model.zip -o out.old", 1, "archive")]
    [InlineData("predict data.csv data.csv -o out.old", 1, "cannot be used as a model")]
    [InlineData("predict model.zip data.csv -o out.old --ignore 0,0.5,1 --skip-lines 1", 1, "no column")]
    [InlineData("evaluate model.zip data.csv --report out.old --ignore 0,0.5,1", 1, "no measured curves")]
    [InlineData("train data.csv -o out.old --from data.csv", 1, "cannot be used as a model")]
    [InlineData("train data.csv -o out.old --from absent.zip", 1, "there is no file")]
    [InlineData("train data.csv -o out.old --dates never", 2, "day-first, month-first or none")]
    [InlineData("train data.csv -o out.old --sheet one", 1, "--sheet is set, but this is not a workbook")]
    [InlineData("train data.csv -o out.old --features-sheet one", 1, "--features must be set too")]
    [InlineData("predict model.zip data.csv -o out.old --fill-in --ignore 0,0.5,1", 1, "no measured curves")]
    [InlineData("predict model.zip data.csv -o out.old --summary --novelty", 2, "no column for --novelty")]
    [InlineData("infer model.zip data.csv -o out.old --ignore 0,0.5,1", 1, "no measured curves")]
    [InlineData("infer model.zip data.csv -o out.old --draws out.old", 2, "--output and --draws must name different files")]
    [InlineData("suggest model.zip -o out.old --target data.csv", 1, "one curve")]
    [InlineData("suggest model.zip -o out.old --sum x,q=1", 1, "'q'")]
    [InlineData("suggest -o out.old --training-data data.csv", 2, "needs a model")]
    [InlineData("export model.zip -o out.old --points 0:1:3,0:1:3", 2, "the model has 1")]
    public void A_bad_command_gets_one_line_and_loses_nothing(string command, int exitCode, string cause) =>
        AssertFails(InFolder(command), exitCode, cause);

    [Theory]
    [InlineData("sensitivity {0}")]
    [InlineData("infer {0} data.csv")]
    [InlineData("suggest {0}")]
    [InlineData("explore {0}")]
    [InlineData("export {0}")]
    public void A_command_that_uses_a_model_refuses_a_bad_one_and_never_writes_over_it(string command)
    {
        string[] With(string model, string output) => InFolder($"{command.Replace("{0}", model)} -o {output}");
        AssertFails(With("data.csv", "out.old"), 1, "cannot be used as a model");
        AssertFails(With("absent.zip", "out.old"), 1, "there is no file");
        AssertFails(With("model.zip", "model.zip"), 2, "would be lost");
        AssertFails(With("model.zip", "absent/out.old"), 1, "folder does not exist");
    }

    [Theory]
    [InlineData("{ \"inputRige\": 1 }", "'inputRige' is not an option. Those of krfd are model, inputKernel")]
    [InlineData("{ \"ridge\": 1 }", "not an option of krfd, but of krsfd")]
    [InlineData("{ \"inputRidge\": \"big\" }", "'inputRidge' must be a number")]
    [InlineData("{ \"inputRidge\": -1 }", "above 0")]
    [InlineData("{ \"standardize\": null }", "true or false")]
    [InlineData("{ \"band\": 1 }", "\"pointwise\", \"simultaneous\"")]
    [InlineData("{ \"inputKernel\": { \"kind\": \"cosine\" } }", "\"matern32\"")]
    [InlineData("{ \"inputKernel\": { \"sigma\": 1 } }", "no keys but")]
    [InlineData("{ \"inputKernel\": { \"scale\": [1, 2, 3] } }", "3")]
    [InlineData("{ \"effort\": \"hard\" }", "\"thorough\"")]
    [InlineData("{ \"outliers\": true }", "\"resist\", \"keep\"")]
    [InlineData("{ \"labelScale\": \"log\" }", "labelScale in --options")]
    [InlineData("{ \"minimumValue\": 2, \"maximumValue\": 1 }", "below maximumValue in --options")]
    [InlineData("{ \"noveltyColumnName\": \"Score\" }", "noveltyColumnName in --options")]
    [InlineData("{ \"points\": [1, 2, 3] }", "its own grid")]
    [InlineData("{ \"seed\": 1, \"seed\": 2 }", "'seed'")]
    [InlineData("{ \"model\": 3 }", "'model' must be text")]
    [InlineData("{\n\"seed\" 1 }", "line 2")]
    [InlineData("[]", "one JSON object")]
    public void A_bad_options_file_names_the_key(string json, string cause) =>
        AssertFails(["train", Folder["data.csv"], "-o", Folder["out.old"], "--options", Folder.Write("options.json", json)], 1, cause);

    [Fact]
    public void A_missing_feature_in_training_names_its_line_and_column()
    {
        ToolRun run = AssertFails(["train", Folder.Write("gap.csv", Table(12) + "gap,,1,1,2,3"), "-o", Folder["out.old"]], 1, "'gap'");
        Assert.Matches("'x'.*line 14", run.Error);
    }

    [Fact]
    public void A_cut_model_is_refused() =>
        AssertFails(["inspect", Folder.Write("cut.zip", File.ReadAllBytes(Model)[..^100])], 1, "cut.zip cannot be used as a model");

    [Fact]
    public void A_model_whose_schema_is_damaged_is_refused_by_name()
    {
        // An entry's bytes follow its name.
        byte[] zip = File.ReadAllBytes(Model);
        zip[zip.AsSpan().IndexOf("Schema"u8) + 40] ^= 4;
        ToolRun run = AssertFails(["evaluate", Folder.Write("bad.zip", zip), Folder["data.csv"]], 1, "Schema fails its checksum");
        Assert.Contains("bad.zip", run.Error);
    }

    [SkippableFact]
    public void A_link_is_followed_both_to_guard_an_input_and_to_write()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        Directory.CreateSymbolicLink(Folder["here"], Folder[""]);
        AssertFails(["train", Folder["data.csv"], "-o", Folder["here/data.csv"]], 2, "would be lost");

        File.CreateSymbolicLink(Folder["latest"], "out.old");
        Succeeds("predict", Model, Folder["data.csv"], "-o", Folder["latest"]);
        Assert.StartsWith("id,t,mean", File.ReadAllText(Folder["out.old"]));
    }

    [SkippableFact]
    public async Task A_named_pipe_is_written_to_and_stays_a_pipe()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no mkfifo.");
        using (Process make = Process.Start("mkfifo", [Folder["pipe"]]))
            await make.WaitForExitAsync();
        Task<string> received = Task.Run(() => File.ReadAllText(Folder["pipe"]));

        Succeeds("predict", Model, Folder["data.csv"], "-o", Folder["pipe"]);

        Assert.Equal(Succeeds("predict", Model, Folder["data.csv"]).Output, await received.WaitAsync(TimeSpan.FromSeconds(30)));
        Assert.Equal(0, new FileInfo(Folder["pipe"]).Length);
    }

    [SkippableFact]
    public void Standard_output_by_name_is_the_stream_that_the_shell_gave()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no /dev/stdout.");
        Assert.StartsWith("id,t,mean", Succeeds("predict", Model, Folder["data.csv"], "-o", "/dev/stdout").Output);
    }

    [Fact]
    public void A_write_that_fails_or_is_cancelled_half_way_leaves_the_old_file_alone()
    {
        string[] before = Folder.Names;
        using var cancellation = new CancellationTokenSource();
        var output = new OutputFile(Folder["out.old"], [], Stream.Null, cancellation.Token);
        Assert.Throws<IOException>(() =>
            output.Write(stream =>
            {
                stream.Write(new byte[100_000]);
                throw new IOException("The disk is full.");
            })
        );
        Assert.Throws<OperationCanceledException>(() => output.Write(_ => cancellation.Cancel()));
        Assert.Equal(Old, File.ReadAllText(Folder["out.old"]));
        Assert.Equal(before, Folder.Names);
    }

    [Fact]
    public void A_result_that_cannot_replace_its_file_is_kept_beside_it()
    {
        var output = new OutputFile(Folder["late.csv"], [], Stream.Null, default);
        Directory.CreateDirectory(Folder["late.csv"]);
        string message = Assert.Throws<IOException>(() => output.Write(stream => stream.Write("result"u8))).Message;
        Assert.Matches("cannot replace .*late.csv.*late.1.csv", message);
        Assert.Equal("result", File.ReadAllText(Folder["late.1.csv"]));
    }

    [SkippableTheory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public void A_signal_in_the_middle_of_writing_leaves_the_old_file_whole(string signal)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no signals.");
        string many = Folder.Write("many.csv", Table(20_000));
        string[] before = Folder.Names;
        using Process tool = Start("predict", Model, many, "-o", Folder["out.old"], "--points", "0:1:1000");
        try
        {
            while (!new DirectoryInfo(Folder[""]).EnumerateFiles("*.tmp").Any(draft => draft is { Exists: true, Length: > 0 }))
                Assert.False(tool.WaitForExit(20), "The tool ended before it wrote anything.");
            using Process kill = Process.Start("sh", ["-c", $"kill -{signal} {tool.Id}"]);
            tool.WaitForExit();
        }
        finally
        {
            tool.Kill();
        }

        Assert.Equal(Old, File.ReadAllText(Folder["out.old"]));
        Assert.Equal(signal == "KILL" ? 137 : 130, tool.ExitCode);
        Assert.Equal(before.Length + (signal == "KILL" ? 1 : 0), Folder.Names.Length);
    }

    [SkippableTheory]
    [InlineData("Honey2021.csv")]
    [InlineData("ABS_plastic.csv")]
    [InlineData("OO_comma.txt")]
    public void Training_on_real_files_without_features_says_what_is_missing(string name) =>
        AssertFails(["train", TestPaths.Shared($"files/{name}"), "-o", Folder["out.old"]], 1, "no features to predict them from");

    private string[] InFolder(string command) =>
        [.. command.Split(' ').Select(word => Path.GetExtension(word) is ".csv" or ".zip" or ".old" ? Folder[word] : word)];

    private ToolRun AssertFails(string[] args, int exitCode, string cause)
    {
        string[] before = Folder.Names;
        ToolRun run = Of(args);
        string last = run.Error.TrimEnd().Split('\n')[^1];
        Assert.True(
            run.ExitCode == exitCode && last.StartsWith("error: ", StringComparison.Ordinal) && last.Contains(cause),
            $"{run.ExitCode}: {run.Error}"
        );
        Assert.DoesNotMatch(@"Exception|CurveFileOptions|\(Parameter|   at ", run.Error);
        Assert.Empty(run.Output);
        Assert.Equal(before, Folder.Names);
        Assert.Equal((Old, Table(12)), (File.ReadAllText(Folder["out.old"]), File.ReadAllText(Folder["data.csv"])));
        return run;
    }
}
