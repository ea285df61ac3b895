using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Studies.Quantities;

/// <summary>What can be read from a curve. A scalar output is its own <see cref="Value"/>.</summary>
internal enum QuantityKind
{
    Value,
    Peak,
    PeakAt,
    Trough,
    TroughAt,
    Area,
    Width,
    At,
    Slope,
    Cross,
    HalfLife,
}

/// <summary>One number that is read from one output's curve, such as <c>drag.peak</c> or <c>at(5)</c>.</summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Channel">The output's index.</param>
/// <param name="Kind">What is read.</param>
/// <param name="Argument">The point or the level, or for a position on a surface its axis.</param>
internal sealed partial record Quantity(string Text, int Channel, QuantityKind Kind, double Argument = 0)
{
    private const string Vocabulary = "peak, peakAt, trough, troughAt, area, width, at(t), slope(t), cross(level) and halfLife";

    /// <summary>Whether it is a point of the curve's axis, and so is written as those are.</summary>
    public bool IsPosition => Kind is QuantityKind.PeakAt or QuantityKind.TroughAt or QuantityKind.Cross;

    /// <summary>Why a curve may lack it.</summary>
    public string Absence =>
        Kind switch
        {
            QuantityKind.Width => "the curve does not fall to half of its peak on both sides",
            QuantityKind.Cross => "the curve does not cross that level",
            QuantityKind.HalfLife => "the curve does not fall from a positive peak to half of it",
            QuantityKind.Area => "the points are not a full grid",
            _ => "the curve's points do not reach there",
        };

    public static Quantity Parse(string text, Channel[] channels)
    {
        text = text?.Trim() ?? throw new ArgumentException("A quantity is null.");
        string[] names = [.. channels.Select(channel => channel.Name)];
        if (text.Length > 0 && Names.Find(names, text) is >= 0 and int whole)
        {
            return channels[whole].IsScalar
                ? new(text, whole, QuantityKind.Value)
                : throw new ArgumentException($"'{text}' is a curve. Name one of its quantities, such as '{text}.peak'.");
        }

        Match match = Form().Match(text);
        (string owner, string argument, string axis) = (match.Groups[1].Value, match.Groups[4].Value, match.Groups[3].Value);
        if (!Enum.TryParse(match.Groups[2].Value, ignoreCase: true, out QuantityKind kind) || kind == QuantityKind.Value)
            throw new ArgumentException($"There is no quantity '{text}'. There are {Vocabulary}.");

        int[] curves = [.. Enumerable.Range(0, channels.Length).Where(i => !channels[i].IsScalar)];
        int channel = owner.Length == 0 && curves is [int only] ? only : Names.Find(names, owner);
        if (channel < 0 || channels[channel].IsScalar)
        {
            string have = names[0].Length == 0 ? "one output, with no name" : $"the curves {Wording.List(curves.Select(i => names[i]))}";
            throw new ArgumentException($"'{text}' must name one curve, like 'drag.peak' if there are several. The model has {have}.");
        }

        int dimension = channels[channel].Model.PointDimension;
        if (dimension > 1 && kind > QuantityKind.Area)
            throw new ArgumentException($"'{text}' needs a curve along one axis, and the model's points have {dimension}.");
        bool hasAxis = dimension > 1 && kind is QuantityKind.PeakAt or QuantityKind.TroughAt;
        if (hasAxis ? !(Wording.Parse(axis) is >= 1 and double number && number <= dimension) : axis.Length > 0)
            throw new ArgumentException($"There is no quantity '{text}'. Only a surface's positions are numbered, like 'peakAt1'.");
        bool hasArgument = kind is QuantityKind.At or QuantityKind.Slope or QuantityKind.Cross;
        if (hasArgument ? Wording.Parse(argument) is null : match.Groups[4].Success)
            throw new ArgumentException($"'{text}' has a number in brackets if, and only if, it is at(t), slope(t) or cross(level).");
        return new(text, channel, kind, hasAxis ? Wording.Parse(axis)!.Value - 1 : Wording.Parse(argument) ?? 0);
    }

    /// <summary>The peak, its position and the area of each curve, and each scalar.</summary>
    public static IEnumerable<string> Summary(Channel channel)
    {
        int dimension = channel.Model.PointDimension;
        string[] own = ["peak", .. dimension == 1 ? ["peakAt"] : Enumerable.Range(1, dimension).Select(axis => $"peakAt{axis}"), "area"];
        return channel.IsScalar ? [channel.Name] : own.Select(name => channel.Name.Length > 0 ? $"{channel.Name}.{name}" : name);
    }

    public bool IsSameAs(Quantity other) => (Channel, Kind, Argument) == (other.Channel, other.Kind, other.Argument);

    [GeneratedRegex(@"^(?:(.+)\.)?([A-Za-z]+)([0-9]*)(?: *\(([^()]*)\))?$")]
    private static partial Regex Form();
}
