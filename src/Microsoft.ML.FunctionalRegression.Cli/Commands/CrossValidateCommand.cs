using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class CrossValidateCommand : ToolCommand
{
    private readonly Option<int> _folds = new("--folds")
    {
        HelpName = "N",
        Description = "The number of folds.",
        DefaultValueFactory = _ => 5,
    };
    private readonly MetricsFlags _metrics = new();
    private readonly TrainingFlags _training = new();

    public CrossValidateCommand()
        : base("cv", "Cross-validate: predict each curve with a model tuned and fitted without it, and pool the errors.")
    {
        Add(_folds);
        _metrics.AddTo(this);
        _training.AddTo(this);
    }

    public override void Execute(Invocation run)
    {
        int count = run.Get(_folds);
        if (count < 2)
            throw new UsageException("--folds must be at least 2.");
        OutputFile? report = run.Output(_metrics.Report, _training.Inputs(run));
        OpenSsl.Require();
        TrainingJob job = _training.Prepare(run);
        (int[] folds, string unit) = FoldRule.Assign(run.ML, job.Data, job.Formula, count);
        run.Terminal.Say($"Dealing {unit} into {count} folds in turn.");

        IDataView HeldOut(int fold, Action<string, double> progress)
        {
            string name = $"Fold {fold + 1} of {count}";
            ITransformer model = job.Fit(new RowSelection([job.Data], row => folds[row] != fold), (stage, fraction) =>
                progress($"{name}: {stage}", (fold + fraction) / count)
            );
            run.Terminal.Say($"{name}: fitted {new FittedPipeline(model, job.Data.Schema).Summary}.");
            return model.Transform(new RowSelection([job.Data], row => folds[row] == fold));
        }

        IDataView[] parts = run.Terminal.WithProgress(
            progress => Enumerable.Range(0, count).Select(fold => HeldOut(fold, progress)).ToArray(),
            run.Cancellation
        );
        var pooled = new RowSelection(parts, _ => true);
        _metrics.Print(run, pooled);
        MetricsFlags.WriteReport(run, report, pooled, null, $"{count}-fold cross-validation on {Path.GetFileName(_training.Path(run))}");
    }
}
