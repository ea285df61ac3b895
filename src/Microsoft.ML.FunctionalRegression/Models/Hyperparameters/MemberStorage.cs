namespace Microsoft.ML.FunctionalRegression.Models;

internal static class MemberStorage
{
    public static void WriteMember(this ModelWriter writer, MemberHyperparameters member)
    {
        writer.Write((int)member.Kind);
        writer.Write(member.Weight);
        writer.Write((int)member.LabelScale);
        writer.Write(member.LabelOffset);
        writer.Write(member.Gain);
        writer.Write(member.Ceiling);
        writer.Write(member.LeadsSmallValues);
        writer.Write(member.ScalesPoints);
        writer.Write(member.ScalesByTrend);
        writer.Write(member.Smoothing);
        writer.Write(member.SmoothsTwice);
        writer.WriteOptional(member.Parts, parts => writer.WriteList(parts, writer.WritePart));
    }

    public static MemberHyperparameters ReadMember(this ModelReader reader) =>
        new()
        {
            Kind = reader.ReadEnum<MemberKind>(),
            Weight = reader.ReadNonNegative(),
            LabelScale = reader.ReadEnum<LabelScale>(),
            LabelOffset = reader.ReadNumber(),
            Gain = reader.ReadPositive(),
            Ceiling = reader.Version < 3 ? null : reader.ReadOptionalNonNegative(),
            LeadsSmallValues = reader.ReadBoolean(),
            ScalesPoints = reader.ReadBoolean(),
            ScalesByTrend = reader.Version >= 3 && reader.ReadBoolean(),
            Smoothing = reader.ReadOptionalNonNegative(),
            SmoothsTwice = reader.Version >= 3 && reader.ReadBoolean(),
            Parts = reader.ReadOptional(() => reader.ReadList(reader.ReadPart).AsReadOnly()),
        };

    private static void WritePart(this ModelWriter writer, PartHyperparameters part)
    {
        writer.Write(part.Components ?? 0);
        writer.WriteOptional(part.InputKernel, writer.WriteKernelOptions);
        writer.Write(part.LinearWeight);
        writer.Write(part.Ridge);
        writer.Write(part.GroupRidge);
        writer.WriteOptional(part.PointKernel, writer.WriteKernelOptions);
        writer.Write(part.MeanCurveWeight);
        writer.Write(part.LevelWeight);
        writer.Write(part.CurveRidge);
        writer.Write(part.CurveNoiseScale);
    }

    private static PartHyperparameters ReadPart(this ModelReader reader) =>
        new()
        {
            Components = reader.ReadInt32() is > 0 and int count ? count : null,
            InputKernel = reader.ReadOptional(reader.ReadKernelOptions),
            LinearWeight = reader.ReadNonNegative(),
            Ridge = reader.ReadPositive(),
            GroupRidge = reader.ReadNonNegative(),
            PointKernel = reader.ReadOptional(reader.ReadKernelOptions),
            MeanCurveWeight = reader.ReadNonNegative(),
            LevelWeight = reader.ReadNonNegative(),
            CurveRidge = reader.ReadNonNegative(),
            CurveNoiseScale = reader.ReadOptionalNonNegative(),
        };
}
