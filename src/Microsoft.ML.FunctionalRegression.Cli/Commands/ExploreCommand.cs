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
    private readonly Option<string> _channel = new("--channel") { HelpName = "NAME", Description = "Which of several outputs to draw." };
    private readonly StudyFlags _study = new();

    public ExploreCommand()
        : base("explore", "Write one offline page with a slider for each feature, which redraws the curve and its band.")
    {
        _model = AddModelArgument();
        Add(_output);
        Add(_channel);
        _study.AddTo(this, withData: false);
    }

    public override void Execute(Invocation run)
    {
        OutputFile? output = run.Output(_output, [run.Get(_model), .. _study.Inputs(run)]);
        var whole = FittedPipeline.Load(run.ML, run.Get(_model));
        FittedPipeline pipeline =
            whole.Channels.FirstOrDefault(channel => channel.Name == run.Get(_channel))
            ?? throw new UsageException(
                whole.Several is null
                    ? "--channel is for a model of several outputs."
                    : $"--channel must name one of the outputs: {string.Join(", ", whole.Channels.Select(channel => channel.Name))}."
            );
        ITransformer model = pipeline.Chain(pipeline.Curves);
        string title = Path.GetFileName(run.Get(_model));
        string page = _study.Run(run, pipeline, options => CurveExplorer.ToHtml(model, options, title, pipeline.View));
        pipeline.SayAutomaticLimits(run);
        run.WritePage(output, () => page);
    }
}
