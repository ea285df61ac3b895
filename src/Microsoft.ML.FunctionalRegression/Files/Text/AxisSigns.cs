namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>What tells a row or column of points from the measured ones beside it.</summary>
internal static class AxisSigns
{
    /// <summary>
    /// The weight of the evidence that a line holds points: 3 if it lies far from the others, 2 if it is more regular or rounder,
    /// -2 if it has the digits of a measurement among others like it, and else 0.
    /// </summary>
    public static int Weigh(string[] line, IReadOnlyCollection<string[]> others)
    {
        string[] beside = [.. others.SelectMany(cells => cells).Where(HeaderFinder.IsValue)];
        if (line.Length == 0 || beside.Length == 0)
            return 0;
        (double low, double high) = (beside.Min(HeaderFinder.Position), beside.Max(HeaderFinder.Position));
        bool IsFar(string cell) =>
            !WrittenNumber.IsNumber(cell) || Math.Abs((2 * HeaderFinder.Position(cell)) - low - high) > 3 * (high - low);
        static double Digits(string[] cells) => cells.Average(cell => cell.TrimEnd('0').Count(char.IsDigit));

        return line.Count(IsFar) * 2 >= line.Length ? 3
            : StandsOut(line, others) || Digits(line) < Digits(beside) - 1 ? 2
            : Digits(line) > 2 ? -2
            : 0;
    }

    /// <summary>Whether a line of numbers has an axis's regularity, and most of the lines beside it have not.</summary>
    public static bool StandsOut(string[] line, IEnumerable<string[]> others)
    {
        bool Only(Func<string[], bool> test) => test(line) && others.Count(test) * 2 < Math.Max(1, others.Count());
        return line.Length > 2 && (Only(HeaderFinder.Counts) || Only(IsEven) || (line.Length > 5 && Only(HeaderFinder.IsMonotonic)));
    }

    public static bool IsEven(string[] line)
    {
        double[] values = [.. line.Select(cell => WrittenNumber.Parse(cell)?.Value ?? double.NaN)];
        double step = (values[^1] - values[0]) / (values.Length - 1);
        return values.Select((value, i) => Math.Abs(value - values[0] - (i * step))).All(gap => gap < 1e-4 * Math.Abs(step));
    }
}
