namespace Microsoft.ML.FunctionalRegression.Models;

internal static class HyperparameterStorage
{
    public static void WriteHyperparameters(this ModelWriter writer, CurveHyperparameters values)
    {
        writer.Write(values.Standardize);
        foreach (KernelOptions? kernel in (KernelOptions?[])[values.InputKernel, values.PointKernel, values.BaselineKernel])
            writer.WriteOptional(kernel, writer.WriteKernelOptions);
        writer.Write(values.Baseline.HasValue);
        if (values.Baseline is bool baseline)
            writer.Write(baseline);
        double?[] numbers =
        [
            values.LinearWeight,
            values.InputRidge,
            values.PointRidge,
            values.BaselineRidge,
            values.Ridge,
            values.MeanCurveWeight,
            values.LevelWeight,
            values.CurveNoiseRatio,
            values.CurveNoiseScale,
            values.InputSparsity,
            values.PointSparsity,
        ];
        foreach (double? number in numbers)
            writer.Write(number);
        writer.WriteOptional(values.Centers, centers => writer.Write(centers.ToArray()));
        writer.WriteOptional(values.PerPoint, points => writer.WriteList(points, writer.WritePoint));
        writer.WriteOptional(values.Members, members => writer.WriteList(members, writer.WriteMember));
        writer.Write(values.MinimumValue);
        writer.Write(values.MaximumValue);
        writer.Write(values.Outliers == OutlierHandling.Keep);
    }

    public static CurveHyperparameters ReadHyperparameters(this ModelReader reader)
    {
        return new CurveHyperparameters
        {
            Standardize = reader.ReadBoolean(),
            InputKernel = reader.ReadOptional(reader.ReadKernelOptions),
            PointKernel = reader.ReadOptional(reader.ReadKernelOptions),
            BaselineKernel = reader.ReadOptional(reader.ReadKernelOptions),
            Baseline = reader.ReadBoolean() ? reader.ReadBoolean() : null,
            LinearWeight = reader.ReadOptionalNonNegative(),
            InputRidge = reader.ReadOptionalNonNegative(),
            PointRidge = reader.ReadOptionalNonNegative(),
            BaselineRidge = reader.ReadOptionalNonNegative(),
            Ridge = reader.ReadOptionalNonNegative(),
            MeanCurveWeight = reader.ReadOptionalNonNegative(),
            LevelWeight = reader.ReadOptionalNonNegative(),
            CurveNoiseRatio = reader.ReadOptionalNonNegative(),
            CurveNoiseScale = reader.ReadOptionalNonNegative(),
            InputSparsity = reader.ReadOptionalNonNegative(),
            PointSparsity = reader.ReadOptionalNonNegative(),
            Centers = reader.ReadOptional(() => Array.AsReadOnly(reader.ReadFinite())),
            PerPoint = reader.ReadOptional(() => reader.ReadList(reader.ReadPoint).AsReadOnly()),
            Members = reader.Version == 1 ? null : reader.ReadOptional(() => reader.ReadList(reader.ReadMember).AsReadOnly()),

            // The models of format 1 had no limits, and fitted every value.
            MinimumValue = reader.Version == 1 ? double.NegativeInfinity : reader.ReadLimit(),
            MaximumValue = reader.Version == 1 ? null : reader.ReadLimit(),
            Outliers = reader.Version == 1 || reader.ReadBoolean() ? OutlierHandling.Keep : null,
        };
    }

    public static void WriteKernelOptions(this ModelWriter writer, KernelOptions kernel) =>
        writer.WriteSection("kernel", () =>
        {
            writer.Write((int)kernel.Kind.GetValueOrDefault());
            writer.Write(kernel.Scale.ToArray());
            writer.WriteOptional(kernel.Bend, bend => writer.Write(bend.ToArray()));
            writer.Write(kernel.Period);
            if (kernel.InputMap is { } map)
                writer.WriteSection("input map", () => InputMap.Of(map).Write(writer));
        });

    public static KernelOptions ReadKernelOptions(this ModelReader reader) =>
        reader.ReadSection("kernel", () =>
        {
            var kind = (KernelKind)reader.ReadInt32();
            reader.Require(Kernel.TypeOf(kind) is not null, "a kernel has the wrong kind");
            return new KernelOptions(kind, reader.ReadFinite(minimum: double.Epsilon))
            {
                Bend = reader.Version == 1 ? null : reader.ReadOptional(() => reader.ReadFinite()),
                Period = reader.Version == 1 ? null : reader.ReadOptionalNonNegative(),
                InputMap = reader.ReadOptionalSection("input map", () => InputMap.Read(reader, dimension: null).Options),
            };
        });

    private static double? ReadLimit(this ModelReader reader) => reader.ReadBoolean() ? reader.ReadDouble() : null;

    private static void WritePoint(this ModelWriter writer, PointHyperparameters point)
    {
        writer.WriteKernelOptions(point.InputKernel);
        writer.Write(point.Ridge);
    }

    private static PointHyperparameters ReadPoint(this ModelReader reader) => new(reader.ReadKernelOptions(), reader.ReadPositive());
}
