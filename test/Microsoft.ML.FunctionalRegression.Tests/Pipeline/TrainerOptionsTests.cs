using System.Reflection;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Tests.Pipeline;

public sealed class TrainerOptionsTests
{
    private static readonly IDataView Data = SampleCurves.OnGrid().View();

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Learned_hyperparameters_fit_the_same_model_again(CurveModelKind kind)
    {
        Type type = null;
        CurveTransformer tuned = kind.Trainer(options => type = options.GetType()).Fit(Data);
        var reused = (CurveTrainerOptions)Activator.CreateInstance(type, tuned.Model.Hyperparameters);

        foreach (PropertyInfo learned in typeof(CurveHyperparameters).GetProperties().Where(p => p.Name != nameof(reused.Outliers)))
            Assert.Equal(learned.GetValue(tuned.Model.Hyperparameters), type.GetProperty(learned.Name)?.GetValue(reused));
        CurveTransformer refitted = reused.Trainer().Fit(Data);
        Assert.DoesNotContain(refitted.Model.Warnings, warning => warning.Contains("ignores"));
        Assert.All(
            tuned
                .Transform(Data)
                .Curves("Score")
                .SelectMany(row => row)
                .Zip(refitted.Transform(Data).Curves("Score").SelectMany(row => row)),
            pair => Assert.Equal(pair.First, pair.Second, 1e-6)
        );
    }

    [Theory]
    [InlineData(CurveModelKind.Krfd, LabelScale.Linear)]
    [InlineData(CurveModelKind.Krfd, LabelScale.SquareRoot)]
    [InlineData(CurveModelKind.Krsfd, LabelScale.Linear)]
    public void The_scale_that_is_asked_for_wins_over_that_of_the_start(CurveModelKind kind, LabelScale scale)
    {
        IDataView data = SampleCurves.OnGrid(14).Select(curve => curve with { Label = [.. curve.Label.Select(Math.Exp)] }).View();
        PartHyperparameters part = new()
        {
            InputKernel = new(KernelKind.Matern52, 2),
            PointKernel = kind == CurveModelKind.Krsfd ? new(KernelKind.Matern52, 2) : null,
            Ridge = 0.01,
        };
        MemberHyperparameters[] logarithmic = [new() { Kind = MemberKind.Parts, Parts = [part], LabelScale = LabelScale.Log }];
        CurveHyperparameters start = kind.Trainer(options => options.Members = logarithmic).Fit(data).Model.Hyperparameters;

        CurveModel model = kind.Trainer(options => (options.StartFrom, options.LabelScale) = (start, scale)).Fit(data).Model;

        Assert.All(model.Hyperparameters.Members ?? [new()], member => Assert.Equal(scale, member.LabelScale));
        Assert.Equal(LabelScale.Log, Assert.Single(start.Members).LabelScale);
    }

    [Fact]
    public void Values_that_are_given_win_over_those_of_the_start()
    {
        CurveHyperparameters start = new KrfdTrainer.Options { Baseline = true }.Trainer().Fit(Data).Model.Hyperparameters;
        var options = new KrfdTrainer.Options
        {
            StartFrom = start,
            InputKernel = new(KernelKind.Laplacian),
            InputRidge = 0.3,
            Baseline = false,
        };

        CurveHyperparameters fitted = options.Trainer().Fit(Data).Model.Hyperparameters;

        Assert.Equal((KernelKind.Laplacian, 0.3, false), (fitted.InputKernel.Kind, fitted.InputRidge, fitted.Baseline));
    }

    [Fact]
    public void Changing_options_after_creating_the_trainer_changes_nothing()
    {
        double[] points = SampleCurves.Grid;
        var options = new FunctionalLinearTrainer.Options { Points = points, Ridge = 0.5 };
        CurveTrainer trainer = options.Trainer();
        (points[0], options.Ridge, options.ScoreColumnName) = (-9, 7, "Other");

        CurveTransformer model = trainer.Fit(Data);

        Assert.Equal(SampleCurves.Grid, model.Model.Points);
        Assert.Equal(0.5, model.Model.Hyperparameters.Ridge);
        Assert.NotNull(model.GetOutputSchema(Data.Schema).GetColumnOrNull("Score"));
    }

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Progress_and_warnings_reach_the_log_and_the_caller(CurveModelKind kind)
    {
        var ml = new MLContext();
        List<LoggingEventArgs> log = [];
        List<FitProgress> reports = [];
        ml.Log += (_, message) => log.Add(message);
        var random = new Random(1);
        Curve[] unlearnable =
        [
            .. SampleCurves.OnGrid().Select(curve => curve with { Label = [.. curve.Label.Select(_ => random.NextDouble())] }),
        ];

        CurveModel model = kind.Trainer(options => options.Progress = new Callback(reports.Add), ml).Fit(unlearnable.View()).Model;

        Assert.NotEmpty(reports);
        Assert.All(reports, report => Assert.InRange(report.Fraction, 0, 1));
        Assert.Contains(log, message => message.RawMessage.StartsWith(reports[0].Stage, StringComparison.Ordinal));
        Assert.Contains(model.Warnings, warning => warning.Contains("mean curve"));
        Assert.Equal(
            model.Warnings,
            log.Where(message => message.Kind == ChannelMessageKind.Warning).Select(message => message.RawMessage)
        );
    }

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Cancelling_ends_a_fit(CurveModelKind kind)
    {
        using var source = new CancellationTokenSource();
        CurveTrainer trainer = kind.Trainer(options =>
            (options.CancellationToken, options.Progress) = (source.Token, new Callback(_ => source.Cancel()))
        );

        Assert.ThrowsAny<OperationCanceledException>(() => trainer.Fit(Data));
    }

    private sealed class Callback(Action<FitProgress> report) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => report(value);
    }
}
