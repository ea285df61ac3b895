using System.Text.Json.Nodes;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using static Microsoft.ML.FunctionalRegression.Tests.Cli.ToolRun;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

public sealed class PredictTests : ToolTests
{
    [Theory]
    [InlineData("krfd-gaussian")]
    [InlineData("krfd-laplacian-surface")]
    [InlineData("krsfd-exact")]
    [InlineData("krsfd-truncated")]
    [InlineData("flm")]
    public void The_reference_cases_match_through_train_and_predict(string name)
    {
        string Case(string file) => TestPaths.Fixture($"reference/{name}/{file}");
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Case("expected.json")));
        Succeeds("train", Case("train.csv"), "-o", Model, "--model", (string)expected["model"], "--options", Case("options.json"));
        ToolRun run = Succeeds("predict", Model, Case("test.csv"));

        Assert.StartsWith(name.EndsWith("surface", StringComparison.Ordinal) ? "id,t1,t2,mean," : "id,t,mean,", run.Output);
        foreach (string column in new[] { "mean", "variance" }.Where(column => expected[column] is not null))
            Assert.Equal(
                expected[column].AsArray().SelectMany(curve => curve.AsArray()).Select(value => (double)value),
                run.Column(column),
                (a, b) => Math.Abs(a - b) < 1e-8
            );
    }

    [Fact]
    public void Predictions_are_at_the_points_of_the_data_in_its_order()
    {
        Train(Table(20));
        ToolRun grid = Predict("z,note,X\n1,?,0.25\n2,?,0.5");
        Assert.Equal(["id", "t", "mean", "variance", "lower", "upper"], grid.Rows[0]);
        Assert.Equal([0, 0.5, 1, 0, 0.5, 1], grid.Column("t"));
        double[] mean = grid.Column("mean");

        ToolRun interleaved = Predict("id,x,z,t\nb,0.5,2,1\na,0.25,1,0.5\nb,0.5,2,0\na,0.25,1,0\nb,0.5,2,1");
        Assert.Equal(["id", "b", "a", "b", "a", "b"], interleaved.Rows.Select(row => row[0]));
        Assert.Equal([mean[5], mean[1], mean[3], mean[0], mean[5]], interleaved.Column("mean"), (a, b) => Math.Abs(a - b) < 1e-9);

        ToolRun reversed = Predict("id,x,z,1,0\na,0.25,1,,");
        Assert.Equal([1, 0], reversed.Column("t"));
        Assert.Equal([mean[2], mean[0]], reversed.Column("mean"), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal([-0.1, 0, 0.1, 0.2, 0.3], Predict("id,x,z,t\na,0.25,1,7", "--points", "-0.1:0.3:5").Column("t"));
    }

    [Fact]
    public void The_csv_holds_exactly_what_the_library_predicts()
    {
        Train(Table(20));
        ToolRun run = Predict(Table(4), "--samples", "2");
        var ml = new MLContext();
        IDataView scored = ((CurveTransformer)ml.Model.Load(Model, out _))
            .WithSampleCount(2)
            .Transform(ml.Data.LoadCurves(Folder["new.csv"]));
        foreach (
            (string header, string column) in new[]
            {
                ("mean", "Score"),
                ("variance", "Variance"),
                ("lower", "LowerBound"),
                ("upper", "UpperBound"),
            }
        )
            Assert.Equal(scored.GetColumn<double[]>(column).SelectMany(curve => curve), run.Column(header));
        Assert.Equal(scored.GetColumn<double[]>("Samples").SelectMany(samples => samples[3..]), run.Column("sample2"));

        Assert.Empty(Predict(Table(4), "--samples", "2", "-o", Folder["out.csv"]).Output);
        Assert.Equal(run.Output, File.ReadAllText(Folder["out.csv"]));
    }

    [Fact]
    public void A_surface_takes_a_range_for_each_dimension()
    {
        string folder = TestPaths.Fixture("reference/krfd-laplacian-surface");
        Succeeds("train", $"{folder}/train.csv", "-o", Model, "--options", $"{folder}/options.json");
        ToolRun run = Predict("x1,x2,x3\n1,1,1", "--points", "0:1:2,5:6:3");
        Assert.Equal([0, 0, 0, 1, 1, 1], run.Column("t1"));
        Assert.Equal([5, 5.5, 6, 5, 5.5, 6], run.Column("t2"));
        Assert.Contains("dimension", Of("predict", Model, Folder.Write("flat.csv", "x1,x2,x3,1,2\n1,1,1,0,0")).Error);
    }

    [Fact]
    public void A_missing_feature_spoils_only_its_own_row()
    {
        Train(Table(20));
        ToolRun run = Predict("id,x,z\na,,1\nb,0.5,1");
        Assert.Equal([true, true, true, false, false, false], run.Column("mean").Select(double.IsNaN));
        Assert.Contains("warning: Feature 'x' is missing", run.Error);
    }

    [Fact]
    public void A_model_with_a_formula_keeps_its_other_features_and_needs_no_table_later()
    {
        string[] formulas = ["NaCl", "KCl", "Na2O", "K2O", "NaK", "Cl2O"];
        string elements = Folder.Write("elements.csv", "element,mass\nNa,23\nK,39\nCl,35.5\nO,16");
        Train(
            "formula,p,1,2\n"
                + string.Concat(Enumerable.Range(0, 24).Select(i => $"{formulas[i % 6]},{i / 6},{(i % 6) + (i / 6 * 10)},{i % 2}\n")),
            "--formula",
            "formula",
            "--elements",
            elements
        );
        File.Delete(elements);

        ToolRun run = Predict("p,Formula\n0,KCl\n3,KCl");
        Assert.Equal("KCl", run.Rows[1][0]);
        Assert.InRange(run.Column("mean")[2] - run.Column("mean")[0], 25, 35);
        Assert.Contains("no column 'p'", Of("predict", Model, Folder.Write("bare.csv", "formula\nKCl")).Error);
        Assert.Contains("'Xx'", Of("predict", Model, Folder.Write("odd.csv", "formula,p\nXx2O,1")).Error);

        Succeeds("train", Folder["train.csv"], "-o", Model, "--formula", "formula", "--ignore", "p");
        Assert.Equal(2, Predict("formula\nLiF").Column("mean").Count(double.IsFinite));
    }

    [Fact]
    public void A_chain_saved_by_other_code_in_single_precision_is_served()
    {
        var ml = new MLContext(seed: 1);
        IDataView wide = ml.Data.LoadCurves(Folder.Write("train.csv", Table(20)));
        IDataView single = ml.Transforms.Conversion.ConvertType([new("Features"), new("Label")], DataKind.Single).Fit(wide).Transform(wide);
        var chain = ml.Transforms.NormalizeMinMax("Features").Append(ml.Regression.Trainers.Krfd()).Fit(single);
        ml.Model.Save(chain, single.Schema, Model);

        Assert.Equal(
            chain.Transform(single).GetColumn<float[]>("Score").SelectMany(curve => curve),
            Predict(Table(20)).Column("mean").Select(value => (float)value)
        );
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("+a", "'+a")]
    [InlineData("-2.5", "-2.5")]
    [InlineData("<b>x</b>", "<b>x</b>")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("=a,\"b\"", "\"'=a,\"\"b\"\"\"")]
    public void An_id_stays_text_in_a_spreadsheet(string id, string written) => Assert.Equal(written, PredictionCsv.Escape(id));

    [Fact]
    public void Ids_are_escaped_and_negative_numbers_are_not()
    {
        Train(Table(20));
        Assert.StartsWith("'=1+1,-1,", Predict("id,x,z,t\n=1+1,0.5,2,-1").Output.Split('\n')[1]);
    }

    private void Train(string table, params string[] flags) => Succeeds(["train", Folder.Write("train.csv", table), "-o", Model, .. flags]);

    private ToolRun Predict(string table, params string[] flags) => Succeeds(["predict", Model, Folder.Write("new.csv", table), .. flags]);
}
