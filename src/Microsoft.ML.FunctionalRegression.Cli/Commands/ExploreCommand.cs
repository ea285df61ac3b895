using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class ExploreCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "PAGE.html",
        Description = "Where to write the page.",
        Required = true,
    };
    private readonly StudyFlags _study = new();

    public ExploreCommand()
        : base("explore", "Write one offline page with a slider for each feature, which redraws the curve and its band.")
    {
        _model = AddModelArgument();
        Add(_output);
        _study.AddTo(this, withData: false);
    }

    public override void Execute(Invocation run)
    {
        OutputFile? output = run.Output(_output, [run.Get(_model), .. _study.Inputs(run)]);
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        ITransformer model = pipeline.Chain(pipeline.Curves);
        string title = Path.GetFileName(run.Get(_model));
        string page = _study.Run(run, pipeline, options => CurveExplorer.ToHtml(model, options, title, pipeline.View));
        pipeline.SayAutomaticLimits(run);
        run.WritePage(output, () => page);
    }
}
