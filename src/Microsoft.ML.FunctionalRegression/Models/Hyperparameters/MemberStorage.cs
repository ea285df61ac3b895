namespace Microsoft.ML.FunctionalRegression.Models;

internal static class MemberStorage
{
    public static void WriteMember(this ModelWriter writer, MemberHyperparameters member) =>
        writer.WriteSection("member", () =>
        {
            writer.Write((int)member.Kind);
            writer.Write(member.Weight);
            writer.Write((int)member.LabelScale);
            writer.Write(member.LabelOffset);
            writer.Write(member.Gain);
            writer.Write(member.LeadsSmallValues);
            writer.Write(member.ScalesPoints);
            writer.Write(member.Smoothing);
            writer.WriteOptional(member.Parts, parts => writer.WriteList(parts, writer.WritePart));
            if (member.Ceiling is double ceiling)
                writer.WriteSection("ceiling", () => writer.Write(ceiling));
            if (member.ScalesByTrend)
                writer.WriteSection("scales by trend", () => { });
            if (member.SmoothsTwice)
                writer.WriteSection("smooths twice", () => { });
            if (member.Form is { } form)
                writer.WriteSection("form", () => writer.Write(form));
        });

    public static MemberHyperparameters ReadMember(this ModelReader reader) =>
        reader.ReadSection("member", () => new MemberHyperparameters
        {
            Kind = (MemberKind)reader.ReadInt32(),
            Weight = reader.ReadNonNegative(),
            LabelScale = reader.ReadEnum<LabelScale>(),
            LabelOffset = reader.ReadNumber(),
            Gain = reader.ReadPositive(),
            LeadsSmallValues = reader.ReadBoolean(),
            ScalesPoints = reader.ReadBoolean(),
            Smoothing = reader.ReadOptionalNonNegative(),
            Parts = reader.ReadOptional(() => reader.ReadList(reader.ReadPart).AsReadOnly()),
            Ceiling = reader.ReadOptionalSection<double?>("ceiling", () => reader.ReadNonNegative()),
            ScalesByTrend = reader.ReadOptionalSection("scales by trend", () => true),
            SmoothsTwice = reader.ReadOptionalSection("smooths twice", () => true),
            Form = reader.ReadOptionalSection("form", reader.ReadString),
        });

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
