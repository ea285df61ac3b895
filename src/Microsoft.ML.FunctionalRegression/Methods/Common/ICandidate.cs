namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>A possible member of the blend, with its hyperparameters. Its predictions are on its own scale, mean curve included.</summary>
internal interface ICandidate
{
    ScaledData Data { get; }

    /// <summary>How many kernel systems its fit factorises, which is also about what its predictions cost.</summary>
    int Cost { get; }

    /// <summary>The kernel and ridge that best say which rows it takes for alike. Null if it has no kernel on features.</summary>
    (Kernel Kernel, double Ridge)? Similarity { get; }

    /// <summary>Whether it is the plain process, which the others are compared with between the training rows.</summary>
    bool IsPlain => false;

    /// <summary>Whether its curves have sharp peaks or fronts, which a share of any other member would blur.</summary>
    bool IsSharp => false;

    /// <summary>Its kind, smoothing and parts. The blend fills in the rest.</summary>
    MemberHyperparameters Describe();

    /// <summary>The same with its scale of the label.</summary>
    sealed MemberHyperparameters Describe(LabelMap label) =>
        Describe() with
        {
            LabelScale = label.Scale,
            LabelOffset = label.Offset,
            Gain = label.MeanCorrection,
            Ceiling = label.Ceiling,
        };

    /// <summary>Predicts the held-out curves of a split of raw curves. Several splits may be tried at once.</summary>
    /// <param name="split">Each held-out group may be predicted from all the other curves, held out or not.</param>
    /// <param name="retune">Whether the search has seen the held-out curves, so that it must be redone without them.</param>
    /// <param name="workers">The threads.</param>
    HeldOutPredictions Try(Split split, bool retune, Workers workers);

    /// <summary>Fits some raw curves as a trial would, and warns of nothing.</summary>
    Expansion FitTrial(CurveSet curves, Workers workers) => throw new NotSupportedException("Only the members of a blend are probed.");

    /// <summary>Goes on with the search on more raw curves, now that it has been chosen.</summary>
    void Refine(CurveSet curves);

    /// <summary>Fits all the curves, with the plan's solver.</summary>
    /// <param name="holdOut">Whether to predict <see cref="HoldOut.Measured"/> as well.</param>
    Solution Solve(bool holdOut);
}
