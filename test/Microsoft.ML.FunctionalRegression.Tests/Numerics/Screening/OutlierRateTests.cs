using System.Globalization;
using Microsoft.ML.FunctionalRegression.Search;
using Xunit.Abstractions;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>
/// The screen over many generated cases. For the manual's figures, OUTLIER_CASES sets how many, and OUTLIER_WITHOUT names a mechanism
/// to switch off.
/// </summary>
public class OutlierRateTests(ITestOutputHelper output)
{
    private const int FirstCleanSeed = 400_000;
    private const int FirstSpoiledSeed = 500_000;

    private static readonly int? Many = Environment.GetEnvironmentVariable("OUTLIER_CASES") is { } count
        ? int.Parse(count, CultureInfo.InvariantCulture)
        : null;

    private static readonly Ablation Without = Environment.GetEnvironmentVariable("OUTLIER_WITHOUT") is { } name
        ? new Ablation(Enum.Parse<Mechanism>(name))
        : null;

    [Fact]
    public void Clean_curves_lose_nothing()
    {
        (string Description, Screened Result)[] cases =
        [
            .. from seed in Enumerable.Range(FirstCleanSeed, Many ?? 144)
            let clean = CleanCase.Draw(seed)
            select (clean.Description, Screened.Of(clean.Curves, ablation: Without) with { Data = null }),
        ];
        string[] lost = [.. cases.Where(each => each.Result.Outliers.Length > 0).Select(each => each.Description)];
        int warned = cases.Count(each => each.Result.Warnings.Count > 0);
        output.WriteLine($"Of {cases.Length} cases, {warned} have a warning. These lose data:");
        Array.ForEach(lost, output.WriteLine);

        // A regime of one curve, in the midst of the others, is just like an error.
        Assert.True(lost.Length <= cases.Length / 300, string.Join('\n', lost));
    }

    [Fact]
    public void Gross_errors_are_found()
    {
        var cases = (
            from seed in Enumerable.Range(FirstSpoiledSeed, Many ?? 10 * SpoiledCase.Faults.Length)
            let spoiled = SpoiledCase.Draw(seed)
            let result = Screened.Of(spoiled.Curves, ablation: Without)
            let rows = result.Rows
            select new
            {
                spoiled.Fault,
                LeftOut = spoiled.Culprits.Average(row => rows.Contains(row) ? 1 : 0),
                Named = spoiled.Culprits.Average(row => result.Names(row) ? 1 : 0),
                LosesOthers = rows.Except(spoiled.Culprits).Any(),
            }
        ).ToArray();
        foreach (var fault in cases.GroupBy(each => each.Fault).OrderBy(fault => Array.IndexOf(SpoiledCase.Faults, fault.Key)))
            output.WriteLine($"{fault.Key}: {fault.Average(e => e.LeftOut):P0} left out, {fault.Average(e => e.Named):P0} named");
        output.WriteLine($"in all: {cases.Average(e => e.LeftOut):P1} left out, {cases.Average(e => e.Named):P1} named");
        output.WriteLine($"{cases.Count(each => each.LosesOthers)} of {cases.Length} cases lose part of a sound curve");

        Assert.InRange(cases.Where(each => each.Fault.Contains("999", StringComparison.Ordinal)).Average(each => each.LeftOut), 0.97, 1);
        Assert.InRange(cases.Average(each => each.LeftOut), 0.6, 1);
        Assert.InRange(cases.Count(each => each.LosesOthers), 0, cases.Length / 50);
    }

    [Fact]
    public void The_verdict_is_the_same_in_any_order_and_units()
    {
        foreach (int seed in Enumerable.Range(300_000, (Many / 10) ?? 34))
        {
            SpoiledCase spoiled = SpoiledCase.Draw(seed);
            GeneratedCurves curves = spoiled.Curves;

            // A code is known by its digits too, which no unit changes.
            bool hasCode = curves.Rows.Any(row => row.Values.Concat(row.Features).Contains(-999));
            GeneratedCurves changed = (curves with { Rows = [.. Enumerable.Reverse(curves.Rows)] }).Map(
                (row, _) =>
                    row with
                    {
                        Features = [.. row.Features.Select((x, j) => hasCode ? x : 7 + 250 * (j + 1) * x).Reverse()],
                        Values = [.. row.Values.Select(y => hasCode ? y : 3.7e-4 * y)],
                    }
            );
            IEnumerable<int> rows = Screened.Of(changed).Rows.Select(row => curves.Rows.Length - 1 - row).Order();
            Assert.True(Screened.Of(curves).Rows.SequenceEqual(rows), spoiled.Description);
        }
    }

    [Theory]
    [InlineData(7)]
    [InlineData(10)]
    public void One_more_curve_makes_little_difference_to_what_is_found(int count)
    {
        const int Cases = 54;
        int Found(int curves) =>
            Enumerable
                .Range(0, Cases)
                .Select(seed => SpoiledCase.Draw(seed, "times 1000", curves))
                .Count(spoiled => Screened.Of(spoiled.Curves).Names(spoiled.Culprits[0]));

        (int fewer, int more) = (Found(count), Found(count + 1));
        Assert.InRange(fewer, Math.Max(Cases / 2, 0.75 * more), Cases);
    }
}
