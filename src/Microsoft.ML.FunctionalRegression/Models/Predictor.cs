namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A fitted model apart from the points at which it is asked.</summary>
/// <param name="Units">The change of units.</param>
/// <param name="Mean">The mean.</param>
/// <param name="Uncertainty">How curves scatter about it.</param>
/// <param name="Settings">What the outputs describe.</param>
/// <param name="Probes">A few training rows, on which feature relevance is measured.</param>
internal sealed record Predictor(
    Standardization Units,
    Blend Mean,
    Uncertainty Uncertainty,
    UncertaintySettings Settings,
    Matrix Probes
)
{
    public const int ProbeCount = 96;

    private const int MostProbedPoints = 2000;

    private readonly Rebuilt<NoveltyScale> _novelty = new(workers => NoveltyOf(Mean, Uncertainty, Probes, workers));

    /// <summary>Null in a model that was first saved in format 1 or 2.</summary>
    public FeatureDomain? Domain { get; init; }

    /// <summary>Null unless a member is aligned.</summary>
    public LandmarkErrors? Shifts { get; init; }

    /// <summary>Null in older formats, and if few curves were held out for so many features.</summary>
    public ResidualTrends? Trends { get; init; }

    public static Predictor Read(ModelReader reader)
    {
        Standardization units = reader.ReadSection("units", () => Standardization.Read(reader));
        int featureCount = units.Features.Dimension;
        Blend mean = reader.ReadSection("mean", () => Blend.Read(reader, units));
        Uncertainty uncertainty = reader.ReadSection("uncertainty", () => Uncertainty.Read(reader, featureCount, mean));
        UncertaintySettings settings = reader.ReadSection("band", () => UncertaintySettings.Read(reader, uncertainty.Kind));
        Matrix probes = reader.ReadSection("probes", () => reader.ReadMatrix(columns: featureCount));
        FeatureDomain? domain = reader.ReadOptionalSection("domain", () => FeatureDomain.Read(reader, featureCount));
        LandmarkErrors? shifts = reader.ReadOptionalSection("landmark errors", () => LandmarkErrors.Read(reader, mean));
        ResidualTrends? trends = reader.ReadOptionalSection("trends", () => ResidualTrends.Read(reader, units));
        return new Predictor(units, mean, uncertainty, settings, probes) { Domain = domain, Shifts = shifts, Trends = trends };
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteSection("units", () => Units.Write(writer));
        writer.WriteSection("mean", () => Mean.Write(writer));
        writer.WriteSection("uncertainty", () => Uncertainty.Write(writer));
        writer.WriteSection("band", () => Settings.Write(writer));
        writer.WriteSection("probes", () => writer.Write(Probes));
        if (Domain is not null)
            writer.WriteSection("domain", () => Domain.Write(writer));
        if (Shifts is not null)
            writer.WriteSection("landmark errors", () => Shifts.Write(writer));
        if (Trends is not null)
            writer.WriteSection("trends", () => Trends.Write(writer));
    }

    /// <summary>The most training rows that any piece holds, in the data's units, less the rounding of the change of units.</summary>
    public double[][] HeldRows()
    {
        const double Rounding = 1e-14;
        IEnumerable<Matrix?> centers = Mean.Members.SelectMany(member => member.Mean.Parts).Select(part => part.Basis.Kernel?.Centers);
        Matrix most = centers.OfType<Matrix>().Append(Probes).MaxBy(matrix => matrix.Rows)!;
        double[][] rows = [.. Units.Features.Undo(most).Chunk(most.Columns)];
        double[] sizes = [.. rows[0].Select((_, feature) => rows.Max(row => Math.Abs(row[feature])))];
        return [.. rows.Select(row => row.Zip(sizes, (value, size) => Decimals.Shortest(value, Rounding * size)).ToArray())];
    }

    /// <summary>A model that was not calibrated with one gets it on first use, from the rows that it holds.</summary>
    public NoveltyScale Novelty(Workers workers) => _novelty.Get(workers);

    /// <summary>Why that many numbers cannot be a curve's points, or null if they can.</summary>
    public string? RefusePoints(int length)
    {
        int dimension = Units.Points.Dimension;
        if (length % dimension != 0)
            return $"{length} numbers are not a whole number of points of dimension {dimension}.";

        int limit = Math.Min(Limits.PointsPerCurve, Limits.BasisValues / Mean.Members.Max(member => member.Mean.Side.ValuesPerPoint));
        return length / dimension > limit
            ? $"{length / dimension} points are more than this model's limit of {limit} in one curve. Predict them in parts."
            : null;
    }

    /// <summary>Prepares points that are in the data's units; null if there are none.</summary>
    public PointSet? At(ReadOnlySpan<double> points)
    {
        if (RefusePoints(points.Length) is { } reason)
            throw new ArgumentException(reason, nameof(points));
        if (points.IsEmpty)
            return null;
        double[] finite = points.ToArray();
        int[] invalid = [.. Enumerable.Range(0, finite.Length).Where(i => !double.IsFinite(finite[i]))];
        foreach (int i in invalid)
            finite[i] = Units.Points.Offsets[i % Units.Points.Dimension];
        return Mean.At(Units.Points.ToMatrix(finite)) with { Invalid = [.. invalid.Select(i => i / Units.Points.Dimension)] };
    }

    /// <summary>How far the predicted curves move when one feature is taken from another row, as shares that sum to one.</summary>
    public double[] FeatureRelevance(Workers workers)
    {
        Nodes all = Mean.Main.Nodes;
        PointSet nodes = Mean.At(all.Count > MostProbedPoints ? all.Thinned(MostProbedPoints).Points : all.Points);
        Matrix unchanged = Mean.Predict(Probes, nodes, workers);
        int[] partners = [.. CurveSet.EvenOrder(Probes.Rows)];
        var moves = new double[Probes.Columns];
        for (int feature = 0; feature < moves.Length; feature++)
        {
            Matrix changed = Probes.Clone();
            for (int i = 0; i < partners.Length; i++)
                changed[partners[i], feature] = Probes[partners[(i + 1) % partners.Length], feature];
            Matrix move = Mean.Predict(changed, nodes, workers).Add(unchanged, -1);
            moves[feature] = Math.Sqrt(move.Dot(move));
        }

        double total = moves.Sum();
        return total > 0 ? [.. moves.Select(move => move / total)] : moves;
    }

    private static NoveltyScale NoveltyOf(Blend mean, Uncertainty uncertainty, Matrix probes, Workers workers)
    {
        if (uncertainty is CalibratedUncertainty calibrated)
            return calibrated.Novelty;
        if (uncertainty is SymmetricUncertainty { Novelty.Kernel: { } own })
            return NoveltyScale.OfCenters(own.Basis.Centers, own.Basis.Kernel, own.Ridge, workers);

        KernelBasis? basis =
            (uncertainty as SeparablePosterior)?.Input.Kernel.Basis
            ?? mean.Main.Parts.Select(part => part.Basis.Kernel).FirstOrDefault(kernel => kernel is not null);
        return NoveltyScale.OfCenters(basis?.Centers ?? probes, basis?.Kernel, ridge: null, workers);
    }
}
