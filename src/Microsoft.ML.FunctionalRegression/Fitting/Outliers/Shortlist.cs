namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>The curves with the largest scores: as many as can be bad, and as many again to compare them with.</summary>
internal sealed class Shortlist
{
    // In all the curves of a stream's list, so that its screen has a fixed size.
    private const int MostValues = 1_000_000;

    private readonly PriorityQueue<Curve, (double Score, ulong Fingerprint)> _queue = new();
    private readonly int _capacity;

    public Shortlist(TrainingData data)
    {
        double valuesPerCurve = data.Features.Dimension + data.Sample.Average(curve => curve.Values.Length + curve.Points.Length);
        double wanted = 2 * GapRule.MostBadShare * data.Count;
        double affordable = data.IsComplete ? wanted : MostValues / valuesPerCurve;
        _capacity = (int)Math.Min(wanted, affordable) + 2 * GapRule.TailScores;
    }

    public (Curve Curve, double Score)[] Entries => [.. _queue.UnorderedItems.Select(item => (item.Element, item.Priority.Score))];

    public void Offer(Curve curve, double score)
    {
        if (_queue.Count < _capacity)
            _queue.Enqueue(curve, (score, curve.Fingerprint));
        else
            _queue.EnqueueDequeue(curve, (score, curve.Fingerprint));
    }
}
