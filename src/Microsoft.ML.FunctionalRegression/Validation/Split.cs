namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>Curves in two sets, with each group wholly in one.</summary>
internal record Split(CurveSet Training, CurveSet HeldOut)
{
    /// <summary>The held-out curves come last, where a Cholesky factor gives their errors most cheaply.</summary>
    public CurveSet All => field ??= Training.Then(HeldOut);

    /// <summary>The held-out groups' places in <see cref="All"/>.</summary>
    public Interval[] HeldOutGroups =>
        Array.ConvertAll(HeldOut.Groups, group => new Interval(Training.Count + group.Start, Training.Count + group.End));

    public static Split Of(CurveSet curves, Func<Curve, bool> isHeldOut) => new(curves.Where(c => !isHeldOut(c)), curves.Where(isHeldOut));

    /// <summary>Deals the groups out in turn. There are fewer folds if there are fewer groups, and none for one group.</summary>
    public static Split[] Folds(CurveSet curves, int count)
    {
        count = curves.Groups.Length > 1 ? Math.Min(count, curves.Groups.Length) : 0;
        Dictionary<int, int> turns = TurnsOf(curves);
        return [.. Enumerable.Range(0, count).Select(fold => Of(curves, curve => turns[curve.Group] % count == fold))];
    }

    /// <summary>For each group's number, its place among the groups.</summary>
    public static Dictionary<int, int> TurnsOf(CurveSet curves) =>
        curves.Groups.Index().ToDictionary(entry => curves[entry.Item.Start].Group, entry => entry.Index);

    /// <summary>The same curves on a scale of the label.</summary>
    public ScaledSplit On(ScaledData scaled) => new(scaled.Of(Training), scaled.Of(HeldOut));
}

/// <summary>A split of curves whose labels are as a solver fits them.</summary>
internal sealed record ScaledSplit : Split
{
    public ScaledSplit(ScaledCurves training, ScaledCurves heldOut)
        : base(training, heldOut) { }

    public new ScaledCurves Training => (ScaledCurves)base.Training;

    public new ScaledCurves HeldOut => (ScaledCurves)base.HeldOut;

    public new ScaledCurves All => (ScaledCurves)base.All;
}
