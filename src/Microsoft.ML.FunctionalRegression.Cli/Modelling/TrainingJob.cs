using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>The data, and the pipeline to fit to it or to part of it.</summary>
internal sealed class TrainingJob : IProgress<FitProgress>
{
    private readonly IEstimator<ITransformer> _pipeline;
    private Action<string, double>? _progress;

    public TrainingJob(MLContext ml, IDataView data, CurveTrainerOptions options, string? formula, ComponentTable? elements)
    {
        Data = data;
        Formula = formula;
        options.Progress = this;
        var steps = new EstimatorChain<ITransformer>();
        if (formula is not null && data.Has("Features"))
        {
            steps = steps
                .Append<ITransformer>(ml.Transforms.KernelMeanDescriptor("FormulaDescriptor", formula, elements))
                .Append<ITransformer>(ml.Transforms.Concatenate("Features", "Features", "FormulaDescriptor"));
        }
        else if (formula is not null)
        {
            steps = steps.Append<ITransformer>(ml.Transforms.KernelMeanDescriptor("Features", formula, elements));
        }

        IEstimator<ITransformer> trainer =
            options is MultiOutputTrainer.Options several
                ? ml.Regression.Trainers.MultiOutput(several)
                : Method.All.First(method => method.CreateOptions().GetType() == options.GetType())
                    .CreateTrainer(ml.Regression.Trainers, options);
        _pipeline = formula is null ? trainer : steps.Append(trainer);
    }

    public IDataView Data { get; }

    /// <summary>The name of the column of formulas, if there is one.</summary>
    public string? Formula { get; }

    public ITransformer Fit(IDataView rows, Action<string, double> progress)
    {
        _progress = progress;
        return _pipeline.Fit(rows);
    }

    void IProgress<FitProgress>.Report(FitProgress value) => _progress?.Invoke(value.Stage, value.Fraction);
}
