using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// The points at which a model keeps values along the curve: the training grid, or the centres. Between them values are
/// interpolated linearly, or by Shepard's local inverse-distance weights in several dimensions; beyond them they stay level.
/// </summary>
internal sealed class Nodes
{
    private readonly double[][] _places;
    private readonly int[][] _members;
    private readonly double[] _line;

    public Nodes(Matrix points)
    {
        Points = points;

        // Repeated nodes share one place, and are averaged there.
        double[][] rows = [.. Enumerable.Range(0, points.Rows).Select(points.Row)];
        _members =
        [
            .. Enumerable
                .Range(0, points.Rows)
                .GroupBy(i => rows[i], VectorComparer.Instance)
                .OrderBy(group => group.Key[0])
                .Select(group => group.ToArray()),
        ];
        _places = [.. _members.Select(members => rows[members[0]])];
        _line = [.. _places.Select(place => place[0])];
    }

    public Matrix Points { get; }

    public int Count => Points.Rows;

    public int Dimension => Points.Columns;

    public Stencil StencilAt(Matrix points)
    {
        var stencil = new Stencil(new (int, double)[points.Rows][], new double[points.Rows]);
        for (int i = 0; i < points.Rows; i++)
        {
            (int Place, double Weight)[] places =
                Dimension == 1
                    ? AlongLine(points[i, 0], out stencil.NearestDistances[i])
                    : Shepard(points.Row(i), out stencil.NearestDistances[i]);
            stencil.Neighbors[i] =
                _places.Length == Count
                    ? Array.ConvertAll(places, place => (_members[place.Place][0], place.Weight))
                    :
                    [
                        .. places.SelectMany(place =>
                            _members[place.Place].Select(node => (node, place.Weight / _members[place.Place].Length))
                        ),
                    ];
        }

        return stencil;
    }

    /// <summary>The median distance from a node to its nearest distinct neighbour; 1 if there is none.</summary>
    public double Spacing()
    {
        if (_places.Length == 1)
            return 1;
        double[] gaps =
            Dimension == 1
                ? [.. _line.Zip(_line.Skip(1), (low, high) => high - low)]
                :
                [
                    .. _places.Select(place =>
                        _places.Where(other => other != place).Min(other => TensorPrimitives.Distance<double>(place, other))
                    ),
                ];
        return Math.Max(Statistics.Median(gaps), 1e-100);
    }

    private (int, double)[] AlongLine(double point, out double nearest)
    {
        int found = Array.BinarySearch(_line, point),
            above = ~found;
        if (found >= 0 || above == 0 || above == _line.Length)
        {
            int place = found >= 0 ? found : Math.Min(above, _line.Length - 1);
            nearest = Math.Abs(point - _line[place]);
            return [(place, 1)];
        }

        nearest = Math.Min(point - _line[above - 1], _line[above] - point);
        double share = (point - _line[above - 1]) / (_line[above] - _line[above - 1]);
        return [(above - 1, 1 - share), (above, share)];
    }

    private (int, double)[] Shepard(double[] point, out double nearest)
    {
        (double Distance, int Place)[] closest =
        [
            .. _places
                .Select((place, index) => (Distance: TensorPrimitives.Distance<double>(place, point), index))
                .Order()
                .Take(2 * Dimension + 3),
        ];
        double least = nearest = closest[0].Distance,
            radius = 1.000001 * closest[^1].Distance;
        if (least == 0)
            return [(closest[0].Place, 1)];

        // Weights fall to zero at the radius, so that the result is continuous where the set of neighbours changes.
        double[] weights = [.. closest.Select(near => Math.Pow((1 - near.Distance / radius) * least / near.Distance, 2))];
        double total = weights.Sum();
        return [.. closest.Select((near, i) => (near.Place, weights[i] / total))];
    }
}
