using static Microsoft.ML.FunctionalRegression.Tests.Files.LoadedFile;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class SimulatorFileTests
{
    private const string Sweep = "1    50   0.8\n1    100  1\n1    150  0.7\n1.5  50   0.75\n1.5  100  1.2\n1.5  150  1.5\n";
    private const string Swept = " | Label | Points\n1 | 1 | 0.8 1 0.7 | 50 100 150\n2 | 1.5 | 0.75 1.2 1.5 | 50 100 150";
    private const string Stepped =
        "time\tV(out)\nStep Information: R=4.7K C=10n  (Run: 1/2)\n0\t1\n1\t2\n2\t4\n"
        + "Step Information: R=1Meg C=2m  (Run: 2/2)\n0\t3\n1\t5\n2\t6\n";

    [Theory]
    [InlineData("% Model:   beam\n% Table:   sweep\n% gap (mm)     freq (Hz)     Displacement (um)\n", "gap (mm)")]
    [InlineData("# Made on a Monday in May\n# gap (mm) freq (Hz) Displacement (arb. units)\n", "gap (mm)")]
    [InlineData("air gap  freq  tip motion\n", "air gap")]
    [InlineData("gap freq motion\n(mm) (Hz) (arb. units)\n", "gap")]
    [InlineData("%gap freq/Hz motion\n", "%gap")]
    [InlineData("% made by me\ngap freq motion\n", "gap")]
    [InlineData("% gap freq motion\n", "gap")]
    [InlineData("# Columns: gap freq motion\n", "gap")]
    public void A_sweep_with_no_ids_is_read_under_any_spaced_header(string header, string feature) =>
        Assert.Equal($"Id | {feature}{Swept}", Of(header + Sweep).Content);

    [Fact]
    public void A_sweep_may_have_commas_or_no_header()
    {
        string commas = string.Concat(
            Sweep.Split('\n').Select(line => string.Join(',', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)) + "\n")
        );
        Assert.Equal($"Id | gap (mm){Swept}", Of("% Model,beam\n% gap (mm),freq (Hz),motion\n" + commas).Content);

        LoadedFile bare = Of("a\nb\n" + Sweep, new() { Layout = CurveFileLayout.LongForm, SkipLines = 2, HeaderRows = 0 });
        Assert.Equal($"Id | x1{Swept}", bare.Content);
        CurveFileOptions like = new() { FeatureNames = ["x1"], TrainingSchema = bare.Data.Schema };
        Assert.Equal(bare.Content, Of("a\nb\n" + Sweep, like).Content);
        Assert.Equal("Id | x1\n1 | 3\n2 | 1\n3 | 2", Of("3\n1\n2\n", like).Content);
    }

    [Fact]
    public void A_factorial_design_is_no_sweep() =>
        Assert.StartsWith(
            "Id | gap freq load\n",
            Of(
                "gap,freq,load\n" + string.Concat(from gap in "12" from freq in "567" from load in "89" select $"{gap},{freq},{load}\n")
            ).Content
        );

    [Theory]
    [InlineData("# Inputs a b\n", "a b")]
    [InlineData("% inlet speed   wall angle\n", "inlet speed wall angle")]
    [InlineData("# a design of two runs\n", "x1 x2")]
    public void So_is_a_second_file(string header, string features) =>
        Assert.Equal(
            $"Id | {features} | Label\n1 | 0.3 4 | 1 7 2\n2 | 0.9 5 | 8 1 9",
            Of("1 7 2\n8 1 9\n", features: header + "0.3 4\n0.9 5\n").Content
        );

    [Fact]
    public void A_header_that_cannot_be_fitted_to_its_rows_is_refused_for_that()
    {
        const string Design = "inlet speed wall angle\n0.3 4\n0.9 5\n";
        AssertRefused(() => Of(Design), "line 2", "the header has 4", "put two");
        AssertRefused(() => Of("# id,x,1,2,3\na,1,2,3\nb,4,5,6"), "line 2", "the header has 5");
        string second = Assert.Throws<FormatException>(() => Of("1 7 2\n8 1 9\n", features: Design)).Message;
        Assert.Contains("the header has 4", second);
        Assert.DoesNotContain("CurveFileOptions", second);
    }

    [Fact]
    public void A_polar_is_found_below_its_settings()
    {
        const string Polar = """
             Calculated polar for: a wing

             1 1 Reynolds number fixed          Mach number fixed
             Mach =   0.000     Re =     2.500 e 6

              alpha     CL    Top Xtr Bot Xtr
             ------- -------- ------- -------
              -4.000  -0.2300  0.6500  0.0100
               0.000   0.2000  0.5000  0.3000
               4.000   0.6400  0.3000  0.9000
            """;
        Assert.Equal(
            "Id | -4 0 4\nCL | -0.23 0.2 0.64\nTop Xtr | 0.65 0.5 0.3\nBot Xtr | 0.01 0.3 0.9",
            Of(Polar, new() { Layout = CurveFileLayout.Transposed }).Content
        );
    }

    [Theory]
    [InlineData(Stepped, "R C", "4700 1E-08", "1000000 0.002")]
    [InlineData("# gap = 1.5 mm, mesh = fine\n0 1\n1 2\n2 4\n\n\n# gap = 2 mm, mesh = fine\n0 3\n1 5\n2 6\n", "gap (mm)", "1.5", "2")]
    [InlineData("# run=1\n# T: 300\nt,y\n0,1\n1,2\n2,4\n# run=2\n# T: 310\nt,y\n0,3\n1,5\n2,6\n", "T", "300", "310")]
    [InlineData(
        "x;u\nZONE T=\"k=5,0E-1 wall=no\"\n0;1\n1;2\n2;4\nZONE T=\"k=1,5 wall=yes\"\n0;3\n1;5\n2;6",
        "k wall=no wall=yes",
        "0.5 1 0",
        "1.5 0 1"
    )]
    public void Blocks_that_follow_their_parameters_are_curves(string text, string features, string first, string second) =>
        Assert.Equal($"Id | {features} | 0 1 2\n1 | {first} | 1 2 4\n2 | {second} | 3 5 6", Of(text).Content);

    [Fact]
    public void Blocks_may_differ_in_their_points_and_be_scored_alone()
    {
        Assert.EndsWith("1 2 4 | 0 1 2\n2 | 1000000 0.002 | 3 5 6 | 0 1.5 2", Of(Stepped.Replace("1\t5", "1.5\t5")).Content);
        CurveFileOptions like = new() { FeatureNames = ["C", "R"], TrainingSchema = Of(Stepped).Data.Schema };
        Assert.Equal(
            "Id | C R | 0 1 2\n1 | 1E-08 4700 | 1 2 4",
            Of(Stepped[..Stepped.LastIndexOf("Step", StringComparison.Ordinal)], like).Content
        );
        Assert.Equal("Id | C R\n1 | 2 1", Of("R,C\n1,2\n", like).Content);

        const string Traces = "time,a,b\n# k=1 mm\n0,1,7\n1,2,8\n# k=2 mm\n0,3,9\n1,4,6\n";
        AssertRefused(() => Of(Traces), "each block must hold one curve", "CurveFileOptions.ValueColumn");
        Assert.EndsWith("1 | 1 | 7 8\n2 | 2 | 9 6", Of(Traces, new() { ValueColumn = "b" }).Content);
        AssertRefused(() => Of(Traces.Replace("2 mm", "2 cm")), "line 6", "one unit");
    }

    [Theory]
    [InlineData("time,a\n# step=10\n0,1\n1,2\n# step=20\n2,3\n3,4\n", "Id | 0 1 2 3\na | 1 2 3 4")]
    [InlineData("time,a\n0,1\n1,2\n2,3\n\n2,4\n1,5\n0,6\n", "Id | 0 1 2 2 1 0\na | 1 2 3 4 5 6")]
    [InlineData("t,x,y\n# x=1\n0,1,5\n1,1,6\n# x=2\n0,2,7\n1,2,8\n", "Id | x | Label | Points\n1 | 1 | 5 6 | 0 1\n2 | 2 | 7 8 | 0 1")]
    public void Remarks_and_gaps_within_one_table_leave_it_whole(string text, string content) => Assert.Equal(content, Of(text).Content);

    [Theory]
    [InlineData("time,a\n0,1\n1,2\n2,3\n\n0,4\n1,5\n2,6\n", 6)]
    [InlineData("0 1\n1 2\n2 3\n\n0.1 4\n1.1 5\n2.1 6\n", 5)]
    [InlineData("t,y\n0,1\n1,2\n2,3\n# next\n0,4\n1,5\n2,6\n", 6)]
    [InlineData("time,a\n0,1\n1,2\ntime,b\n0,4\n1,5\n", 4)]
    [InlineData("id,400,410\na,1,2\nb,3,4\nid,500,510\nc,5,6\nd,7,8\n", 4)]
    [InlineData("id,x,1\na,1,2\nb,3,4\n\nid,x,1,2\nc,5,6,7\nd,7,8,9\n", 5)]
    [InlineData("Well,0,60\nA1,0.1,0.2\nA2,0.1,0.3\nGFP\nWell,0,60\nA1,700,800\nA2,750,900\n", 5)]
    [InlineData(
        "OCV\tTABLE\n\tPt\tT\tVf\n\t0\t1\t5\n\t1\t2\t6\n\t2\t3\t7\n\t3\t4\t7\nEOC\tQUANT\t-0.3\n"
            + "Z\tTABLE\n\tPt\tFreq\tZreal\tZimag\n\t#\tHz\tohm\tohm\n\t0\t9\t8\t7\n",
        9
    )]
    public void A_second_table_is_refused_with_the_options_that_read_each(string text, int line)
    {
        string message = Assert.Throws<FormatException>(() => Of(text)).Message;
        Assert.Contains($"line {line}: a second table starts here", message);
        int Advised(string option) => int.Parse(message.Split($"{option} to ")[1].TakeWhile(char.IsDigit).ToArray(), null);
        LoadedFile first = Of(text, new() { FooterRows = Advised("FooterRows") });
        Assert.NotEqual(first.Content, Of(text, new() { SkipLines = Advised("SkipLines") }).Content);
    }

    [Fact]
    public void Repeats_below_a_break_are_kept_on_request_or_where_they_are_alike()
    {
        Assert.Equal("Id | 0 1 2 0 1 2\na | 1 2 3 4 5 6", Of("time,a\n0,1\n1,2\n2,3\n\n0,4\n1,5\n2,6\n", new() { FooterRows = 0 }).Content);
        LoadedFile again = Of("Well,0,60\nA1,0.1,0.2\nA2,0.1,0.3\nDay 2\nWell,0,60\nA1,0.1,0.25\nA2,0.1,0.35\n");
        Assert.Equal(4, again.Data.GetRowCount());
        Assert.Matches("same curves come again.*FooterRows to 3", again.Notes);
    }
}
