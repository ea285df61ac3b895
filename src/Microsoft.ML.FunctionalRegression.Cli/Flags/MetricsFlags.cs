using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>What evaluate and cv share: printing metrics, and writing the report.</summary>
internal sealed class MetricsFlags
{
    private readonly Option<bool> _json = new("--json") { Description = "Print the metrics as JSON." };

    public Option<string> Report { get; } =
        new("--report") { HelpName = "FILE.html", Description = "Write charts as one page that works offline." };

    public static void WriteReport(Invocation run, OutputFile? file, IDataView scored, FittedPipeline? model, string title) =>
        run.WritePage(
            file,
            () => model?.Several is { } several
                ? CurveReport.OfChannels(scored, several, title)
                : CurveReport.ToHtml(scored, model?.Curves.Model, title),
            model?.Channels.SelectMany(channel => channel.Curves.Model.Warnings)
        );

    public void AddTo(System.CommandLine.Command command)
    {
        command.Add(_json);
        command.Add(Report);
    }

    public void Print(Invocation run, IDataView scored)
    {
        if (scored.Schema.GetChannelNames() is not [_, ..] names)
        {
            CurveMetrics metrics = run.ML.Regression.EvaluateCurves(scored);
            run.Terminal.Print(run.Get(_json) ? Json.ToText(MetricsTable.ToJson(metrics)) : MetricsTable.ToText(metrics));
            return;
        }

        IReadOnlyDictionary<string, CurveMetrics> channels = run.ML.Regression.EvaluateChannels(scored);
        if (names.Except(channels.Keys).ToArray() is [_, ..] absent)
            run.Terminal.Warn($"The data has no measurement of {ColumnChecks.List(absent)}, so there are no metrics for that.");
        run.Terminal.Print(run.Get(_json) ? Json.ToText(MetricsTable.ToJson(channels)) : MetricsTable.ToText(channels));
    }
}
