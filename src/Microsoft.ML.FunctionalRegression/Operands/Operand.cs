namespace Microsoft.ML.FunctionalRegression.Operands;

/// <summary>A vector of doubles for each row of features, as a formula. Arithmetic on them records steps, and computes nothing.</summary>
internal sealed class Operand
{
    private Operand(Operation operation, int length, params Operand[] inputs)
    {
        Operation = operation;
        Length = length;
        Inputs = inputs;
    }

    public Operation Operation { get; }

    public int Length { get; }

    public Operand[] Inputs { get; }

    /// <summary>A constant's values; empty for any other operand.</summary>
    public double[] Values { get; private init; } = [];

    public static Operand Input(int length) => new(Operation.Input, length);

    public static Operand Concat(IReadOnlyList<Operand> pieces) =>
        pieces.Count == 1 ? pieces[0] : new Operand(Operation.Concat, pieces.Sum(piece => piece.Length), [.. pieces]);

    public static implicit operator Operand(double value) => new[] { value };

    public static implicit operator Operand(double[] values) => new(Operation.Constant, values.Length) { Values = values };

    public static Operand operator +(Operand a, Operand b) => a.IsAll(0, b) ? b : a.Combine(Operation.Add, b, neutral: 0);

    public static Operand operator -(Operand a, Operand b) => a.Combine(Operation.Sub, b, neutral: 0);

    public static Operand operator *(Operand a, Operand b) => a.IsAll(1, b) ? b : a.Combine(Operation.Mul, b, neutral: 1);

    public static Operand operator /(Operand a, Operand b) => a.Combine(Operation.Div, b, neutral: 1);

    public Operand Min(Operand other) => Combine(Operation.Min, other, neutral: double.PositiveInfinity);

    public Operand Max(Operand other) => Combine(Operation.Max, other, neutral: double.NegativeInfinity);

    public Operand Clamp(Operand low, Operand high) => Max(low).Min(high);

    public Operand Greater(Operand other) => Combine(Operation.Greater, other, neutral: null);

    public Operand Squared() => this * this;

    public Operand Abs() => new(Operation.Abs, Length, this);

    public Operand Exp() => new(Operation.Exp, Length, this);

    public Operand Log() => new(Operation.Log, Length, this);

    public Operand Sqrt() => new(Operation.Sqrt, Length, this);

    public Operand Truncate() => new(Operation.Truncate, Length, this);

    public Operand Sum() => new(Operation.Sum, 1, this);

    public Operand Least() => new(Operation.Least, 1, this);

    public Operand Gather(params int[] places) =>
        places.SequenceEqual(Enumerable.Range(0, Length))
            ? this
            : GatherAt(Array.ConvertAll(places, place => (double)place));

    /// <summary>The entries at places that differ from row to row. They must be whole numbers within the vector.</summary>
    public Operand GatherAt(Operand places) => new(Operation.Gather, places.Length, this, places);

    public Operand Dot(Matrix rows) => Against(Operation.Dot, rows);

    public Operand SquaredDistances(Matrix rows) => Against(Operation.SquaredDistances, rows);

    public Operand AbsoluteDistances(Matrix rows) => Against(Operation.AbsoluteDistances, rows);

    /// <summary>One weighted sum of a few entries for each list: the product with a sparse matrix.</summary>
    public Operand WeightedSums(IReadOnlyList<IReadOnlyList<(int Place, double Weight)>> lists)
    {
        Operand sums = new double[lists.Count];
        int longest = lists.Max(list => list.Count);
        for (int k = 0; k < longest; k++)
        {
            (int Place, double Weight)[] picks = [.. lists.Select(list => list.ElementAtOrDefault(k))];
            sums += Gather(Array.ConvertAll(picks, pick => pick.Place)) * Array.ConvertAll(picks, pick => pick.Weight);
        }

        return sums;
    }

    private Operand Against(Operation operation, Matrix rows) =>
        rows.Columns == Length
            ? new Operand(operation, rows.Rows, this, rows.ToRowMajor())
            : throw new ArgumentException($"Rows of {rows.Columns} values do not fit a vector of {Length}.", nameof(rows));

    private Operand Combine(Operation operation, Operand other, double? neutral)
    {
        if (Length != other.Length && Length != 1 && other.Length != 1)
            throw new ArgumentException($"Vectors of {Length} and {other.Length} values do not fit each other.", nameof(other));
        return neutral is double value && other.IsAll(value, this)
            ? this
            : new Operand(operation, Math.Max(Length, other.Length), this, other);
    }

    // A constant that is longer than its partner widens it, and so is never without effect.
    private bool IsAll(double value, Operand partner) =>
        Operation == Operation.Constant && Length <= partner.Length && Array.TrueForAll(Values, own => own == value);
}
