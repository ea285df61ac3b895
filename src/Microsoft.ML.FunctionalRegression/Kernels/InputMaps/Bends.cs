namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>Passes each input through a <see cref="Bend"/> of its own.</summary>
internal sealed record Bends(Bend[] Each) : InputMap
{
    public const string Name = "bends";

    // From here a bend changes the steepness across the range about twentyfold.
    private const double Notable = 3;
    private const int MostNamed = 5;

    public override int OutputCount => Each.Length;

    protected override string Kind => Name;

    protected override Matrix Table =>
        Matrix.FromRows(Array.ConvertAll(Each, bend => (double[])[bend.Low, bend.High, bend.Amount])).Transpose();

    public static Bends? From(Matrix table) =>
        table.Rows == 3 && table.Row(2).All(amount => Math.Abs(amount) <= Bend.Largest)
            ? new Bends(Array.ConvertAll(table.Transpose().ToRows(), bend => new Bend(bend[0], bend[1], bend[2])))
            : null;

    public override Matrix Apply(Matrix rows, Workspace workspace)
    {
        Matrix bent = workspace.Copy(rows);
        for (int j = 0; j < Each.Length; j++)
        {
            for (int row = 0; row < bent.Rows; row++)
                bent[row, j] = Each[j].Apply(bent[row, j]);
        }

        return bent;
    }

    // All dimensions at once. Each takes the logarithm's form, the series' or neither, by a factor of 1 or 0.
    public override Operand Formula(Operand x)
    {
        Operand All(Func<Bend, double> value) => Array.ConvertAll(Each, bend => value(bend));
        static bool HasRange(Bend bend) => bend.High > bend.Low;
        static bool IsCurved(Bend bend) => HasRange(bend) && Math.Abs(bend.Amount) >= Bend.Slight;

        Operand low = All(bend => bend.Low);
        Operand width = All(bend => HasRange(bend) ? bend.High - bend.Low : 1);
        Operand share = (x - low) / width;
        Operand inside = share.Clamp(0, 1);

        Operand growth = All(bend => IsCurved(bend) ? Math.Exp(bend.Amount) : 1);
        Operand amount = All(bend => IsCurved(bend) ? bend.Amount : 1);
        Operand stretch = 1 - inside + growth * inside;
        Operand curved = stretch.Log() / amount + (growth - 1) / amount / stretch * (share - inside);
        Operand slight = share + All(bend => HasRange(bend) ? bend.Amount / 2 : 0) * inside * (1 - inside);
        return low + width * (curved * All(bend => IsCurved(bend) ? 1 : 0) + slight * All(bend => IsCurved(bend) ? 0 : 1));
    }

    /// <remarks>By the amounts.</remarks>
    public override double[] Gradient(Matrix rows, Matrix byOutput)
    {
        var gradient = new double[Each.Length];
        for (int j = 0; j < Each.Length; j++)
        {
            for (int row = 0; row < rows.Rows; row++)
                gradient[j] += byOutput[row, j] * Each[j].Derivative(rows[row, j]);
        }

        return gradient;
    }

    public override string? Explain(Func<int, string> featureName)
    {
        string[] bent =
        [
            .. Enumerable
                .Range(0, Each.Length)
                .Where(j => Math.Abs(Each[j].Amount) >= Notable)
                .OrderByDescending(j => Math.Abs(Each[j].Amount))
                .Take(MostNamed)
                .Select(j => $"{featureName(j)} at its {(Each[j].Amount > 0 ? "low" : "high")} end"),
        ];
        return bent.Length > 0 ? $"Small changes count most, as on a logarithmic axis, for {string.Join(", ", bent)}." : null;
    }
}
