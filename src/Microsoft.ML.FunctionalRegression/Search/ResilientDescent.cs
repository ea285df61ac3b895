namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>
/// Rprop, with the priors' bounds but not their pull. Each parameter has a step of its own, which grows while its gradient keeps its
/// sign. So the scales of a hundred features all move at once, where L-BFGS would attend to the few with the steepest gradients.
/// </summary>
internal static class ResilientDescent
{
    // In the parameters' logarithms. The two factors are Riedmiller and Braun's.
    private const double FirstStep = 0.3;
    private const double LongestStep = 1;
    private const double Growth = 1.2;
    private const double Retreat = 0.5;

    public static void Run(IEnumerable<Parameter> parameters, Func<double> objective, int steps, FitContext context)
    {
        Parameter[] free = [.. parameters.Where(parameter => parameter.IsLearned)];
        double[] lengths = MatrixArithmetic.Repeat(FirstStep, free.Length);
        var lastSigns = new int[free.Length];
        for (int step = 0; step < steps && context.MayTune(); step++)
        {
            Array.ForEach(free, parameter => parameter.Gradient = 0);
            if (!double.IsFinite(objective()))
                return;

            foreach ((int i, Parameter parameter) in free.Index())
            {
                int sign = double.IsNaN(parameter.Gradient) ? 0 : Math.Sign(parameter.Gradient);
                lengths[i] = Math.Min(LongestStep, lengths[i] * (sign * lastSigns[i] < 0 ? Retreat : Growth));
                lastSigns[i] = sign;
                parameter.Position = Math.Clamp(parameter.Position - sign * lengths[i], parameter.Prior.Lowest, parameter.Prior.Highest);
            }
        }
    }
}
