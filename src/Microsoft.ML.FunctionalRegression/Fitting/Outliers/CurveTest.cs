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

    // A curve that varies less than this share of what the flattest tenth do is dead, and needs no gap.
    private const double DeadShare = 0.05;

    // A response can be switched off, so a dead curve counts as no more than this many times too small.
    private const double DeadDeparture = 100;

    // Where the features predict one of the smallest curves, under this share of the usual size, the response may be fading out.
    private const double FadedShare = 0.5;

    // The model has skill if its usual error is under this share of a constant's.
    private const double SkilledShare = 0.7;

    // The rows that give scales good enough for a screen.
    private const int TunedGridRows = 120;
    private const int TunedIrregularRows = 350;

    // A peak in the features has shoulders: some of so many next largest errors lie beside it.
    private const int Shoulders = 4;

    // Enough suspects to look among for the one that a curve was swapped with.
    private const int MostPartners = 20;

    private readonly TrainingData _data;
    private readonly Sketcher _sketcher;
    private readonly Shortlist _shortlist;
    private readonly Workspace _workspace;
    private readonly ScreeningModel _model;
    private readonly double _leastError;
    private readonly double _deadVariation;
    private readonly double _smallSize;
    private readonly Sketch[] _flat;

    public CurveTest(TrainingData data, CurveSet reference, Sketcher sketcher, FitContext context)
    {
        _data = data;
        _sketcher = sketcher;
        _shortlist = new Shortlist(data);
        _workspace = new Workspace(context.Workers);

        Sketch[] sketches = [.. reference.Select(sketcher.Of)];
        double[] medians = Medians(sketches);
        double[] usual = sketcher.IsOnGrid ? medians : MatrixArithmetic.Repeat(medians[0], Sketcher.MostOwnPoints);
        _leastError = LeastError * sketches.Select(sketch => Error(sketch, usual)).Median();
        _deadVariation = DeadShare * sketches.Select(Variation).Where(double.IsFinite).Quantile(GapRule.MostBadShare);
        double[] sizes = [.. sketches.Select(sketch => Size(sketch.Values)).Where(double.IsFinite)];
        _smallSize = Math.Min(sizes.Quantile(GapRule.MostBadShare), FadedShare * sizes.Median());
        _flat = Array.FindAll(sketches, sketch => Variation(sketch) < _deadVariation);

        Sketch[] filled = Array.ConvertAll(sketches, sketch => Filled(sketch, usual));
        int tunedRows = sketcher.IsOnGrid ? TunedGridRows : TunedIrregularRows;
        var tuner = new ScreeningTuner(Leading(filled, tunedRows), sketcher.Domain, context.Workers);
        tuner.Tune(context);
        _model = new ScreeningModel(Leading(filled, sketcher.ModelRows), tuner.Kernel.ToKernel(), tuner.Ridge.Value, context.Workers);

        double[] level = MatrixArithmetic.Repeat(medians.Median(), usual.Length);
        double usualError = sketches.Zip(_model.Predict(sketches, _workspace), Error).Median();
        HasSkill = usualError < SkilledShare * sketches.Select(sketch => Error(sketch, level)).Median();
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
    public List<Finding> Find(CurveSet sample, Dictionary<long, Finding> spiked)
    {
        (Curve Curve, double Error)[] entries = _shortlist.Entries;
        for (int i = 0; i < entries.Length; i++)
        {
            if (spiked.TryGetValue(entries[i].Curve.Row, out Finding? spikes))
            {
                Sketch sketch = SketchWithout(spikes.Curve, spikes.Places);
                entries[i].Error = Error(sketch, Predict(sketch));
            }
        }

        double[] errors = Array.ConvertAll(entries, entry => entry.Error);
        double limit = GapRule.Curves.Limit(errors, _data.Count);
        double deadLimit = Math.Min(limit, DeadLimit(errors));
        double spikeLimit = GapRule.Spikes.Limit(errors, _data.Count);
        double LimitFor(Curve curve) => IsDead(curve) ? deadLimit : limit;

        entries = [.. entries.OrderByDescending(entry => entry.Error)];
        Curve[] worst = Array.ConvertAll(entries, entry => entry.Curve);
        entries = Array.FindAll(entries, entry => entry.Error > _leastError && entry.Error > LimitFor(entry.Curve));
        if (entries.Length == 0)
            return [];

        Curve[] suspects = Array.ConvertAll(entries, entry => entry.Curve);
        var support = new FeatureSupport(sample, suspects);
        HashSet<long> next = [.. worst.Except(suspects).Take(Shoulders).Select(curve => curve.Row)];
        List<Finding> found = [];
        foreach ((Curve curve, double error) in entries)
        {
            _workspace.Workers.ThrowIfCancelled();
            if (support.Chance(curve) < FeatureSupport.RegimeChance)
                continue;

            Func<Curve, bool>[] witnesses = [other => next.Contains(other.Row), Resembles(curve)];
            double chance = witnesses.Min(isWitness => support.ChanceOfRun(curve, isWitness));
            double leeway =
                IsSwapped(curve, suspects, limit) ? 1
                : chance < FeatureSupport.DoubtChance ? double.PositiveInfinity
                : support.Leeway(curve);
            Finding? finding = Diagnose(curve, spiked.GetValueOrDefault(curve.Row)?.Places, limit, leeway);

            // One value's error has the heavy tail of a spike, and must pass a spike's gap.
            if (finding is not null && (finding.Places is null || error > spikeLimit))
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

    /// <summary>How many times larger or smaller than predicted the values are, or as far from it.</summary>
    private double Departure(double[] values, double[] predictions)
    {
        (values, predictions) = (Array.ConvertAll(values, _sketcher.Undo), Array.ConvertAll(predictions, _sketcher.Undo));
        double smaller = Math.Min(TensorPrimitives.Norm<double>(values), TensorPrimitives.Norm<double>(predictions));
        return 1 + TensorPrimitives.Distance<double>(values, predictions) / smaller;
    }

    /// <summary>Tells the curves that are nearer to a suspect than to its prediction. Only on a grid can they be compared.</summary>
    private Func<Curve, bool> Resembles(Curve suspect)
    {
        Sketch own = _sketcher.Of(suspect);
        double[] predictions = [.. Predict(own).Select((prediction, i) => double.IsNaN(own.Values[i]) ? double.NaN : prediction)];
        return other => _sketcher.IsOnGrid && _sketcher.Of(other) is var sketch && Error(sketch, own.Values) < Error(sketch, predictions);
    }

    private double Size(double[] values) => values.Where(double.IsFinite).Select(_sketcher.Undo).RootMeanSquare();

    private Sketch SketchWithout(Curve curve, HashSet<int>? spikes)
    {
        Sketch sketch = _sketcher.Of(curve);
        for (int i = 0; i < sketch.Values.Length; i++)
        {
            if (spikes?.Contains(sketch.Places[i]) == true)
                sketch.Values[i] = double.NaN;
        }

        return sketch;
    }

    private double[] Predict(Sketch sketch) => _model.Predict([sketch], _workspace)[0];

    // An error in part of a curve is left alone, as a real peak, unless it is all in one value that has no close neighbours.
    private Finding? Diagnose(Curve curve, HashSet<int>? spikes, double limit, double leeway)
    {
        Sketch sketch = SketchWithout(curve, spikes);
        double[] all = Predict(sketch);
        int[] measured = [.. Enumerable.Range(0, sketch.Values.Length).Where(i => !double.IsNaN(sketch.Values[i]))];
        double[] values = Array.ConvertAll(measured, i => sketch.Values[i]);
        double[] predictions = Array.ConvertAll(measured, i => all[i]);
        double[] squares = [.. values.Zip(predictions, (value, prediction) => (value - prediction) * (value - prediction))];
        double negligible = UnexplainedShare * squares.Sum();
        double clean = limit / GapRule.Curves.Least;
        int worst = TensorPrimitives.IndexOfMax<double>(squares);
        double rest = squares.Where((_, i) => i != worst).Sum();

        // A wrong unit keeps the curve's shape. A new shape is more likely real, and gets the leeway twice.
        double correlation = Correlation.Pearson(values, predictions);
        double unexplained = double.IsNaN(correlation) ? 1 : 1 - correlation * correlation;
        bool keepsShape = unexplained < UnexplainedShare && correlation > 0;
        double departure = IsDead(curve) ? Math.Min(DeadDeparture, Departure(values, predictions)) : Departure(values, predictions);
        bool fadesOut = Size(values) < Size(predictions) && Size(predictions) < _smallSize;
        bool mayBeReal = fadesOut || double.IsInfinity(leeway) || departure < (keepsShape ? leeway : leeway * leeway);
        if (IsDead(curve))
            return new Finding(curve, null, mayBeReal);
        if (!_sketcher.IsOnGrid && squares.Length > 1 && rest < Math.Min(negligible, clean * clean * squares.Length))
            return new Finding(curve, [sketch.Places[measured[worst]], .. spikes ?? []], mayBeReal);

        bool isBroad = squares.Median() > clean * clean || values.Length < FewestToExplain;
        bool isGainAndOffset = unexplained * values.PopulationVariance() * values.Length < negligible;
        return isBroad || isGainAndOffset ? new Finding(curve, null, mayBeReal) : null;
    }
}
