using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Storage;

namespace Microsoft.ML.FunctionalRegression.Tests.Robustness;

public sealed class SectionTests
{
    [Fact]
    public void Nested_sections_share_matrices_and_an_optional_one_may_be_absent()
    {
        Matrix shared = Matrix.Create(3, 2, (i, j) => i - j);
        (Matrix first, Matrix second, string? absent, string? present) = RoundTrip(
            writer =>
            {
                writer.WriteSection("outer", () => writer.WriteSection("inner", () => writer.Write(shared)));
                writer.WriteSection("again", () => writer.Write(shared));
                writer.WriteSection("note", () => writer.Write("kept"));
            },
            reader =>
                (
                    reader.ReadSection("outer", () => reader.ReadSection("inner", () => reader.ReadMatrix())),
                    reader.ReadSection("again", () => reader.ReadMatrix()),
                    reader.ReadOptionalSection("other", reader.ReadString),
                    reader.ReadOptionalSection("note", reader.ReadString)
                )
        );
        Assert.Equal(shared.ToRowMajor(), first.ToRowMajor());
        Assert.True(first.IsSameViewAs(second));
        Assert.Equal((null, "kept"), (absent, present));
    }

    [Theory]
    [InlineData("before")]
    [InlineData("within")]
    [InlineData("after")]
    public void An_unknown_section_is_refused_by_name(string place)
    {
        void Write(ModelWriter writer)
        {
            void Newer(string here)
            {
                if (here == place)
                    writer.WriteSection("warp", () => writer.Write(1.5));
            }

            Newer("before");
            writer.WriteSection("known", () =>
            {
                writer.Write(7);
                Newer("within");
            });
            Newer("after");
        }

        var refusal = Assert.Throws<InvalidDataException>(() => RoundTrip(Write, reader => reader.ReadSection("known", reader.ReadInt32)));
        Assert.Contains("section 'warp' that this library does not know, so a newer one wrote it", refusal.Message);
    }

    [Fact]
    public void A_tag_chooses_its_reader_from_a_registry()
    {
        Dictionary<string, Func<ModelReader, double>> registry = new()
        {
            ["whole"] = reader => reader.ReadInt32(),
            ["real"] = reader => reader.ReadDouble(),
        };
        double Read(string tag) =>
            RoundTrip(writer => writer.WriteSection(tag, () => writer.Write(2.5)), file => file.ReadTagged(registry, own => own(file)));

        Assert.Equal(2.5, Read("real"));
        Assert.Contains("section 'complex'", Assert.Throws<InvalidDataException>(() => Read("complex")).Message);
    }

    private static T RoundTrip<T>(Action<ModelWriter> write, Func<ModelReader, T> read)
    {
        using var file = new MemoryStream();
        ModelEnvelope.Write(file, write);
        file.Position = 0;
        return ModelEnvelope.Read(file, "model", read);
    }
}
