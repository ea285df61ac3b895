using System.Runtime.InteropServices;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>Scratch matrices. The same calls come in the same order for every block of rows, so only the first block allocates.</summary>
internal sealed class Workspace(Workers workers)
{
    private readonly List<(Matrix Panels, Matrix Vector)> _slots = [];

    public Workers Workers => workers;

    /// <summary>How many matrices are in use. Setting it back frees those taken since.</summary>
    public int InUse { get; set; }

    /// <summary>A matrix with the rows and layout of another, and arbitrary contents.</summary>
    public Matrix Take(Matrix like, int columns) => like.IsVector ? TakeVector(columns) : Take(like.Rows, columns);

    public Matrix Take(int rows, int columns)
    {
        ref Matrix held = ref NextSlot().Panels;
        if (held.Rows < rows || held.Columns < columns)
            held = Matrix.Uninitialized(Math.Max(rows, held.Rows), Math.Max(columns, held.Columns));
        return held.Leading(rows, columns);
    }

    public Matrix TakeVector(int length)
    {
        ref Matrix held = ref NextSlot().Vector;
        if (held.Columns < length)
            held = Matrix.Vector(length);
        return held.Leading(1, length);
    }

    public Matrix Copy(Matrix source) => source.CopyTo(Take(source, source.Columns));

    private ref (Matrix Panels, Matrix Vector) NextSlot()
    {
        if (InUse == _slots.Count)
            _slots.Add(default);
        return ref CollectionsMarshal.AsSpan(_slots)[InUse++];
    }
}
