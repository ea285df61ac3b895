using System.Text.Json.Serialization;

namespace Service;

/// <summary>The answer to GET /model. With several outputs, what belongs to each is under its name, and the rest above.</summary>
internal sealed record ModelDescription(
    string? Model,
    string? Trainer,
    IReadOnlyList<InputDescription>? Inputs,
    bool? TakesPoints,
    int? PointDimension,
    IReadOnlyList<double>? Points,
    double? ConfidenceLevel,
    string? ReloadError = null,
    IReadOnlyDictionary<string, ModelDescription>? Channels = null
);

/// <summary>One field that a request must have.</summary>
internal sealed record InputDescription(string Name, string Type, int? Length, IReadOnlyList<string>? Slots);

/// <summary>The answer to POST /predict.</summary>
internal sealed record CurveAnswer(
    string? Model,
    IReadOnlyList<double> Points,
    double[] Mean,
    double[] Variance,
    double[] Lower,
    double[] Upper,
    double Novelty,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string[]? Times
);

/// <summary>The answer to POST /predict for several outputs, each a <see cref="CurveAnswer"/> or a <see cref="ScalarAnswer"/>.</summary>
internal sealed record ChannelsAnswer(string Model, IReadOnlyDictionary<string, object> Channels);

/// <summary>An output that is one number.</summary>
internal sealed record ScalarAnswer(double Mean, double Variance, double Lower, double Upper, double Novelty);
