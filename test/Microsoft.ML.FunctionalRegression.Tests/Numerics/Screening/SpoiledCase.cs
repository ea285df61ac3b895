namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>A clean case with one kind of gross error in the rows of <paramref name="Culprits"/>.</summary>
internal sealed record SpoiledCase(string Fault, string Description, GeneratedCurves Curves, int[] Culprits)
{
    // A prime number of them, so that consecutive seeds give every family every fault.
    public static readonly string[] Faults =
    [
        "spike of 20 ranges",
        "spike of one range",
        "scattered -999",
        "scattered 65535",
        "ends padded with -999",
        "ends padded with 65535",
        "failed runs beside a constant output",
        "feature of -999",
        "times 1000",
        "over 1000",
        "times 10",
        "times 10, in a twentieth",
        "times 3",
        "plus 273",
        "dead",
        "swapped",
        "reversed",
    ];

    public static SpoiledCase Draw(int seed, string fault = null, int? count = null)
    {
        fault ??= Faults[seed % Faults.Length];
        CleanCase clean = CleanCase.Draw(seed, count);
        Row[] rows = clean.Curves.Rows;
        var random = new Random(seed);
        int culpritCount = fault switch
        {
            "swapped" => 2,
            "times 10, in a twentieth" => Math.Max(2, rows.Length / 20),
            _ when fault.Split(' ')[0] is "scattered" or "ends" or "failed" => Math.Max(2, rows.Length / 5),
            _ => 1,
        };
        int[] culprits = [.. Enumerable.Range(0, rows.Length).OrderBy(_ => random.Next()).Take(culpritCount)];
        double[] all = [.. rows.SelectMany(row => row.Values).Where(double.IsFinite)];
        double range = all.Max() - all.Min();

        Row Spoil(Row row, int index)
        {
            int[] measured = [.. Enumerable.Range(0, row.Values.Length).Where(i => !double.IsNaN(row.Values[i]))];
            int place = measured[random.Next(measured.Length)];
            Row Each(Func<double, int, double> change) =>
                row with { Values = [.. row.Values.Select((value, i) => double.IsNaN(value) ? value : change(value, i))] };

            return fault switch
            {
                "spike of 20 ranges" => Each((value, i) => i == place ? value + 20 * range : value),
                "spike of one range" => Each((value, i) => i == place ? value + range : value),
                "scattered -999" => Each((value, i) => i == place ? -999 : value),
                "scattered 65535" => Each((value, i) => i == place ? 65535 : value),
                "ends padded with -999" => Each((value, i) => i >= place ? -999 : value),
                "ends padded with 65535" => Each((value, i) => i >= place ? 65535 : value),
                "failed runs beside a constant output" => Each((_, _) => -999),
                "feature of -999" => row with { Features = [-999, .. row.Features[1..]] },
                "times 1000" => Each((value, _) => 1000 * value),
                "over 1000" => Each((value, _) => value / 1000),
                "times 3" => Each((value, _) => 3 * value),
                "plus 273" => Each((value, _) => value + 273.15),
                "dead" => Each((_, _) => 0),
                "swapped" => rows[culprits.Sum() - index] with { Features = row.Features },
                "reversed" => row with { Values = [.. Enumerable.Reverse(row.Values)] },
                _ => Each((value, _) => 10 * value),
            };
        }

        GeneratedCurves curves = clean.Curves.Map((row, i) => culprits.Contains(i) ? Spoil(row, i) : row);
        if (fault == "failed runs beside a constant output")
            curves = curves.Map((row, _) => row with { Points = [0, .. row.Points[1..]], Values = [-999, .. row.Values[1..]] });
        return new SpoiledCase(fault, $"{fault} in {clean.Description}", curves, culprits);
    }
}
