using System.CommandLine;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class PredictCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where to write the CSV. The default is standard output.",
    };
    private readonly PointRanges _points = new();
    private readonly Option<int?> _samples = new("--samples") { HelpName = "N", Description = "Add N curves drawn from each prediction." };
    private readonly Option<bool> _novelty = new("--novelty")
    {
        Description = "Add how unlike the training rows each row is. Above 1 it is beyond them all.",
    };
    private readonly Option<bool> _fillIn = new("--fill-in") { Description = "Also follow each curve's own measurements in DATA." };
    private readonly Option<bool> _summary = new("--summary")
    {
        Description = "Write each curve's peak, the peak's position and the area, with intervals, in place of the curve.",
    };
    private readonly ReaderFlags _reader = new();

    public PredictCommand()
        : base("predict", "Predict a curve and its band for each row of features, as CSV.")
    {
        _model = AddModelArgument();
        Add(_output);
        _points.AddTo(this);
        Add(_samples);
        Add(_novelty);
        Add(_fillIn);
        Add(_summary);
        _reader.AddTo(this);
    }

    public override void Execute(Invocation run)
    {
        if (run.Get(_samples) < 0)
            throw new UsageException("--samples must be zero or more.");
        if (new[] { run.Get(_samples) > 0, run.Get(_fillIn), run.Get(_summary) }.Count(isAsked => isAsked) > 1)
            throw new UsageException("only one of --samples, --fill-in and --summary can be used at a time.");
        if (run.Get(_novelty) && run.Get(_summary))
            throw new UsageException("--summary has no column for --novelty.");
        OutputFile? output = run.Table(_output, [run.Get(_model), .. _reader.Inputs(run)]);
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        double[]? points = _points.Read(run, pipeline);

        IDataView data = pipeline.Read(run, _reader);
        CurveTransformer curves = points is null ? pipeline.AtGridOf(data) : pipeline.Curves.At(points);
        if (run.Get(_samples) is { } count)
            curves = curves.WithSampleCount(count);
        NoveltyWarning.Give(run, pipeline, data);
        if (run.Get(_summary))
        {
            WriteSummary(run, output, pipeline.Chain(curves), data);
            return;
        }

        curves = curves.WithNoveltyColumn(run.Get(_novelty) ? NoveltyWarning.Column : null);
        ITransformer predictor = run.Get(_fillIn) ? FillingIn(run, curves, data, isMoved: points is not null) : curves;
        var csv = new PredictionCsv(pipeline.Score(run.ML, data, predictor), curves.Model.PointDimension);
        WriteCurves(run, output, csv, data.GetRowCount() ?? 1);
    }

    // The model itself comes first, for its novelty.
    private TransformerChain<ITransformer> FillingIn(Invocation run, CurveTransformer curves, IDataView data, bool isMoved)
    {
        _reader.RequireValues(run, data);

        // Such values would be taken to lie at the points that are asked for.
        if (isMoved && !data.Has("Points") && data.Schema.SlotNames("Label") is null)
            throw new FormatException($"{_reader.Path(run)} does not name its points, so --fill-in cannot be used with --points.");
        return new TransformerChain<ITransformer>(curves, run.ML.Transforms.FillInCurves(curves));
    }

    private static void WriteSummary(Invocation run, OutputFile? output, ITransformer model, IDataView data)
    {
        IDataView Summarize(Action<string, double> progress) =>
            run.ML.Regression.SummarizeCurves(
                model,
                data,
                new StudyOptions { Progress = new StudyFlags.Relay(progress), CancellationToken = run.Cancellation }
            );

        IEnumerable<string[]> rows = TableCsv.Cells(run.Terminal.WithProgress(Summarize, run.Cancellation));
        CurveAxis points = CurveAxis.OfPoints(data.Schema);
        rows = TableCsv.AsGiven(rows, quantity => quantity == "peakAt" ? points : null);
        TableCsv.Write(run, output, rows.Prepend(["id", "quantity", "estimate", "lower", "upper"]));
    }

    private static void WriteCurves(Invocation run, OutputFile? output, PredictionCsv csv, double total)
    {
        // A bar would be drawn among the rows if they went to the terminal too.
        if (output is null)
        {
            csv.Write(run.Terminal.Output, _ => run.Cancellation.ThrowIfCancellationRequested());
            return;
        }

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
