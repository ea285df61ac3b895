using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Finds curves that are far from what the other curves predict for their features.</summary>
internal sealed class CurveTest
{
    // A gain and an offset fit any fewer values.
    private const int FewestToExplain = 4;

    // A gain and an offset, or one value, explain an error if they leave less than this share of its square.
    private const double UnexplainedShare = 0.2;

    // Of a usual curve's distance from the median curve. A smaller error is not gross, however clean the rest are.
    private const double LeastError = 0.4;

    // Where most curves are the same, errors up to this share of their size are the model's own.
    private const double Rounding = 1e-3;

    // A curve that varies less than this share of what the flattest tenth do is dead, and needs no gap.
    private const double DeadShare = 0.05;

    // The model has skill if its usual error is under this share of a constant's.
    private const double SkilledShare = 0.7;

    // The rows that give scales good enough for a screen.
    private const int TunedGridRows = 120;
    private const int TunedIrregularRows = 350;

    // A response can be switched on or off, so a curve counts as at most this many times off, or this where a usual curve is dead.
    private const double MostDeparture = 1e4;
    private const double MostDepartureIfDead = 100;

    // A curve has the predicted shape if the two are correlated by more than this.
    private const double SameShape = 0.7;

    // A peak in the features has shoulders: some of so many next largest errors lie beside it.
    private const int Shoulders = 4;

    // Enough suspects to look among for the one that a curve was swapped with.
    private const int MostPartners = 20;

    private readonly TrainingData _data;
    private readonly FitContext _context;
    private readonly Sketcher _sketcher;
    private readonly Shortlist _shortlist;
    private readonly Workspace _workspace;
    private readonly ScreeningModel _model;
    private readonly double _leastError;
    private readonly double _deadVariation;
    private readonly double _usualSize;
    private readonly Sketch[] _flat;

    public CurveTest(TrainingData data, CurveSet reference, Sketcher sketcher, FitContext context)
    {
        _data = data;
        _context = context;
        _sketcher = sketcher;
        _shortlist = new Shortlist(data);
        _workspace = new Workspace(context.Workers);

        Sketch[] sketches = [.. reference.Select(sketcher.Of)];
        double[] medians = Medians(sketches);
        double[] usual = sketcher.IsOnGrid ? medians : MatrixArithmetic.Repeat(medians[0], Sketcher.MostOwnPoints);
        _leastError = Math.Max(Rounding, LeastError * sketches.Select(sketch => Error(sketch, usual)).Median());
        _deadVariation = DeadShare * sketches.Select(Variation).Where(double.IsFinite).Quantile(GapRule.MostBadShare);
        _usualSize = sketches.Select(sketch => Size(sketcher.Undo(sketch.Values))).Where(double.IsFinite).Median();
        _flat = Array.FindAll(sketches, sketch => Variation(sketch) < _deadVariation);

        Sketch[] filled = Array.ConvertAll(sketches, sketch => Filled(sketch, usual));
        int tunedRows = sketcher.IsOnGrid ? TunedGridRows : TunedIrregularRows;
        var tuner = new ScreeningTuner(Leading(filled, tunedRows), sketcher.Domain, context.Workers, _leastError);
        tuner.Tune(context);
        Sketch[] known = Leading(filled, sketcher.ModelRows);
        _model = new ScreeningModel(known, tuner.Kernel.ToKernel(), tuner.Ridge.Value, context.Workers, _leastError);

        // In the labels' units, since on a logarithmic scale there is skill in predicting values that are next to nothing.
        double InLabelUnits(Sketch sketch, double[] predictions) =>
            Error(sketch with { Values = sketcher.Undo(sketch.Values) }, sketcher.Undo(predictions));

        double[] level = MatrixArithmetic.Repeat(medians.Median(), usual.Length);
        double usualError = sketches.Zip(_model.Predict(sketches, _workspace), InLabelUnits).Median();
        HasSkill = usualError < SkilledShare * sketches.Select(sketch => InLabelUnits(sketch, level)).Median();
    }

    public bool HasSkill { get; }

    public void Add(CurveSet block)
    {
        if (block.Count == 0)
            return;

        Sketch[] sketches = [.. block.Select(_sketcher.Of)];
        foreach ((Sketch sketch, double[] predictions) in sketches.Zip(_model.Predict(sketches, _workspace)))
            _shortlist.Offer(sketch.Curve, Error(sketch, predictions));
    }

