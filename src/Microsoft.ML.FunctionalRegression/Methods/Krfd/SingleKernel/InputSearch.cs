namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The steps of the search for KRFD's input kernel. Each returns new parameters, and leaves those that it was given.</summary>
internal sealed class InputSearch(SearchLabels labels, FitProblem problem, Workers workers)
{
    private const int ValidatingOneIn = 5;

    // So many scales must save this share of the validation error to be kept.
    private const double LeastSaving = 0.005;

    // Scales that change the error this much may also change which kind of kernel suits it.
    private const double LargeSaving = 0.05;

    private readonly FitContext _context = problem.Context;
    private readonly KrfdBudgets _budgets = KrfdBudgets.For(problem);

    /// <summary>Searches from each kind and each choice of units, and keeps the best.</summary>
    public InputParameters ChooseKernel(InputParameters start, KernelDomain features)
    {
        if (!start.Main.IsLearned)
            return start;

        List<InputParameters> choices = [];
        foreach (double[] units in FeatureUnits.Candidates(features))
        {
            foreach (KernelKind kind in start.Kernel.KindsAmong(KrfdPriors.Kinds))
            {
                InputParameters choice = start.Copy();
                choice.HasBaseline = start.HasBaseline && !start.LearnsBaseline;
                choice.Kernel.Units = choice.Baseline.Units = units;
                choice.Kernel.Kind = kind;
                choices.Add(choice);
            }
        }

        double[] values = DescendEach(choices, EffectiveCountAt(choices[0]), _budgets.Screening);
        InputParameters best = choices[Enumerable.Range(0, values.Length).MinBy(i => values[i] + (i == 0 ? 0 : KrfdPriors.KindMargin))];
        best.HasBaseline = start.HasBaseline;
        return best;
    }

    /// <summary>The baseline starts as a copy of the input kernel, and again as a kernel of another kind.</summary>
    public InputParameters ChooseBaseline(InputParameters start)
    {
        InputParameters without = start.Copy();
        without.HasBaseline = false;
        List<InputParameters> choices = [];
        KernelKind other = start.Kernel.Kind == KernelKind.Laplacian ? KernelKind.Gaussian : KernelKind.Laplacian;
        foreach (KernelKind kind in start.Baseline.KindsAmong(start.Kernel.Kind, other))
        {
            InputParameters choice = start.Copy();
            choice.HasBaseline = true;
            choice.Baseline.Kind = kind;
            if (kind == start.Kernel.Kind)
                choice.HandLevelToBaseline();
            choices.Add(choice);
        }

        double count = EffectiveCountAt(without);
        double[] values = DescendEach([.. choices, without], count, 2 * _budgets.Screening);
        int best = Enumerable.Range(0, choices.Count).MinBy(i => values[i]);
        double margin = Math.Max(KrfdPriors.BaselineMargin, KrfdPriors.LeastBaselineSaving * count);
        return start.GivenBaseline ?? values[best] < values[^1] - margin ? choices[best] : without;
    }

    /// <summary>Goes on from the start, with every parameter but the scales of very many features.</summary>
    public (InputParameters Parameters, Curvature Curvature) Descend(InputParameters start, int evaluations, Curvature? known = null)
    {
        InputParameters parameters = start.Copy();
        if (!parameters.Active.Coarse.Any(parameter => parameter.IsLearned))
            return (parameters, Curvature.Unknown);

        var objective = new InputObjective(labels, parameters, workers) { EffectiveCount = EffectiveCountAt(start) };
        var minimizer = new Minimizer(parameters.Active.Coarse, objective.Evaluate, _context) { Curvature = known ?? Curvature.Unknown };
        minimizer.Run(evaluations, objective.Tolerance);
        return (parameters, minimizer.Curvature);
    }

    /// <summary>
    /// Learns a scale for each of very many features. So many can fit the held-out errors themselves, so every fifth group is kept
    /// for validation, and the values that were best for those are kept.
    /// </summary>
    public InputParameters LearnManyScales(InputParameters start, int evaluations, bool mayChangeKind)
    {
        bool areMany = start.Main.Coarse.Length < start.Main.All.Length;
        if (!areMany || labels.Curves.Groups.Length < 2 * ValidatingOneIn || !_context.MayTune() || !_context.Uses(Mechanism.ManyScales))
            return start;

        Dictionary<int, int> turns = Split.TurnsOf(labels.Curves);
        bool[] validating = [.. labels.Curves.Select(curve => turns[curve.Group] % ValidatingOneIn == 0)];
        double count = EffectiveCountAt(start);
        InputParameters best = start;
        List<double> errors = [];

        void Search(KernelKind kind)
        {
            InputParameters parameters = best.Copy();
            parameters.Kernel.Kind = kind;
            var objective = new InputObjective(labels, parameters, workers) { EffectiveCount = count, Validating = validating };
            double Evaluate()
            {
                double value = objective.Evaluate();
                if (errors.All(error => objective.ValidationError < error))
                    best = parameters.Copy();
                errors.Add(objective.ValidationError);
                return value;
            }

            new Minimizer(parameters.Active.Coarse.Union(parameters.Main.All), Evaluate, _context).Run(evaluations, objective.Tolerance);
        }

        Search(start.Kernel.Kind);
        if (errors.Count == 0 || errors.Min() > (1 - LeastSaving) * errors[0])
            return start;
        if (mayChangeKind && errors.Min() < (1 - LargeSaving) * errors[0])
            Array.ForEach(start.Kernel.KindsAmong(KrfdPriors.Kinds), Search);
        return best;
    }

    private double EffectiveCountAt(InputParameters parameters) => new InputObjective(labels, parameters, workers).MeasureEffectiveCount();

    private double[] DescendEach(List<InputParameters> choices, double count, int evaluations) =>
        workers.Map(choices, (choice, own) =>
        {
            var objective = new InputObjective(labels, choice, own) { EffectiveCount = count };
            return new Minimizer(choice.Active.Coarse, objective.Evaluate, _context).Run(evaluations, objective.Tolerance);
        });
}
