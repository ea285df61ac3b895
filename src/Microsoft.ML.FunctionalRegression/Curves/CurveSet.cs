using System.Collections;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// Curves with their features and points in the model's units, and each group's curves side by side. Their labels are raw, in the user's
/// units, unless they are <see cref="ScaledCurves"/>.
/// </summary>
internal class CurveSet(Curve[] curves, Nodes? grid) : IReadOnlyList<Curve>
{
    /// <summary>The fractional parts of its multiples are spread evenly, however many are taken.</summary>
    public const double GoldenRatio = 0.6180339887498949;

    // A matrix is a struct of several words, so searches that run side by side could read half of one.
    private StrongBox<Matrix>? _features;

    public int Count => curves.Length;

    /// <summary>Null for irregular curves.</summary>
    public Nodes? Grid => grid;

    public Nodes RequiredGrid => grid ?? throw new InvalidOperationException("These curves have no shared grid.");

    public int FeatureCount => curves[0].Features.Length;

    public Matrix Features => SharedFeatures.Value;

    public double[] RootWeights => field ??= [.. curves.Select(curve => Math.Sqrt(curve.Weight))];

    public Interval[] Groups => field ??= Interval.RunsOf(Array.ConvertAll(curves, curve => curve.Group));

    public bool IsWeighted => curves.Any(curve => curve.Weight != 1);

    public bool HasHoles => curves.Any(curve => curve.HasHoles);

    public int ObservationCount =>
        curves.Sum(curve => curve.HasHoles ? curve.Values.Count(value => !double.IsNaN(value)) : curve.Values.Length);

    /// <summary>How many curves the group of a typical one has, in data of which these are a random sample.</summary>
    public double GroupSizeAmong(long total) => 1 + Groups.Sum(group => group.Length * (group.Length - 1.0)) / Count * total / Count;

    private StrongBox<Matrix> SharedFeatures =>
        _features ?? Interlocked.CompareExchange(ref _features, new(WriteFeatures(new Matrix(Count, FeatureCount))), null) ?? _features;

    public Curve this[int index] => curves[index];

    /// <summary>0 to total − 1, in an order whose every beginning is spread evenly over the whole.</summary>
    public static IEnumerable<int> EvenOrder(int total) => Enumerable.Range(0, total).OrderBy(index => index * GoldenRatio % 1);

    /// <summary>The values on the grid, with one row a curve.</summary>
    public Matrix ValuesByCurve() => Matrix.FromRows(Array.ConvertAll(curves, curve => curve.Values));

    /// <summary>Every measured point of irregular curves, one a row.</summary>
    public Matrix AllPoints()
    {
        int dimension = curves[0].Points.Length / curves[0].Values.Length;
        return Matrix.FromRows([.. curves.SelectMany(curve => curve.Points)], dimension);
    }

    /// <summary>The values on the grid, with one row a point and one column a curve.</summary>
    public Matrix ValuesByPoint(Workers workers, Matrix? reuse = null)
    {
        Matrix values = reuse ?? Matrix.Uninitialized(curves[0].Values.Length, Count);
        workers.For(values.StripCount, 10.0 * values.Rows * Count, strip =>
        {
            Span<double> entries = values.Strip(strip);
            entries.Clear();
            for (int i = 0; i < Count; i++)
                curves[i].Values.AsSpan(strip * Matrix.Block, values.RowsIn(strip)).CopyTo(entries[(i * Matrix.Block)..]);
        });
        return values;
    }

    public Matrix WriteFeatures(Matrix destination)
    {
        for (int i = 0; i < Count; i++)
            destination.SetRow(i, curves[i].Features);
        return destination;
    }

    public virtual CurveSet Subset(IEnumerable<int> indices) => Of([.. indices.Order().Select(index => curves[index])]);

    /// <summary>At most that many curves, spread evenly over the set.</summary>
    public virtual CurveSet EvenSubset(int count) => count >= Count ? this : Subset(EvenOrder(Count).Take(count));

    public virtual CurveSet Where(Func<Curve, bool> isWanted) => Of([.. curves.Where(isWanted)]);

    /// <summary>These curves, and then the others.</summary>
    public CurveSet Then(CurveSet others) => Of([.. curves, .. others]);

    /// <summary>Changes the curves, but not their features, whose matrix is shared.</summary>
    public virtual CurveSet Map(Func<Curve, Curve> change) => SharingFeatures(Of([.. curves.Select(change)]));

    /// <summary>The same, where the change takes their labels to a solver's scale.</summary>
    public ScaledCurves Scale(Func<Curve, Curve> change) => SharingFeatures(new ScaledCurves([.. curves.Select(change)], grid));

    public CurveSet WithFeatures(Func<double[], double[]> change) =>
        Of(Array.ConvertAll(curves, curve => curve with { Features = change(curve.Features) }));

    public IEnumerator<Curve> GetEnumerator() => curves.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Other curves at the same stage.</summary>
    protected virtual CurveSet Of(Curve[] others) => new(others, grid);

    private T SharingFeatures<T>(T same)
        where T : CurveSet
    {
        same._features = Count > 0 ? SharedFeatures : null;
        return same;
    }
}
