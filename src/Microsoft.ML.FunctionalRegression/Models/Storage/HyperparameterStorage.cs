namespace Microsoft.ML.FunctionalRegression.Models.Storage;

internal static class HyperparameterStorage
{
    public static void WriteHyperparameters(this ModelWriter writer, CurveHyperparameters values)
    {
        void WriteOptions(KernelOptions kernel)
        {
            writer.Write((int)kernel.Kind.GetValueOrDefault());
            writer.Write([.. kernel.Scale.AsEnumerable()]);
        }

        writer.Write(values.Standardize);
        foreach (KernelOptions? kernel in (KernelOptions?[])[values.InputKernel, values.PointKernel, values.BaselineKernel])
            writer.WriteOptional(kernel, WriteOptions);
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
        writer.WriteOptional(values.PerPoint, points => writer.WriteList(points, point =>
            {
                WriteOptions(point.InputKernel);
                writer.Write(point.Ridge);
            }));
    }

    public static CurveHyperparameters ReadHyperparameters(this ModelReader reader)
    {
        KernelOptions ReadOptions() => new(reader.ReadEnum<KernelKind>(), reader.ReadFinite(minimum: double.Epsilon));

        return new CurveHyperparameters
        {
            Standardize = reader.ReadBoolean(),
            InputKernel = reader.ReadOptional(ReadOptions),
            PointKernel = reader.ReadOptional(ReadOptions),
            BaselineKernel = reader.ReadOptional(ReadOptions),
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
            PerPoint = reader.ReadOptional(() =>
                Array.AsReadOnly(reader.ReadList(() => new PointHyperparameters(ReadOptions(), reader.ReadPositive())))
            ),
        };
    }
}
