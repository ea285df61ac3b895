using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Sensitivity;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class SensitivityCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Option<string[]> _quantities = new("--quantities")
    {
        HelpName = "Q,Q",
        Description = "Write the indices of these quantities, such as peak,width,at(5), in place of the curve's.",
    };
    private readonly SumsFlag _sums = new();
    private readonly ResultFlags _results = new();
    private readonly StudyFlags _study = new();

    public SensitivityCommand()
        : base("sensitivity", "Find which features matter, and where along the curve: Sobol indices, as CSV.")
    {
        _model = AddModelArgument();
        Add(_quantities);
        Add(_sums.Option);
        _results.AddTo(this);
        _study.AddTo(this, withData: false);
    }

    public override void Execute(Invocation run)
    {
        (OutputFile? table, OutputFile? report) = _results.Open(run, [run.Get(_model), .. _study.Inputs(run)]);
        (FeatureSum[] sums, string[] quantities) = (_sums.Read(run), CommaList.Split(run.Get(_quantities)));
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        ITransformer model = pipeline.Whole;
        CurveSensitivity sensitivity = _study.Run(run, pipeline, shared =>
            run.ML.Regression.AnalyzeSensitivity(model, new SensitivityOptions(shared) { Sums = sums, Quantities = quantities })
        );
        foreach (string warning in sensitivity.Warnings)
            run.Terminal.Warn(warning);
        string[] channel = sensitivity.HasSeveral ? ["channel"] : [];
        IEnumerable<string[]> rows = quantities.Length > 0
            ? TableCsv.Cells(sensitivity.QuantityIndices)
            : sensitivity.Channels.SelectMany(own => Rows(own, pipeline));
        TableCsv.Write(run, table, rows.Prepend([.. channel, "feature", quantities.Length > 0 ? "quantity" : "t", "first", "total"]));
        string title = $"Sensitivity of {Path.GetFileName(run.Get(_model))}";
        run.WritePage(report, () => StudyReport.OfSensitivity(sensitivity, title, pipeline.View), sensitivity.Warnings);
    }

    // The whole curve comes first, so that the top of the table is its summary.
    private static IEnumerable<string[]> Rows(ChannelEffects output, FittedPipeline pipeline)
    {
        string[] channel = output.Channel.Name.Length > 0 ? [output.Channel.Name] : [];
        string[] Row(FeatureEffect effect, string point, double first, double total) =>
            [.. channel, effect.Feature.Name, point, TableCsv.Cell(first), TableCsv.Cell(total)];
        string[] points = output.Channel.IsScalar ? [] : TableCsv.Points(output.Channel, pipeline.TrainingSchema);
        return
        [
            .. output.Effects.Select(own => Row(own, "", own.First, own.Total)),
            .. output.Effects.SelectMany(own => points.Select((point, i) => Row(own, point, own.FirstAlong[i], own.TotalAlong[i]))),
        ];
    }
}
