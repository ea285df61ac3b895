using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class InferCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Option<string> _draws = new("--draws")
    {
        HelpName = "FILE",
        Description = "Write each curve's posterior draws, as a file that predict reads.",
    };
    private readonly ResultFlags _results = new();
    private readonly StudyFlags _study = new();

    public InferCommand()
        : base("infer", "Infer the features that DATA lacks from its measured curves, with 95% intervals, as CSV.")
    {
        _model = AddModelArgument();
        _results.AddTo(this);
        Add(_draws);
        _study.AddTo(this, withData: true);
    }

    public override void Execute(Invocation run)
    {
        string?[] inputs = [run.Get(_model), .. _study.Reader.Inputs(run), .. _study.Inputs(run)];
        (OutputFile? table, OutputFile? report) = _results.Open(run, inputs);
        OutputFile? draws = run.CsvFile(_draws, inputs);
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        var reading = new CurveFileOptions { TextColumns = pipeline.FormulaColumns, TrainingSchema = pipeline.TrainingSchema };
        IDataView data = _study.Reader.Load(run, reading);
        _study.Reader.RequireValues(run, data);

        ITransformer model = pipeline.Chain(pipeline.Curves);
        CurveInference inference = _study.Run(run, pipeline, options => run.ML.Regression.InferFeatures(model, data, options));
        foreach (string warning in inference.Warnings)
            run.Terminal.Warn(warning);
        IEnumerable<string[]> rows = TableCsv.Cells(inference.Estimates).Select(CategoryAsEstimate);
        rows = TableCsv.AsGiven(rows, feature => CurveAxis.OfFeature(pipeline.TrainingSchema, feature));
        TableCsv.Write(run, table, rows.Prepend(["id", "feature", "estimate", "lower", "upper"]));
        if (draws is not null)
            TableCsv.Write(run, draws, TableCsv.Runs(inference.Draws, pipeline.TrainingSchema));
        string title = $"Features inferred from {Path.GetFileName(_study.Reader.Path(run))}";
        run.WritePage(report, () => StudyReport.OfInference(inference, title, pipeline.View), inference.Warnings);
    }

    private static string[] CategoryAsEstimate(string[] cells) =>
        cells is [var id, var feature, "", _, _, var category] ? [id, feature, category, "", ""] : cells[..^1];
}
