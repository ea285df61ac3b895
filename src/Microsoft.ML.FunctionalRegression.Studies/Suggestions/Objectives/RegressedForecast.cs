using Microsoft.ML.FunctionalRegression.Search;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// Regresses a number that was read from each run's own measurements. A peak's place or width is a smooth function of the features long
/// before a few runs can teach the whole curve.
/// </summary>
internal sealed class RegressedForecast : Forecast
{
    // Fitting costs the cube of this.
    private const int MostRuns = 300;

    private readonly UnitScale _scale;
    private readonly ScalarProcess _process;
    private readonly OutcomeForecast? _exists;

    /// <param name="runs">Rows of the model's features, each with its number, or NaN if it has none. Some must have one.</param>
    /// <param name="scale">Takes rows to the unit cube.</param>
    /// <param name="cancellation">Ends the fit.</param>
    public RegressedForecast((double[] Row, double Value)[] runs, UnitScale scale, CancellationToken cancellation)
    {
        _scale = scale;
        var context = new FitContext(new FitSettings { Kind = CurveModelKind.Krfd, Cancellation = cancellation });

        // Of many runs, both extremes are kept, since one of them is what a campaign is after.
        (double[] Row, double Value)[] known = [.. runs.Where(run => double.IsFinite(run.Value)).OrderBy(run => run.Value)];
        if (known.Length < runs.Length)
            _exists = new([.. runs.Select(run => (run.Row, double.IsFinite(run.Value)))], scale, cancellation);
        const int Extreme = MostRuns / 4;
        if (known.Length > MostRuns)
            known = [.. known[..Extreme], .. Runs.Thin(known[Extreme..^Extreme], MostRuns - (2 * Extreme)), .. known[^Extreme..]];

        double[][] places = [.. known.Select(run => scale.Of(run.Row))];
        _process = new ScalarProcess(places, [.. known.Select(run => run.Value)], context);
        if (known[0].Value > 0 && known[^1].Value > known[0].Value)
        {
            double[] logarithms = [.. known.Select(run => Math.Log(run.Value))];
            var other = new ScalarProcess(places, logarithms, context);
            IsLogarithmic = other.Cost + logarithms.Sum() < _process.Cost;
            _process = IsLogarithmic ? other : _process;
        }
    }

    public override bool Learns => true;

    public override Belief[] At(double[][] rows)
    {
        Belief[] beliefs = _process.At(Array.ConvertAll(rows, _scale.Of));
        static Belief Doubted(Belief own, Belief exists) => own with { LogExists = Chances.LogBetween(exists, 0, double.PositiveInfinity) };
        return _exists is null ? beliefs : [.. beliefs.Zip(_exists.At(rows), Doubted)];
    }

    public override void Expect(double[] row) => _process.Add(_scale.Of(row), At([row])[0].Mean);

    public override void Forget() => _process.RemoveAdded();
}
