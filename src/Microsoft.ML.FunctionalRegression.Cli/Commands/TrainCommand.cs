using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class TrainCommand : ToolCommand
{
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "MODEL.zip",
        Description = "Where to save the model.",
        Required = true,
    };
    private readonly Option<string> _from = new("--from")
    {
        HelpName = "MODEL.zip",
        Description = "Start the search from this model's values, which is quicker when a few curves have been added.",
    };
    private readonly TrainingFlags _training = new();

    public TrainCommand()
        : base("train", "Fit a model to the curves of a file, and save it.")
    {
        Add(_output);
        Add(_from);
        _training.AddTo(this);
    }

    public override void Execute(Invocation run)
    {
        OutputFile output = run.Output(_output, _training.Inputs(run))!;
        OpenSsl.Require();
        FittedPipeline? start = run.Get(_from) is { } path ? FittedPipeline.Load(run.ML, path) : null;
        TrainingJob job = _training.Prepare(run, start);
        ITransformer model = run.Terminal.WithProgress(progress => job.Fit(job.Data, progress), run.Cancellation);
        output.Write(stream => run.ML.Model.Save(model, job.Data.Schema, stream));
        var pipeline = new FittedPipeline(model, job.Data.Schema);
        pipeline.SayAutomaticLimits(run);
        foreach (FittedPipeline channel in pipeline.Channels)
        {
            IDataView data = channel.Select(job.Data);
            if (data.Has(DeviationFlag.Column) && !data.Has("Points") && channel.Curves.Model.Kind == CurveModelKind.Krsfd)
                run.Terminal.Say(channel.About("The grid was fitted by krsfd, which can weigh each value by its error bar."));
        }

        foreach (FittedPipeline channel in pipeline.Several is null ? [] : pipeline.Channels)
            run.Terminal.Say(channel.About($"{channel.Summary}."));
        run.Terminal.Say($"Saved {output.Name}: {pipeline.Summary}.");
    }
}
