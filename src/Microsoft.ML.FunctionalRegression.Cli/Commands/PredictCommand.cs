using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class PredictCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where to write the CSV. The default is standard output.",
    };
    private readonly Option<string[]> _points = new("--points")
    {
        HelpName = "START:END:COUNT",
        Description = "Predict on an even grid. For a surface, give a range for each dimension, with commas between.",
    };
    private readonly Option<int?> _samples = new("--samples") { HelpName = "N", Description = "Add N curves drawn from each prediction." };
    private readonly ReaderFlags _reader = new();

    public PredictCommand()
        : base("predict", "Predict a curve and its band for each row of features, as CSV.")
    {
        _model = AddModelArgument();
        Add(_output);
        Add(_points);
        Add(_samples);
        _reader.AddTo(this);
    }

    public override void Execute(Invocation run)
    {
        if (run.Get(_samples) < 0)
            throw new UsageException("--samples must be zero or more.");
        OutputFile? output = run.Get(_output) == "-" ? null : run.Output(_output, [run.Get(_model), .. _reader.Inputs(run)]);
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        int dimension = pipeline.Curves.Model.PointDimension;
        double[]? points = run.Get(_points) is [_, ..] ranges ? PointRanges.Expand(CommaList.Split(ranges), dimension) : null;

        IDataView data = pipeline.Read(run, _reader);
        CurveTransformer curves = points is null ? pipeline.AtGridOf(data) : pipeline.Curves.At(points);
        if (run.Get(_samples) is { } count)
            curves = curves.WithSampleCount(count);
        var csv = new PredictionCsv(pipeline.Score(run.ML, data, curves), dimension);

        // A bar would be drawn among the rows if they went to the terminal too.
        if (output is null)
        {
            csv.Write(run.Terminal.Output, _ => run.Cancellation.ThrowIfCancellationRequested());
            return;
        }

        double total = data.GetRowCount() ?? 1;
        long Save(Action<string, double> progress)
        {
            output.Write(stream => csv.Write(stream, written =>
                {
                    run.Cancellation.ThrowIfCancellationRequested();
                    progress("Predicting", written / total);
                }));
            return csv.RowCount;
        }

        run.Terminal.Say($"Wrote {output.Name}: {run.Terminal.WithProgress(Save, run.Cancellation)} rows.");
    }
}
