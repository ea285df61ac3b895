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
    private readonly Option<string> _deviation = DeviationFlag.Create("Without it, the noise is estimated.");
    private readonly Option<string[]> _shared = new("--shared")
    {
        HelpName = "a,b",
        Description = "Features that have one value in each group, or in the whole file.",
    };
    private readonly Option<string> _group = new("--group") { HelpName = "COLUMN", Description = "The column that names those groups." };
    private readonly Option<string> _discrepancy = new("--discrepancy")
    {
        HelpName = "learn|none",
        Description = "Whether to allow for a smooth error of the model itself. The default is learn, given --sd or --shared.",
    };
    private readonly ResultFlags _results = new();
    private readonly StudyFlags _study = new();

    public InferCommand()
        : base("infer", "Infer the features that DATA lacks from its measured curves, with 95% intervals, as CSV.")
    {
        _model = AddModelArgument();
        _results.AddTo(this);
        Add(_draws);
        Add(_deviation);
        Add(_shared);
        Add(_group);
        Add(_discrepancy);
        _study.AddTo(this, withData: true);
    }

    public override void Execute(Invocation run)
    {
        string?[] inputs = [run.Get(_model), run.Get(_deviation), .. _study.Reader.Inputs(run), .. _study.Inputs(run)];
        (OutputFile? table, OutputFile? report) = _results.Open(run, inputs);
        OutputFile? draws = run.CsvFile(_draws, inputs);
        string[] shared = CommaList.Split(run.Get(_shared));
        if (run.Get(_group) is not null && shared.Length == 0)
            throw new UsageException("--group needs --shared, which names the features that each group shares.");
        bool? learns = run.Get(_discrepancy)?.ToLowerInvariant() switch
        {
            null => null,
            "learn" => true,
            "none" => false,
            var other => throw new UsageException($"--discrepancy must be learn or none, not '{other}'."),
        };

        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        CurveFileOptions reading = pipeline.ForMeasurements();
        (reading.TextColumns, reading.GroupColumn) = (pipeline.FormulaColumns, run.Get(_group));
        reading.StandardDeviations = run.Get(_deviation);
        IDataView data = _study.Reader.Load(run, reading);
        _study.Reader.RequireValues(run, data);

        ITransformer model = pipeline.Whole;
        InferenceOptions Options(StudyOptions common) =>
            new(common)
            {
                StandardDeviationColumnName = reading.StandardDeviations is null ? null : DeviationFlag.Column,
                SharedFeatures = shared,
                GroupColumnName = reading.GroupColumn is null ? null : "Group",
                LearnDiscrepancy = learns,
            };
        CurveInference inference = _study.Run(run, pipeline, common => run.ML.Regression.InferFeatures(model, data, Options(common)));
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
