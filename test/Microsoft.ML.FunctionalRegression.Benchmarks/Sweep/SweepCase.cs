namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

internal enum Design
{
    Random,
    Factorial,
    OneAtATime,
    Clusters,
    RareCategory,
    ManyFeatures,
}

internal enum Noise
{
    None,
    Additive,
    Proportional,
}

internal enum Layout
{
    Grid,
    Holes,
    StopsEarly,
    Irregular,
}

/// <summary>The recipe of one generated data set. Only the first three features matter, and a rare category's fourth.</summary>
internal sealed record SweepCase(Family Family, Design Design, Noise Noise, Layout Layout, int Runs, int Features, int Points, int Seed)
{
    private const int Rounds = 6;

    // The yardstick's time grows with the cube of an irregular set's measurements.
    private const int MostIrregularRuns = 125;
    private const int IrregularMeasurements = 400;

    private static readonly Design[] Designs = Enum.GetValues<Design>();

    /// <summary>Each family meets each design twice with each kind of noise.</summary>
    public static int Count => Family.All.Length * Designs.Length * Rounds;

    /// <summary>Further runs, which are measured over the first third of the curve only.</summary>
    public int PartialRuns { get; init; }

    /// <summary>The standard deviation of additive noise. Unset, it is a share of the labels' that the seed picks.</summary>
    public double? NoiseSize { get; init; }

    /// <summary>The standard deviation of a shift of each curve along the axis, which no feature explains.</summary>
    public double Jitter { get; init; }

    /// <summary>Whether the grid's steps grow along it, and differ at random.</summary>
    public bool IsUneven { get; init; }

    public string Size => $"{Runs}{(PartialRuns > 0 ? $"+{PartialRuns}" : "")}x{Features}x{Points}";

    /// <summary>The seed draws the sizes and the layout, as well as the data.</summary>
    public static SweepCase Numbered(int number, int seed)
    {
        Draws draws = new Draws((ulong)seed).For(number);
        Family family = Family.All[number % Family.All.Length];
        Design design = Designs[number / Family.All.Length % Designs.Length];
        var noise = (Noise)(number / Family.All.Length / Designs.Length % Enum.GetValues<Noise>().Length);
        Layout layout = draws.For("layout").Pick(Layout.Grid, Layout.Grid, Layout.Grid, Layout.Holes, Layout.StopsEarly, Layout.Irregular);
        (int runs, int features) = SizeOf(design, draws.For("runs"), draws.For("features"));
        int points = draws.For("points").Pick(10, 20, 30, 30, 50, 50, 100, 129, 200, 500);
        if (layout == Layout.Irregular)
        {
            runs = Math.Min(runs, MostIrregularRuns);
            points = Math.Clamp(IrregularMeasurements / runs, 4, 15);
        }

        return new SweepCase(family, design, noise, layout, runs, features, points, 1000 * seed + number);
    }

    public override string ToString() => $"{Family.Name} {Design} {Noise} {Layout} {Size}";

    private static (int Runs, int Features) SizeOf(Design design, Draws runs, Draws features) =>
        design switch
        {
            Design.Random => (runs.Pick(10, 12, 15, 20, 25, 40, 60, 100, 150, 300), features.Pick(3, 3, 4, 6)),
            Design.Factorial => runs.Pick((27, 3), (27, 3), (64, 3), (81, 4), (125, 3), (16, 4)),
            Design.OneAtATime => (runs.Pick(13, 19, 25, 31), 3),
            Design.Clusters => (runs.Pick(32, 40, 60, 100), features.Pick(3, 4)),
            Design.RareCategory => (runs.Pick(30, 40, 60, 100), 4),
            _ => (runs.Pick(30, 50, 50, 80, 120), features.Pick(10, 20, 33, 50, 65, 100)),
        };
}
