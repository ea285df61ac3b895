using Microsoft.ML.FunctionalRegression.Trainers;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Channels;

/// <summary>Fits each output on shared folds, and couples their errors.</summary>
internal sealed class ChannelFitter(ChannelPlan[] plans, CurveTrainerOptions shared, IChannel log)
{
    // A fit this small leaves cores idle and takes little memory, so several run at once. Irregular curves cost the square of their values.
    private const int MostRunsSideBySide = 1000;
    private const int MostGridValuesSideBySide = 1_000_000;
    private const int MostIrregularValuesSideBySide = 4000;

    private readonly double[] _fractions = new double[plans.Length];

    public CurveChannel[] Fit(IDataView data)
    {
        PreparedFit[] fits = Array.ConvertAll(plans, plan => Naming(plan, () => plan.Trainer.Prepare(data, plan.IsScalar ? null : log)));
        bool sideBySide = shared.NumberOfThreads is null && HasFewRuns(data) && fits.All(IsSmall);
        var models = new CurveTransformer[fits.Length];
        var errors = new RunErrors[fits.Length][];
        HeldLog[] logs = [.. plans.Select((plan, index) => new HeldLog(plan.Name, (stage, fraction) => Report(index, stage, fraction)))];
        try
        {
            new Workers(sideBySide ? null : 1, shared.CancellationToken).For(fits.Length, double.MaxValue, index =>
            {
                FitSettings settings = fits[index].Settings with
                {
                    Log = logs[index],
                    SharesFolds = fits.Length > 1,
                    ReceiveErrors = received => errors[index] = [.. received],
                };
                models[index] = Naming(plans[index], (fits[index] with { Settings = settings }).Run);
            });
        }
        finally
        {
            Array.ForEach(logs, held => held.SendTo(log));
        }

        foreach (ChannelPlan plan in plans.Where((_, index) => plans.Length > 1 && errors[index].Length < CouplingFit.FewestRuns))
        {
            string reason =
                $"Fewer than {CouplingFit.FewestRuns} runs were held out, so its samples are independent of the other outputs'.";
            log.Warning(MessageSensitivity.Schema, MultiOutputTransformer.About(plan.Name, reason));
        }

        ErrorCoupling?[] couplings = CouplingFit.Fit(errors, Array.ConvertAll(models, model => model.Model.Predictor.Units.Points));
        return [.. plans.Select((plan, index) => plan.Finish(models[index], couplings[index]))];
    }

    private static bool HasFewRuns(IDataView data)
    {
        using DataViewRowCursor cursor = data.GetRowCursor([]);
        while (cursor.MoveNext())
        {
            if (cursor.Position >= MostRunsSideBySide)
                return false;
        }

        return true;
    }

    private static bool IsSmall(PreparedFit fit)
    {
        long values = 0;
        fit.Source.Read(row => values += row.Values.Length);
        bool isIrregular = fit.Source.Grid is null || fit.Settings.Kind == CurveModelKind.Krsfd || fit.Bars is not null;
        return values <= (isIrregular ? MostIrregularValuesSideBySide : MostGridValuesSideBySide);
    }

    /// <summary>Does one output's work, and says in an error which output is at fault.</summary>
    private static T Naming<T>(ChannelPlan plan, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (!error.Message.Contains($"'{plan.Name}'", StringComparison.Ordinal))
        {
            string message = MultiOutputTransformer.About(plan.Name, error.Message);
            if (error is InvalidOperationException)
                throw new InvalidOperationException(message);
            if (error is ArgumentException)
                throw new ArgumentOutOfRangeException(null, message);
            throw;
        }
    }

    private void Report(int index, string stage, double fraction)
    {
        lock (_fractions)
        {
            _fractions[index] = Math.Max(_fractions[index], fraction);
            shared.Progress?.Report(new FitProgress($"{plans[index].Name}: {stage}", _fractions.Average()));
        }
    }

    /// <summary>Keeps one output's messages, so that the log has them in the outputs' order.</summary>
    private sealed class HeldLog(string name, Action<string, double> progress) : IFitLog
    {
        private readonly List<(bool IsWarning, string Text)> _messages = [];

        public void Info(string message) => Add(isWarning: false, message);

        public void Warning(string message) => Add(isWarning: true, message);

        public void Progress(string stage, double fraction) => progress(stage, fraction);

        public void SendTo(IChannel channel)
        {
            var sink = new ChannelFitLog(channel, progress: null);
            foreach ((bool isWarning, string text) in _messages)
                (isWarning ? (Action<string>)sink.Warning : sink.Info)(text);
        }

        private void Add(bool isWarning, string message)
        {
            lock (_messages)
                _messages.Add((isWarning, MultiOutputTransformer.About(name, message)));
        }
    }
}