    /// <param name="sample">The curves in memory.</param>
    /// <param name="spiked">By row, the spikes that were found since the curves were added.</param>
    /// <param name="areSmooth">Whether most curves are. If not, and their sizes span decades, a flat one has just missed a peak.</param>
    public List<Finding> Find(CurveSet sample, Dictionary<long, Finding> spiked, bool areSmooth)
    {
        (Curve Curve, double Error)[] entries = [.. _shortlist.Entries.OrderByDescending(entry => entry.Score)];
        double[] errors = Array.ConvertAll(entries, entry => entry.Error);
        double limit = GapRule.Curves.Limit(errors, _data.Count);
        double deadLimit = areSmooth || !_sketcher.IsLogarithmic ? Math.Min(limit, DeadLimit(errors)) : limit;
        double LimitFor(Curve curve) => IsDead(curve) && _context.Uses(Mechanism.DeadCurves) ? deadLimit : limit;

        Curve[] suspects = [.. entries.Where(entry => entry.Error > Math.Max(_leastError, LimitFor(entry.Curve))).Select(e => e.Curve)];
        if (suspects.Length == 0)
            return [];

        var support = new FeatureSupport(sample, suspects);
        HashSet<long> next = [.. entries.Take(Shoulders + suspects.Length).Select(entry => entry.Curve.Row)];
        List<Finding> found = [];
        foreach (Curve curve in suspects)
        {
            _workspace.Workers.ThrowIfCancelled();
            if (support.Chance(curve) < FeatureSupport.RegimeChance)
                continue;

            // At the border of a regime, it is curves like the suspect that lie beside it.
            Func<Curve, bool>[] witnesses = [other => next.Contains(other.Row), Resembles(curve)];
            double chance = witnesses.Length * witnesses.Min(isWitness => support.ChanceOfRun(curve, isWitness));
            double leeway = Math.Max(support.Leeway(curve), chance < FeatureSupport.DoubtChance ? 1 / chance : 1);
            Finding? finding = Diagnose(curve, spiked.GetValueOrDefault(curve.Row)?.Places, limit, leeway);
            if (finding is { MayBeReal: true } && IsSwapped(curve, suspects, limit) && _context.Uses(Mechanism.SwappedCurves))
                finding = new Finding(curve, null, MayBeReal: false);

            if (finding is not null)
                found.Add(finding);
        }

        return found;
    }

    /// <summary>The deviation of a curve's values; NaN if they are too few to tell.</summary>
    private static double Variation(Sketch sketch)
    {
        double[] measured = Array.FindAll(sketch.Values, double.IsFinite);
        return measured.Length < FewestToExplain ? double.NaN : measured.PopulationStandardDeviation();
    }

    private static double Size(double[] values) => values.Where(double.IsFinite).RootMeanSquare();

    private static double Error(Sketch sketch, double[] predictions)
    {
        double sum = 0;
        int count = 0;
        for (int i = 0; i < sketch.Values.Length; i++)
        {
            double error = sketch.Values[i] - predictions[i];
            if (!double.IsNaN(error))
            {
                sum += error * error;
                count++;
            }
        }

        return SpikeTest.Trust(sketch.Curve) * Math.Sqrt(sum / Math.Max(1, count));
    }

    /// <summary>As many of the first sketches as have that many rows between them.</summary>
    private static Sketch[] Leading(Sketch[] sketches, int rows)
    {
        int count = 0;
        for (; count < sketches.Length && rows > 0; count++)
            rows -= sketches[count].Inputs.Length;
        return sketches[..count];
    }

    /// <summary>A hole takes the usual value, plus the deviation from it at the last measured probe.</summary>
    private static Sketch Filled(Sketch sketch, double[] usual)
    {
        double[] values = [.. sketch.Values];
        int first = Array.FindIndex(values, double.IsFinite);
        double deviation = first < 0 ? 0 : values[first] - usual[first];
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
                values[i] = usual[i] + deviation;
            deviation = values[i] - usual[i];
        }

