using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>Entry-by-entry work. Methods that return their matrix change it in place.</summary>
internal static class MatrixArithmetic
{
    private const int Block = Matrix.Block;

    public static Matrix Clear(this Matrix matrix)
    {
        for (int strip = 0; strip < matrix.StripCount; strip++)
            matrix.Strip(strip).Clear();
        return matrix;
    }

    public static Matrix Scale(this Matrix matrix, double factor)
    {
        for (int strip = 0; strip < matrix.StripCount; strip++)
            TensorPrimitives.Multiply(matrix.Strip(strip), factor, matrix.Strip(strip));
        return matrix;
    }

    /// <summary>Adds factor × other, which has at least this matrix's blocks.</summary>
    public static Matrix Add(this Matrix matrix, Matrix other, double factor = 1)
    {
        for (int strip = 0; strip < matrix.StripCount; strip++)
        {
            Span<double> entries = matrix.Strip(strip);
            TensorPrimitives.MultiplyAdd(other.Strip(strip)[..entries.Length], factor, entries, entries);
        }

        return matrix;
    }

    /// <summary>Becomes factor × itself + other, in one pass over large matrices.</summary>
    public static Matrix Combine(this Matrix matrix, double factor, Matrix other, Workers workers)
    {
        workers.For(matrix.StripCount, 4.0 * matrix.Rows * matrix.Columns, strip =>
            TensorPrimitives.MultiplyAdd(matrix.Strip(strip), factor, other.Strip(strip), matrix.Strip(strip))
        );
        return matrix;
    }

    public static Matrix MultiplyEntries(this Matrix matrix, Matrix other)
    {
        for (int strip = 0; strip < matrix.StripCount; strip++)
        {
            Span<double> entries = matrix.Strip(strip);
            TensorPrimitives.Multiply(entries, other.Strip(strip)[..entries.Length], entries);
        }

        return matrix;
    }

    public static Matrix AddToDiagonal(this Matrix matrix, double value)
    {
        for (int i = 0; i < matrix.Rows; i++)
            matrix[i, i] += value;
        return matrix;
    }

    public static Matrix ScaleColumns(this Matrix matrix, ReadOnlySpan<double> factors)
    {
        if (matrix.IsVector)
        {
            TensorPrimitives.Multiply(matrix.Values, factors, matrix.Values);
            return matrix;
        }

        for (int strip = 0; strip < matrix.StripCount; strip++)
        {
            Span<double> entries = matrix.Strip(strip);
            for (int column = 0; column < matrix.ColumnsIn(strip); column++)
                TensorPrimitives.Multiply(entries.Slice(column * Block, Block), factors[column], entries.Slice(column * Block, Block));
        }

        return matrix;
    }

    public static Matrix ScaleRows(this Matrix matrix, ReadOnlySpan<double> factors)
    {
        for (int strip = 0; strip < matrix.StripCount; strip++)
        {
            Span<double> entries = matrix.Strip(strip);
            ReadOnlySpan<double> lanes = factors.Slice(strip * Block, matrix.RowsIn(strip));
            for (int at = 0; at < entries.Length; at += Block)
                TensorPrimitives.Multiply(entries.Slice(at, lanes.Length), lanes, entries.Slice(at, lanes.Length));
        }

        return matrix;
    }

    /// <summary>Zeroes the padding, for a caller that sums whole blocks.</summary>
    public static Matrix ClearPadding(this Matrix matrix)
    {
        for (int strip = 0; strip < matrix.StripCount; strip++)
        {
            Span<double> entries = matrix.Strip(strip);
            entries[(matrix.ColumnsIn(strip) * Block)..].Clear();
            for (int at = 0, rows = matrix.RowsIn(strip); rows < Block && at < entries.Length; at += Block)
                entries[(at + rows)..(at + Block)].Clear();
        }

        return matrix;
    }

    /// <summary>Adds factor × left rightᵀ.</summary>
    public static Matrix AddOuter(this Matrix matrix, ReadOnlySpan<double> left, ReadOnlySpan<double> right, double factor = 1)
    {
        for (int strip = 0; strip < matrix.StripCount; strip++)
        {
            Span<double> entries = matrix.Strip(strip);
            ReadOnlySpan<double> lanes = left.Slice(strip * Block, matrix.RowsIn(strip));
            for (int column = 0; column < matrix.ColumnsIn(strip); column++)
            {
                Span<double> target = entries.Slice(column * Block, lanes.Length);
                TensorPrimitives.MultiplyAdd(lanes, factor * right[column], target, target);
            }
        }

        return matrix;
    }

    /// <summary>Each row's dot product with the same row of another matrix, summed in column order in every layout.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RowDots(this Matrix left, Matrix right, Span<double> destination)
    {
        int height = left.Height;
        for (int strip = 0; strip < left.StripCount; strip++)
        {
            ReadOnlySpan<double> a = left.Strip(strip),
                b = right.Strip(strip);
            Span<double> sums = destination.Slice(strip * Block, left.RowsIn(strip));
            sums.Clear();
            for (int at = 0; at < left.Columns * height; at += height)
            {
                int lane = 0;
                for (; lane <= sums.Length - Vector<double>.Count; lane += Vector<double>.Count)
                    (new Vector<double>(sums[lane..]) + new Vector<double>(a[(at + lane)..]) * new Vector<double>(b[(at + lane)..])).CopyTo(
                        sums[lane..]
                    );
                for (; lane < sums.Length; lane++)
                    sums[lane] += a[at + lane] * b[at + lane];
            }
        }
    }

    public static double[] RowDots(this Matrix left, Matrix right)
    {
        var dots = new double[left.Rows];
        left.RowDots(right, dots);
        return dots;
    }

    public static double Dot(this Matrix left, Matrix right) => TensorPrimitives.Sum<double>(left.RowDots(right));

    /// <summary>The sum of the products of all entries of two symmetric matrices that are stored as lower ones.</summary>
    public static double SymmetricDot(this Matrix left, Matrix right)
    {
        double sum = 0;
        left.ClearPadding();
        right.ClearPadding();
        for (int strip = 0; strip < left.StripCount; strip++)
            sum +=
                2 * TensorPrimitives.Dot<double>(left.Strip(strip), right.Strip(strip))
                - TensorPrimitives.Dot<double>(left.BlockAt(strip, strip), right.BlockAt(strip, strip));
        return sum;
    }

    /// <summary>The mean of the rows.</summary>
    public static double[] MeanRow(this Matrix matrix) => Product.CombineRows(matrix, Repeat(1.0 / matrix.Rows, matrix.Rows));

    /// <summary>Adds factor × values to every row.</summary>
    public static Matrix AddToRows(this Matrix matrix, ReadOnlySpan<double> values, double factor = 1) =>
        matrix.AddOuter(Repeat(1, matrix.Rows), values, factor);

    public static double[] Diagonal(this Matrix matrix) => [.. Enumerable.Range(0, matrix.Rows).Select(i => matrix[i, i])];

    public static double[] Repeat(double value, int count)
    {
        var values = new double[count];
        Array.Fill(values, value);
        return values;
    }
}
