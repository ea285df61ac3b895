namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>Numbers as somebody would have written them: 0.3, not 0.30000000000000004.</summary>
internal static class Decimals
{
    // Powers of ten are exact up to here, so one division gives the same double as parsing would.
    private const int MostPlaces = 22;

    /// <summary>The number with the fewest digits within the tolerance of the value.</summary>
    public static double Shortest(double value, double tolerance)
    {
        if (Math.Abs(value) <= tolerance)
            return 0;
        for (double places = -Math.Floor(Math.Log10(Math.Abs(value))); Math.Abs(places) <= MostPlaces; places++)
        {
            double power = Math.Pow(10, Math.Abs(places));
            double rounded = places < 0 ? Math.Round(value / power) * power : Math.Round(value * power) / power;
            if (Math.Abs(rounded - value) <= tolerance)
                return rounded;
        }

        return value;
    }
}
