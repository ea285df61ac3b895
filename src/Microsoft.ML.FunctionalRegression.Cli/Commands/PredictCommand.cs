using System.CommandLine;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.FunctionalRegression.Studies.Quantities;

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
    private readonly Option<string[]> _quantities = new("--quantities")
    {
        HelpName = "Q,Q",
        Description = "As --summary, for any of peak, peakAt, trough, troughAt, area, width, at(t), slope(t), cross(level), halfLife.",
    };
    private readonly Option<string> _deviations = DeviationFlag.Create("For --fill-in.");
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
        Add(_deviations);
        Add(_summary);
        Add(_quantities);
        _reader.AddTo(this);
    }

    public override void Execute(Invocation run)
    {
        if (run.Get(_samples) < 0)
            throw new UsageException("--samples must be zero or more.");
        string[] quantities = CommaList.Split(run.Get(_quantities));
        bool isTable = run.Get(_summary) || quantities.Length > 0;
        if (quantities.Length == 0 && run.Parsed.GetResult(_quantities) is not null)
            throw new UsageException("--quantities must name at least one quantity.");
        if (new[] { run.Get(_samples) > 0, quantities.Length > 0, run.Get(_summary) }.Count(isAsked => isAsked) > 1)
            throw new UsageException("only one of --samples, --quantities and --summary can be used at a time.");
        if (run.Get(_novelty) && isTable)
            throw new UsageException("--summary and --quantities have no column for --novelty.");
        if (run.Get(_deviations) is not null && !run.Get(_fillIn))
            throw new UsageException("--sd weighs the measurements of --fill-in, and needs that flag.");
        OutputFile? output = run.Table(_output, [run.Get(_model), run.Get(_deviations), .. _reader.Inputs(run)]);
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        double[]?[] points = [.. pipeline.Channels.Select(channel => _points.Read(run, pipeline, channel))];

        IDataView data = pipeline.Read(run, _reader, run.Get(_deviations));
        Job[] jobs = [.. pipeline.Channels.Zip(points, (channel, wanted) => Prepare(run, channel, channel.Select(data), wanted))];
        NoveltyWarning.Give(run, pipeline.Channels[0], jobs[0].Data);
        if (run.Get(_fillIn))
            _reader.RequireValues(run, data);
        if (isTable)
        {
            // A quantity is of the whole curve, however little of it DATA holds.
            bool isWhole = quantities.Length > 0 || run.Get(_fillIn);
            double[]? PointsOf(Job job) => job.IsMoved || !(isWhole || job.Channel.IsScalar) ? [.. job.Curves.Model.Points] : null;
            ITransformer model = pipeline.At(channel => PointsOf(jobs.Single(job => job.Channel == channel)));
            QuantityCsv.Write(run, output, model, data, quantities, run.Get(_fillIn), Bars(run));
            return;
        }

        int widest = jobs.Max(job => job.Curves.Model.PointDimension);
        PredictionCsv[] tables =
        [
            .. jobs.Select(job => new PredictionCsv(Score(run, job), job.Channel, widest)),
        ];
        WriteCurves(run, output, tables, data.GetRowCount() ?? 1);
    }

    private Job Prepare(Invocation run, FittedPipeline channel, IDataView data, double[]? points)
    {
        // Such values would be taken to lie at the points that are asked for.
        if (run.Get(_fillIn) && points is not null && data.Has("Label") && !data.Has("Points") && data.Schema.SlotNames("Label") is null)
            throw new FormatException($"{_reader.Path(run)} does not name its points, so --fill-in cannot be used with --points.");
        CurveTransformer curves = points is null ? channel.AtGridOf(data) : channel.Curves.At(points);
        return new Job(channel, data, run.Get(_samples) is { } count ? curves.WithSampleCount(count) : curves, IsMoved: points is not null);
    }

    private string? Bars(Invocation run) => run.Get(_deviations) is null ? null : DeviationFlag.Column;

    private IDataView Score(Invocation run, Job job)
    {
        IDataView scored = job.Channel.Score(run.ML, job.Data, Predictor(run, job));
        return run.Get(_fillIn) && job.Data.Has("Label") && run.Get(_samples) is > 0 and int count
            ? FilledSamples.Append(scored, job.Curves, count, Bars(run))
            : scored;
    }

    private ITransformer Predictor(Invocation run, Job job)
    {
        CurveTransformer curves = job.Curves.WithNoveltyColumn(run.Get(_novelty) ? NoveltyWarning.Column : null);
        if (!run.Get(_fillIn) || !job.Data.Has("Label"))
            return curves;

        // The model itself comes first, for its novelty.
        TransformsCatalog catalog = run.ML.Transforms;
        ITransformer filling = run.Get(_deviations) is null ? catalog.FillInCurves(curves) : catalog.FillInCurvesWithErrorBars(curves);
        return new TransformerChain<ITransformer>(curves, filling);
    }

    private static void WriteCurves(Invocation run, OutputFile? output, PredictionCsv[] tables, double curveCount)
    {
        long Write(Stream stream, Action<string, double> progress)
        {
            foreach ((int index, PredictionCsv table) in tables.Index())
            {
                table.Write(stream, withHeader: index == 0, written =>
                {
                    run.Cancellation.ThrowIfCancellationRequested();
                    progress("Predicting", (index + (written / curveCount)) / tables.Length);
                });
            }

            return tables.Sum(table => table.RowCount);
        }

        // A bar would be drawn among the rows if they went to the terminal too.
        if (output is null)
        {
            Write(run.Terminal.Output, (_, _) => { });
            return;
        }

        long Save(Action<string, double> progress)
        {
            long count = 0;
            output.Write(stream => count = Write(stream, progress));
            return count;
        }

        run.Terminal.Say($"Wrote {output.Name}: {run.Terminal.WithProgress(Save, run.Cancellation)} rows.");
    }

    /// <summary>One output, with its share of DATA, and its model at the points that are wanted.</summary>
    private sealed record Job(FittedPipeline Channel, IDataView Data, CurveTransformer Curves, bool IsMoved);
}
