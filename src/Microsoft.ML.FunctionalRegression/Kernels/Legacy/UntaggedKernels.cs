namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>Kernels as formats 1 and 2 saved them.</summary>
internal static class UntaggedKernels
{
    private enum Form
    {
        Distance = 0,
        Linear = 1,
        Sum = 2,
        Bent = 3,
        Periodic = 4,
    }

    public static Kernel Read(ModelReader reader, int dimension, Func<int, Kernel> readInner)
    {
        // Format 1 had one kernel, with its linear term in the middle.
        if (reader.Version == 1)
        {
            var shape = new DistanceKernel(DistanceKernel.ReadKind(reader), reader.ReadFinite(dimension, double.Epsilon));
            double linearWeight = reader.ReadNonNegative();
            return (shape with { Threshold = reader.ReadNonNegative() }).PlusLinear(linearWeight);
        }

        Matrix ReadBends() => Matrix.FromRows([reader.ReadFinite(dimension), reader.ReadFinite(dimension), reader.ReadFinite(dimension)]);
        return reader.ReadEnum<Form>() switch
        {
            Form.Distance => DistanceKernel.Type.Read(reader, dimension, readInner),
            Form.Linear => LinearKernel.Type.Read(reader, dimension, readInner),
            Form.Sum => SumKernel.Type.Read(reader, dimension, readInner),
            Form.Bent => new MappedKernel(readInner(dimension), InputMap.Require(reader, Bends.From(ReadBends()))),
            _ => PeriodicKernel.Type.Read(reader, dimension, readInner),
        };
    }
}
