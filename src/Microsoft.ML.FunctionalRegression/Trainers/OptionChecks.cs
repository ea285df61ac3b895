using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Trainers;

/// <summary>Range checks that name the option and return its value. An unset option passes.</summary>
internal static class OptionChecks
{
    public static double? Positive(double? value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is null or (> 0 and < double.PositiveInfinity) ? value : throw Error(name, value, "a finite number above 0");

    public static double? NotNegative(double? value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is null or (>= 0 and < double.PositiveInfinity) ? value : throw Error(name, value, "a finite number, 0 or more");

    public static double? Share(double? value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is null or (>= 0 and < 1) ? value : throw Error(name, value, "at least 0 and below 1");

    public static double Probability(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is > 0 and < 1 ? value : throw Error(name, value, "above 0 and below 1, such as 0.95");

    public static int? Between(int? value, int least, int most, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is null || (value >= least && value <= most)
            ? value
            : throw Error(name, value, most == int.MaxValue ? $"at least {least}" : $"from {least} to {most}");

    public static int? AtLeastOne(int? value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Between(value, 1, int.MaxValue, name);

    public static T Defined<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw Error(name, value, $"one of {string.Join(", ", Enum.GetNames<T>())}");

    public static string ColumnName(string value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        string.IsNullOrWhiteSpace(value) ? throw Error(name, $"'{value}'", "a column's name") : value;

    public static string? OptionalColumnName(string? value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is null ? null : ColumnName(value, name);

    public static KernelOptions? Kernel(KernelOptions? value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value?.Kind is { } kind && Kernels.Kernel.TypeOf(kind) is null)
            Defined(kind, $"{name}.Kind");
        if (value?.InputMap is not null && !(name.Contains(".Parts[") && name.EndsWith(".InputKernel", StringComparison.Ordinal)))
            throw Error($"{name}.InputMap", "set", "unset (only the InputKernel of a member's part can have one)");
        if (value is { InputMap: not null, Bend: not null })
            throw Error($"{name}.Bend", "set", "unset for a kernel with an InputMap");
        foreach (double scale in value?.Scale ?? [])
            Positive(scale, $"{name}.Scale");
        foreach (double bend in value?.Bend ?? [])
        {
            if (!(Math.Abs(bend) <= Bend.Largest))
                throw Error($"{name}.Bend", bend, $"from {-Bend.Largest} to {Bend.Largest}");
        }

        bool isPeriodic = value?.Kind == KernelKind.Periodic;
        if (isPeriodic && !name.EndsWith(nameof(CurveHyperparameters.PointKernel), StringComparison.Ordinal))
            throw Error($"{name}.Kind", KernelKind.Periodic, "a kind for features (only a PointKernel can be periodic)");
        if (isPeriodic != Positive(value?.Period, $"{name}.Period").HasValue)
            throw Error($"{name}.Period", (object?)value?.Period ?? "unset", "set for a Periodic kernel, and for no other");
        if (isPeriodic && value?.Bend is not null)
            throw Error($"{name}.Bend", "set", "unset for a Periodic kernel");
        return value;
    }

    /// <summary>Returns a copy, so that later changes by the caller reach no model.</summary>
    public static double[]? PointList(IReadOnlyList<double>? value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value is null)
            return null;
        Between(value.Count, 1, Limits.PointsPerCurve * Limits.PointDimension, $"{name}.Count");
        double[] copy = [.. value];
        int bad = Array.FindIndex(copy, number => !double.IsFinite(number));
        return bad < 0 ? copy : throw Error($"{name}[{bad}]", copy[bad], "finite");
    }

    public static ArgumentOutOfRangeException Error(string name, object? value, string allowed) =>
        new(name, Invariant($"{name} must be {allowed}, but is {value}."));
}