        return sketch with { Values = values };
    }

    /// <summary>The squared error that is left when the predictions get the best gain and offset.</summary>
    private static double LeftByGainAndOffset(double[] values, double[] predictions)
    {
        double correlation = Correlation.Pearson(values, predictions);
        return values.PopulationVariance() * values.Length * (double.IsNaN(correlation) ? 1 : 1 - correlation * correlation);
    }

    /// <summary>At each probe of a grid, or else the one median of all the values.</summary>
    private double[] Medians(Sketch[] sketches)
    {
        static double MedianOf(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty().Median();

        return _sketcher.IsOnGrid
            ? [.. sketches[0].Values.Select((_, probe) => MedianOf(sketches.Select(sketch => sketch.Values[probe])))]
            : [MedianOf(sketches.SelectMany(sketch => sketch.Values))];
    }

    /// <summary>A flat curve need only be among the worst, unless another is not: then to be flat is an ordinary state.</summary>
    private double DeadLimit(double[] errors)
    {
        double usualWorst = errors.OrderDescending().ElementAt(GapRule.MostBad(errors.Length, _data.Count));
        return _flat.All(sketch => Error(sketch, Predict(sketch)) > usualWorst) ? usualWorst : double.PositiveInfinity;
    }

    private bool IsDead(Curve curve) => Variation(_sketcher.Of(curve)) < _deadVariation;

    /// <summary>Whether this curve and another suspect each fit the other's features.</summary>
    private bool IsSwapped(Curve curve, Curve[] suspects, double limit)
    {
        double ErrorAt(Curve values, Curve features)
        {
            Sketch moved = _sketcher.Of(values with { Features = features.Features, Row = -1 });
            return Error(moved, Predict(moved));
        }

        bool Fits(Curve one, Curve other) => ErrorAt(one, other) < Math.Min(limit, ErrorAt(one, one) / GapRule.Curves.Least);

        return suspects.Take(MostPartners).Any(other => Fits(curve, other) && Fits(other, curve));
    }

    /// <summary>Tells the curves that are nearer to a suspect than to its prediction. Only on a grid can they be compared.</summary>
    private Func<Curve, bool> Resembles(Curve suspect)
    {
        Sketch own = _sketcher.Of(suspect);
        double[] predictions = [.. Predict(own).Select((prediction, i) => double.IsNaN(own.Values[i]) ? double.NaN : prediction)];
        return other => _sketcher.IsOnGrid && _sketcher.Of(other) is var sketch && Error(sketch, own.Values) < Error(sketch, predictions);
    }

    private double[] Predict(Sketch sketch) => _model.Predict([sketch], _workspace)[0];

    // An error in part of a curve is left alone, as a real peak, unless it is all in one value that has no close neighbours.
    private Finding? Diagnose(Curve curve, HashSet<int>? spikes, double limit, double leeway)
    {
        Sketch sketch = _sketcher.Of(curve);
        double[] all = Predict(sketch);
        bool IsMeasured(int i) => !double.IsNaN(sketch.Values[i]) && spikes?.Contains(sketch.Places[i]) != true;
        int[] measured = [.. Enumerable.Range(0, sketch.Values.Length).Where(IsMeasured)];
        double[] values = Array.ConvertAll(measured, i => sketch.Values[i]);
        double[] predictions = Array.ConvertAll(measured, i => all[i]);
        double[] squares = [.. values.Zip(predictions, (value, prediction) => (value - prediction) * (value - prediction))];
        double negligible = UnexplainedShare * squares.Sum();
        double clean = limit / GapRule.Curves.Least;
        int worst = TensorPrimitives.IndexOfMax<double>(squares);
        double rest = squares.Where((_, i) => i != worst).Sum();

        bool mayBeReal = MayBeReal(_sketcher.Undo(values), _sketcher.Undo(predictions), IsDead(curve), leeway);
        if (IsDead(curve))
            return new Finding(curve, null, mayBeReal);
        if (!_sketcher.IsOnGrid && squares.Length > 1 && rest < Math.Min(negligible, clean * clean * squares.Length))
            return new Finding(curve, [sketch.Places[measured[worst]], .. spikes ?? []], mayBeReal);

        bool isBroad = squares.Median() > clean * clean || values.Length < FewestToExplain;
        return isBroad || LeftByGainAndOffset(values, predictions) < negligible ? new Finding(curve, null, mayBeReal) : null;
    }

    /// <summary>Weighs how many times larger or smaller than predicted a curve is, in the labels' units, against its leeway.</summary>
    private bool MayBeReal(double[] values, double[] predictions, bool isDead, double leeway)
    {
        double error = TensorPrimitives.Distance<double>(values, predictions) / Math.Sqrt(values.Length);
        double most = isDead ? MostDepartureIfDead * Size(predictions) / _usualSize : MostDeparture;
        double departure = 1 + double.MinNumber(error / Math.Min(Size(values), Size(predictions)), most);

        // A wrong unit keeps the curve's shape, so a new shape gets the leeway twice.
        return departure < (Correlation.Pearson(values, predictions) > SameShape ? leeway : leeway * leeway);
    }
}
