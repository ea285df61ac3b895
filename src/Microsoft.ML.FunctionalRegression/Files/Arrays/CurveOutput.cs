namespace Microsoft.ML.FunctionalRegression;

/// <summary>One output of some runs, held in arrays, for <c>LoadCurves</c>. NaN is "not measured".</summary>
public sealed class CurveOutput
{
    /// <summary>One number a run.</summary>
    /// <param name="name">The name of its label column.</param>
    /// <param name="values">A value for each run.</param>
    public CurveOutput(string name, double[] values)
        : this(name, Array.ConvertAll(values ?? throw new ArgumentNullException(nameof(values)), value => (double[])[value])) =>
            IsScalar = true;

    /// <summary>Curves on the points 0, 1, 2, …</summary>
    /// <param name="name">The name of its label column.</param>
    /// <param name="curves">A curve for each run. It is empty for a run that lacks this output.</param>
    public CurveOutput(string name, double[][] curves)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(curves);
        (Name, Curves) = (name, curves);
    }

    /// <summary>Curves on one grid.</summary>
    /// <param name="name">The name of its label column.</param>
    /// <param name="curves">A curve for each run. It is empty for a run that lacks this output.</param>
    /// <param name="points">The grid, one point after another. A point may have several numbers.</param>
    public CurveOutput(string name, double[][] curves, double[] points)
        : this(name, curves) => Grid = points ?? throw new ArgumentNullException(nameof(points));

    /// <summary>Curves that each have their own points.</summary>
    /// <param name="name">The name of its label column.</param>
    /// <param name="curves">A curve for each run. It is empty for a run that lacks this output.</param>
    /// <param name="points">Each curve's points, one after another. A point may have several numbers.</param>
    public CurveOutput(string name, double[][] curves, double[][] points)
        : this(name, curves) => OwnPoints = points ?? throw new ArgumentNullException(nameof(points));

    internal string Name { get; }

    internal bool IsScalar { get; }

    internal double[][] Curves { get; }

    internal double[]? Grid { get; }

    internal double[][]? OwnPoints { get; }
}
