namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>The hyperparameters of one search, and its moves among discrete choices.</summary>
internal sealed class ParameterSpace(KernelParameters[] kernels, Parameter[] others)
{
    // Past this many, per-dimension scales are too many to search while the kind is still being chosen.
    public const int ManyDimensions = 32;

    public Parameter[] All { get; } = [.. kernels.SelectMany(kernel => kernel.All).Concat(others)];

    /// <summary>Without the per-dimension scales of kernels that have many.</summary>
    public Parameter[] Coarse =>
        [.. All.Except(kernels.Where(kernel => kernel.PerDimension.Length > ManyDimensions).SelectMany(kernel => kernel.PerDimension))];

    public bool IsLearned => kernels.Any(kernel => kernel.IsLearned) || others.Any(parameter => parameter.IsLearned);

    /// <returns>An action that brings every value and choice back to what it is now.</returns>
    public Action Remember()
    {
        double[] logs = [.. All.Select(parameter => parameter.Log)];
        (KernelKind, double[])[] choices = [.. kernels.Select(kernel => (kernel.Kind, kernel.Units))];
        return () =>
        {
            for (int i = 0; i < logs.Length; i++)
                All[i].Log = logs[i];
            for (int i = 0; i < choices.Length; i++)
                (kernels[i].Kind, kernels[i].Units) = choices[i];
        };
    }

    /// <summary>Searches from the present values after each choice, and keeps the best. A later choice must win by the margin.</summary>
    public double Choose<T>(IEnumerable<T> choices, Func<T, double> search, double margin = 0)
    {
        Action start = Remember(),
            best = start;
        double? least = null;
        foreach (T choice in choices)
        {
            start();
            double value = search(choice) + (least is null ? 0 : margin);
            if (least is null || value < least)
                (least, best) = (value, Remember());
        }

        best();
        return least ?? double.PositiveInfinity;
    }
}
