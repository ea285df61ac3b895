using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Studies;

// A coating that glows at 520 nm, as narrowly as possible. Hot, thick coatings crack, and the oven's time is limited.
var ml = new MLContext(seed: 1);
var laboratory = new Laboratory();
FeatureRange[] ranges =
[
    new("temperature", 150, 300) { Step = 5 },
    new("dopant", 0.001, 0.1) { IsLogarithmic = true },
    new("layers", 1, 6) { Step = 1 },
    new("minutes", 5, 40),
];
string[] constraints = ["minutes + 5*layers <= 55"];

// Every run is a row of one file. One that failed has an empty spectrum.
string notebook = Path.Combine(Directory.CreateTempSubdirectory().FullName, "runs.csv");
File.WriteAllLines(notebook, [$"id,{string.Join(',', ranges.Select(range => range.Feature))},{string.Join(',', Laboratory.Wavelengths)}"]);
List<double[]> made = [];
void Make(IDataView batch)
{
    foreach ((string id, double[] run) in batch.GetColumn<string>("Id").Zip(batch.GetColumn<double[]>("Features")))
    {
        made.Add(run);
        File.AppendAllLines(notebook, [$"{id},{string.Join(',', run)},{string.Join(',', laboratory.Measure(run))}"]);
    }
}

double[]? Best() => made.Where(run => !Laboratory.Cracks(run) && Math.Abs(Laboratory.Color(run) - 520) <= 2).MinBy(Laboratory.Width);

Make(ml.Regression.SuggestFirstRuns(new SuggestionOptions { Count = 12, Ranges = ranges, Constraints = constraints }));
for (int round = 1; round <= 4; round++)
{
    IDataView runs = ml.Data.LoadCurves(notebook);
    var options = new SuggestionOptions
    {
        Count = 4,
        Ranges = ranges,
        Constraints = constraints,
        Minimize = "width",
        Requirements = ["518 <= peakAt <= 522"],
        TrainingData = runs,
    };
    IDataView batch = ml.Regression.SuggestForQuantities(ml.Regression.Trainers.Krfd().Fit(runs), options);
    double chance = batch.GetColumn<double>("Chance").First();
    Make(batch);
    string best = Best() is { } run ? $"the narrowest so far is {Laboratory.Width(run):F1} nm" : "none has met it yet";
    Console.WriteLine($"Round {round}: the first run had a {chance:P0} chance of the right colour; {best}.");
}

double[] found = Best() ?? throw new InvalidOperationException("No run has the right colour.");
string recipe = string.Join(", ", ranges.Zip(found, (range, value) => $"{range.Feature} {value}"));
Console.WriteLine($"Best width {Laboratory.Width(found):F1}; {made.Count(Laboratory.Cracks)} of {made.Count} runs cracked; {recipe}");
Directory.Delete(Path.GetDirectoryName(notebook)!, recursive: true);

/// <summary>Stands in for baking a coating and measuring its emission.</summary>
internal sealed class Laboratory
{
    private readonly Random _random = new(1);

    public static double[] Wavelengths { get; } = [.. Enumerable.Range(0, 121).Select(step => 400 + (2.0 * step))];

    public static bool Cracks(double[] run) => run[0] + (20 * run[2]) > 350;

    public static double Color(double[] run) => 505 + (0.25 * (run[0] - 200)) + (22 * Math.Log10(run[1] / 0.01)) + (0.3 * run[3]);

    public static double Width(double[] run) =>
        24 + (0.12 * (300 - run[0])) + (12.0 / run[2]) + (0.02 * Math.Pow(run[3] - 25, 2)) + (60 * run[1]);

    /// <summary>A cell for each wavelength, which is empty if the coating cracked.</summary>
    public IEnumerable<string> Measure(double[] run) =>
        Wavelengths.Select(at =>
            Cracks(run) ? "" : $"{Normal.Sample(_random, Math.Pow(16, -Math.Pow((at - Color(run)) / Width(run), 2)), 0.005):F4}"
        );
}
