using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression;

namespace DensityOfStates;

/// <summary>A toy, not physics: each element of a compound adds a peak, and a heavier element's lies at a lower frequency.</summary>
internal static class GeneratedCompounds
{
    private static readonly string[] Metals = ["Li", "Na", "K", "Mg", "Ca", "Sr", "Ba", "Al", "Ga", "Ti", "Zn", "Zr"];
    private static readonly string[] Anions = ["N", "O", "F", "S", "Cl", "Se", "Br"];

    /// <summary>Writes a wide file into the folder, and returns its path.</summary>
    public static string Write(DirectoryInfo folder, string formulaColumn)
    {
        var random = new Random(1);
        int[] frequencies = [.. Enumerable.Range(0, 31).Select(step => 25 * step)];
        List<string> lines = [$"{formulaColumn},{string.Join(',', frequencies)}"];
        for (int row = 0; row < 200; row++)
        {
            random.Shuffle(Metals);
            (string Element, int Count)[] parts =
            [
                (Metals[0], random.Next(1, 3)),
                (Metals[1], random.Next(1, 3)),
                (Anions[random.Next(Anions.Length)], random.Next(2, 5)),
            ];
            double stiffness = 1.2 - (0.008 * parts.Average(part => AtomicNumber(part.Element)));
            double Density(int frequency) =>
                parts.Sum(part =>
                    part.Count * Math.Exp(-Math.Pow((frequency - (1000 * stiffness / Math.Sqrt(AtomicNumber(part.Element)))) / 70, 2))
                ) / parts.Sum(part => part.Count);

            string formula = string.Concat(parts.Select(part => part.Count == 1 ? part.Element : $"{part.Element}{part.Count}"));
            lines.Add($"{formula},{string.Join(',', frequencies.Select(frequency => Normal.Sample(random, Density(frequency), 0.01)))}");
        }

        string path = Path.Combine(folder.FullName, "compounds.csv");
        File.WriteAllLines(path, lines);
        return path;
    }

    private static double AtomicNumber(string element) => ComponentTable.Elements[element, "atomic_number"];
}
