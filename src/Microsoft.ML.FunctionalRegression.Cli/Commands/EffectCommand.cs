using System.CommandLine;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Features;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class EffectCommand : ToolCommand
{
    private static readonly string[] Numbers = ["Estimate", "Lower", "Upper"];

    private readonly Argument<string> _model;
    private readonly Option<string> _feature = new("--feature") { HelpName = "NAME", Description = "What changes.", Required = true };
    private readonly Option<string> _from = new("--from") { HelpName = "A", Description = "Its value before.", Required = true };
    private readonly Option<string> _to = new("--to") { HelpName = "B", Description = "Its value after.", Required = true };
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where to write the CSV. The default is standard output.",
    };
    private readonly StudyFlags _study = new();

    public EffectCommand()
        : base("effect", "Find the difference that changing one feature makes to the curve, with a band, as CSV.")
    {
        _model = AddModelArgument();
        Add(_feature);
        Add(_from);
        Add(_to);
        Add(_output);
        _study.AddTo(this, withData: false, withRanges: false);
    }

    public override void Execute(Invocation run)
    {
        OutputFile? output = run.Table(_output, [run.Get(_model), .. _study.Inputs(run)]);
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        ITransformer model = pipeline.Whole;
        var change = new FeatureChange(run.Get(_feature)!, run.Get(_from)!, run.Get(_to)!);
        IDataView effects = _study.Run(run, pipeline, options => run.ML.Regression.EstimateEffect(model, change, options));

        var chain = new ModelChain(model);
        double[][][] numbers = [.. Numbers.Select(column => effects.GetColumn<double[]>(column).ToArray())];
        string[] Owner(string name) => chain.HasNamedChannels ? [name] : [];
        IEnumerable<string[]> Rows(Channel channel, int row) =>
            TableCsv
                .Points(channel, pipeline.TrainingSchema)
                .Select((point, i) => (string[])[.. Owner(channel.Name), point, .. numbers.Select(own => TableCsv.Cell(own[row][i]))]);
        TableCsv.Write(run, output, chain.Channels.SelectMany(Rows).Prepend([.. Owner("channel"), "t", "estimate", "lower", "upper"]));
    }
}
