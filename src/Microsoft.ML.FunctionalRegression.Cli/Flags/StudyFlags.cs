using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>What the commands that study a model share: the flags, and running the study under a progress bar.</summary>
internal sealed class StudyFlags
{
    private const string LearnOption = $"{nameof(InferenceOptions)}.{nameof(InferenceOptions.LearnDiscrepancy)}";

    private readonly Option<string> _ranges = new("--ranges")
    {
        HelpName = "FILE",
        Description = "CSV with feature,low,high, and optionally step,levels,scale. The default is what the training data show.",
    };
    private readonly Option<string> _trainingData = new("--training-data")
    {
        HelpName = "FILE",
        Description = "The file that the model was trained on, for its measured curves and its formulas.",
    };
    private readonly Option<int> _seed = new("--seed") { HelpName = "N", Description = "The same seed gives the same results." };

    public ReaderFlags Reader { get; } = new();

    public void AddTo(System.CommandLine.Command command, bool withData, bool withRanges = true)
    {
        if (withRanges)
            command.Add(_ranges);
        command.Add(_trainingData);
        command.Add(_seed);
        Reader.AddTo(command, withData);
    }

    public string?[] Inputs(Invocation run) => [run.Get(_ranges), .. Reader.For(run.Get(_trainingData) ?? "").Inputs(run)];

    /// <summary>Runs a study with the flags' options.</summary>
    public T Run<T>(Invocation run, FittedPipeline? pipeline, Func<StudyOptions, T> study)
    {
        FeatureRange[] ranges = run.Get(_ranges) is { } path ? RangesFile.Read(run.ML, path) : [];
        IDataView? training = run.Get(_trainingData) is { } file
            ? pipeline?.Read(run, Reader.For(file)) ?? throw new UsageException("--training-data needs a model.")
            : null;
        T Study(Action<string, double> progress) =>
            study(
                new StudyOptions
                {
                    Ranges = ranges,
                    TrainingData = training,
                    Seed = run.Get(_seed),
                    Progress = new Relay(progress),
                    Say = note => run.Terminal.Say(note.Replace(LearnOption, "--discrepancy learn", StringComparison.Ordinal)),
                    CancellationToken = run.Cancellation,
                }
            );

        const string LibraryName = $"{nameof(StudyOptions)}.{nameof(StudyOptions.TrainingData)}";
        try
        {
            return run.Terminal.WithProgress(Study, run.Cancellation);
        }
        catch (ArgumentException error) when (error.Message.Contains(LibraryName, StringComparison.Ordinal))
        {
            throw new UsageException(error.Message.Replace(LibraryName, _trainingData.Name, StringComparison.Ordinal));
        }
    }

    internal sealed class Relay(Action<string, double> progress) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => progress(value.Stage, value.Fraction);
    }
}
