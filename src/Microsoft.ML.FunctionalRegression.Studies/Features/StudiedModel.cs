using Microsoft.ML.FunctionalRegression.Studies.Tables;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>A model as a function of the features that an experimenter sets, with the runs that it was trained on.</summary>
internal sealed class StudiedModel
{
    private readonly bool _throughChain;

    public StudiedModel(ITransformer model, StudyOptions options)
    {
        Chain = new ModelChain(model);
        Options = options;
        if (Chain.HasFeatureSteps && options.TrainingData is { } data)
        {
            _throughChain = true;
            Layout = InputLayout.Of(data, Chain.Inputs(data.Schema));
            TrainingRuns = [.. Layout.Read(data)];
        }
        else if (Chain.ChangesFeatures)
        {
            throw new ArgumentException(
                "The model's earlier steps change its inputs, as formulas and normalisers do, and it does not hold the inputs that it "
                    + "was trained on. Give those in StudyOptions.TrainingData."
            );
        }
        else
        {
            double[][] rows = Chain.Model.GetTrainingFeatures();
            Layout = InputLayout.Of(Chain.FeatureColumn, Chain.Transformer.FeatureNames, rows);
            TrainingRuns = [.. rows.Select(Layout.ToRun)];
        }

        TrainingRuns = [.. TrainingRuns.Where(run => run.All(double.IsFinite))];
        if (TrainingRuns.Length == 0)
            throw new ArgumentException("No training row has a value for every feature.");
    }

    public ModelChain Chain { get; }

    public CurveModel Model => Chain.Model;

    public StudyOptions Options { get; }

    public InputLayout Layout { get; }

    public IReadOnlyList<Feature> Features => Layout.Features;

    public double[][] TrainingRuns { get; }

    /// <summary>The model's own features for each run.</summary>
    public double[][] Encode(IReadOnlyList<double[]> runs) =>
        _throughChain ? [.. Chain.ReadFeatures(new MemoryView(runs.Count, Layout.InputColumns(runs)))] : [.. runs.Select(Layout.ToSlots)];

    /// <summary>The training ranges, with those of the options in their place.</summary>
    /// <param name="margin">The share of its width by which a training range is widened at each end.</param>
    public FeatureLimits[] Limits(double margin = 0) =>
        RangeRules.Apply(
            [.. Features.Select((feature, i) => FeatureLimits.Around(feature, [.. TrainingRuns.Select(run => run[i])], margin))],
            Options.Ranges
        );

    public double[][] Means(CurveModel model, IReadOnlyList<double[]> runs) =>
        Predictions.Map(model, Encode(runs), withVariance: false, (mean, _) => mean.ToArray(), Options.CancellationToken);
}
