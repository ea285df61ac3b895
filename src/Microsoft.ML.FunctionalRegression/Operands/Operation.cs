namespace Microsoft.ML.FunctionalRegression.Operands;

/// <summary>What a step of a graph does to one row's vectors. The JSON form uses these names, and so does ONNX for most.</summary>
internal enum Operation
{
    Input,
    Constant,

    // Entry by entry. A vector of one value is repeated, and Greater gives 1 or 0.
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Greater,
    Abs,
    Exp,
    Log,
    Sqrt,
    Truncate,

    // From a vector to one value.
    Sum,
    Least,

    // The entries at the places that another vector lists, and vectors laid end to end.
    Gather,
    Concat,

    // A vector against each row of a constant matrix.
    Dot,
    SquaredDistances,
    AbsoluteDistances,
}
