using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class InspectCommand : ToolCommand
{
    private const int FeaturesShown = 20;

    private readonly Argument<string> _model;

    public InspectCommand()
        : base("inspect", "Print a model's hyperparameters as a file that --options takes.") => _model = AddModelArgument();

    public override void Execute(Invocation run)
    {
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        run.Terminal.Print(OptionsFile.Describe(pipeline));
        foreach (FittedPipeline channel in pipeline.Channels)
            Explain(run, channel);
    }

    private static void Explain(Invocation run, FittedPipeline pipeline)
    {
        CurveModel model = pipeline.Curves.Model;
        IReadOnlyList<string> names = pipeline.Curves.FeatureNames;
        run.Terminal.Say(pipeline.Name is null ? $"Model: {pipeline.Summary}." : pipeline.About($"{pipeline.Summary}."));
        foreach (string sentence in model.Hyperparameters.Explain(names))
            run.Terminal.Say(sentence);
        pipeline.SayAutomaticLimits(run);
        run.Terminal.Say($"Noise variance: {model.NoiseVariance}");
        foreach (string column in pipeline.FormulaColumns)
            run.Terminal.Say($"Formulas come from the column '{column}'.");
        run.Terminal.Say(
            model.FeatureCount > FeaturesShown
                ? $"Feature relevance, the first {FeaturesShown} of {model.FeatureCount}:"
                : "Feature relevance:"
        );
        foreach ((int slot, double share) in model.FeatureRelevance.Index().OrderByDescending(feature => feature.Item).Take(FeaturesShown))
            run.Terminal.Say($"  {share,6:0.0%}  {FittedPipeline.FeatureName(names, slot)}");
        foreach (string warning in model.Warnings)
            run.Terminal.Warn(pipeline.About(warning));
    }
}
