using Microsoft.ML.FunctionalRegression;

namespace PaperTables;

/// <summary>One row of one of the paper's tables.</summary>
/// <param name="Model">The model's name in the paper.</param>
/// <param name="Published">The paper's MAE, RMSE, R² and mean R: each a mean and a standard deviation over five splits.</param>
/// <param name="AtPaperValues">The trainer with the paper's hyperparameters, where the paper lists them.</param>
/// <param name="SelfTuned">The trainer with no options.</param>
internal sealed record Experiment(
    string Model,
    (double Mean, double Deviation)[] Published,
    CurveTrainer? AtPaperValues,
    CurveTrainer SelfTuned
);
