using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>Takes a row to a few weighted sums of its inputs.</summary>
/// <param name="Weights">One row a sum.</param>
internal sealed record WeightedSums(Matrix Weights) : InputMap
{
    public const string Name = "sums";

    // A sum is told by its largest weights, down to this share of the very largest.
    private const double NotableShare = 0.2;
    private const int MostNamed = 8;

    public override int OutputCount => Weights.Rows;

    protected override string Kind => Name;

    protected override Matrix Table => Weights;

    public static WeightedSums From(Matrix table) => new(table);

    public override Matrix Apply(Matrix rows, Workspace workspace) =>
        Product.RowPairsInto<AddProducts>(workspace.Take(rows, OutputCount), rows, Weights, workspace.Workers);

    public override Operand Formula(Operand x) => x.Dot(Weights);

    /// <remarks>By the weights, one sum after another.</remarks>
    public override double[] Gradient(Matrix rows, Matrix byOutput) =>
        Product.TimesTransposed(byOutput.Transpose(), rows.Transpose(), Workers.Serial).ToRowMajor();

    public override string Explain(Func<int, string> featureName)
    {
        string Sum(double[] weights)
        {
            double largest = weights.MaxBy(Math.Abs) + double.Epsilon;
            int[] ranked = [.. Enumerable.Range(0, weights.Length).OrderByDescending(j => Math.Abs(weights[j]))];
            int[] named = [.. ranked.Take(MostNamed).TakeWhile(j => Math.Abs(weights[j] / largest) >= NotableShare)];
            IEnumerable<string> terms = named.Select(j => Invariant($"{weights[j] / largest:+ 0.00;- 0.00} {featureName(j)}"));
            return string.Join(' ', terms).TrimStart('+', ' ') + (named.Length < weights.Length ? ", and smaller terms" : "");
        }

        string sums = OutputCount == 1 ? "one weighted sum" : $"{OutputCount} weighted sums";
        string each = string.Join("; ", Weights.ToRows().Select(Sum));
        return $"The curves depend on {sums} of the features, each in standard deviations: {each}.";
    }
}
