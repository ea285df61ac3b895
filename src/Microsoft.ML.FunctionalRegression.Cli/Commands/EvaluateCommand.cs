using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class EvaluateCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly MetricsFlags _metrics = new();
    private readonly ReaderFlags _reader = new();

    public EvaluateCommand()
        : base("evaluate", "Compare a model's predictions with the measured curves of a file.")
    {
        _model = AddModelArgument();
        _metrics.AddTo(this);
        _reader.AddTo(this);
    }

    public override void Execute(Invocation run)
    {
        OutputFile? report = run.Output(_metrics.Report, [run.Get(_model), .. _reader.Inputs(run)]);
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        IDataView data = pipeline.Read(run, _reader);
        _reader.RequireValues(run, data);
        IDataView scored = pipeline.Transform(run.ML, data, pipeline.AtGridsOf(data));
        _metrics.Print(run, scored);
        MetricsFlags.WriteReport(
            run,
            report,
            scored,
            pipeline,
            $"{Path.GetFileName(run.Get(_model))} on {Path.GetFileName(_reader.Path(run))}"
        );
    }
}
