using System.IO.Compression;
using System.Security.Cryptography;
using Microsoft.ML.FunctionalRegression.Files;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Storage;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.FunctionalRegression.Tests.Files;

namespace Microsoft.ML.FunctionalRegression.Tests.Robustness;

public sealed class DamagedModelTests
{
    private const int HeaderSize = 8;

    private static readonly int[] Sizes = [-1, 0, 1, 2, 3, 65, 1 << 16, 1 << 28, int.MaxValue, int.MinValue];
    private static readonly double[] Numbers = [0, -1, 1e-320, 1e308, double.NaN, double.PositiveInfinity];

    [Fact]
    public void Model_load_names_what_is_wrong_inside_a_chain()
    {
        var ml = new MLContext();
        IDataView data = SampleCurves.OnGrid().NamedView(["a", "b"]);
        byte[] zip = ml
            .Transforms.NormalizeMinMax("Features")
            .Append(ml.Regression.Trainers.FunctionalLinear())
            .Fit(data)
            .ToZip(data.Schema);
        byte[] fields = Fields(zip);
        string Cause(byte[]? replacement) =>
            Assert
                .IsType<InvalidDataException>(
                    Assert.ThrowsAny<Exception>(() => ViewReading.FromZip(WithFields(zip, replacement))).GetBaseException()
                )
                .Message;

        Assert.NotEmpty(ViewReading.FromZip(WithFields(zip, fields)).Transform(data).Rows("Score"));
        Assert.Contains("curve model is damaged: its checksum", Cause(fields[..^9]));
        Assert.Contains("curve model is damaged: its checksum", Cause([.. fields[..40], (byte)~fields[40], .. fields[41..]]));
        Assert.Contains("curve model is damaged: its header", Cause([]));
        Assert.Contains("lacks its Fields.bin", Cause(null));
        Assert.Contains("format version 4, which is newer", Cause([.. fields[..4], 4, .. fields[5..]]));
    }

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Any_cut_or_flipped_bit_is_refused(CurveModelKind kind)
    {
        byte[] fields = SmallModel(kind, UncertaintyKind.Calibrated);
        var random = new Random(1);

        // Each byte of the header and the checksum, and a thousand places spread between them.
        int step = 1 + (fields.Length / 1000);
        for (int at = 0; at < fields.Length; at += at < HeaderSize || at >= fields.Length - SHA256.HashSizeInBytes - step ? 1 : step)
        {
            byte[] flipped = [.. fields];
            flipped[at] ^= (byte)(1 << random.Next(8));
            Assert.Throws<InvalidDataException>(() => Read<CurveTransformer>(flipped));
            Assert.Throws<InvalidDataException>(() => Read<CurveTransformer>(fields[..at]));
        }
    }

    [Fact]
    public void No_flipped_bit_of_a_file_changes_a_result()
    {
        var ml = new MLContext();
        IDataView query = LoadedFile.Of("x\n1.5").Data;
        string Result(byte[] zip)
        {
            ITransformer model = ml.Model.LoadChecked(new MemoryStream(zip), out DataViewSchema? schema);
            return $"{FileMemory.Of(schema)?.ToJson()} {string.Join(' ', model.Transform(query).Curves("Score").Single())}";
        }

        byte[] whole = ModelOfFile();
        string expected = Result(whole);
        Assert.Contains("-999", expected);
        int harmless = 0;
        for (int bit = 0; bit < whole.Length * 8; bit++)
        {
            byte[] flipped = [.. whole];
            flipped[bit / 8] ^= (byte)(1 << (bit % 8));
            string? result = null;
            if (Record.Exception(() => result = Result(flipped)) is InvalidDataException refusal)
                Assert.Contains("model is damaged", refusal.Message);
            else
                Assert.True(result == expected, $"Bit {bit}: {result}");
            harmless += result is null ? 0 : 1;
        }

        // Dates, versions and the like.
        Assert.InRange(harmless, 1, whole.Length * 2);
    }

    [Fact]
    public void A_checked_load_names_the_file_and_reads_a_stream_that_cannot_seek()
    {
        var ml = new MLContext();
        using var folder = new TempFolder();
        string cut = folder.Write("cut.zip", ModelOfFile()[..^9]);
        Assert.Contains($"{cut} is damaged", Assert.Throws<InvalidDataException>(() => ml.Model.LoadChecked(cut, out _)).Message);

        using var pipe = new GZipStream(new MemoryStream(PackedFiles.Gzip(ModelOfFile())), CompressionMode.Decompress);
        Assert.IsType<CurveTransformer>(ml.Model.LoadChecked(pipe, out _));
    }

    [Fact]
    public void Model_load_refuses_a_changed_schema()
    {
        byte[] zip = ModelOfFile();
        using var archive = new ZipArchive(new MemoryStream(zip));
        byte[] stored = PackedFiles.Zip(
            CompressionLevel.NoCompression,
            [.. archive.Entries.Select(entry => (entry.FullName, Content(entry)))]
        );
        Assert.NotNull(ViewReading.FromZip(stored));

        // The last such place is the schema's name for its first column.
        stored[stored.AsSpan().LastIndexOf("\u0002Id"u8) + 1] ^= 1;
        Assert.Contains(
            "Schema fails its checksum",
            Assert.ThrowsAny<Exception>(() => ViewReading.FromZip(stored)).GetBaseException().Message
        );
    }

    [Fact]
    public void A_matrix_that_is_referred_to_without_end_takes_memory_in_proportion_to_the_file()
    {
        KernelBasis basis = new DistanceKernel(KernelKind.Gaussian, [1, 2]).On(new Matrix(20_000, 2));
        using var file = new MemoryStream();
        ModelEnvelope.Write(file, writer => writer.WriteList([.. Enumerable.Repeat(basis, 10_000)], copy => copy.Write(writer)));
        file.Position = 0;

        long before = GC.GetAllocatedBytesForCurrentThread();
        var error = Assert.Throws<InvalidDataException>(() =>
            ModelEnvelope.Read(file, "model", reader => reader.ReadList(() => KernelBasis.Read(reader, 2)))
        );
        Assert.Contains("far more memory", error.Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 300_000_000);
    }

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void With_the_checksum_made_good_a_changed_model_is_refused_or_works_and_allocates_little(CurveModelKind kind)
    {
        IDataView queries = SampleCurves.Irregular(2).View(withPoints: true);
        var random = new Random(2);
        foreach (UncertaintyKind uncertainty in Enum.GetValues<UncertaintyKind>())
        {
            byte[] fields = SmallModel(kind, uncertainty);
            int refused = 0;
            const int Trials = 1500;
            for (int trial = 0; trial < Trials; trial++)
            {
                byte[] changed = Mutate(fields, random);
                long before = GC.GetAllocatedBytesForCurrentThread();
                try
                {
                    Use(Read<CurveTransformer>(changed), queries);
                }
                catch (InvalidDataException)
                {
                    refused++;
                }
                catch (InvalidOperationException error) when (error.Message.Contains("could not be factorised"))
                {
                    // Finite but absurd numbers show only when the factors are rebuilt, on first use.
                    refused++;
                }

                Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50_000_000);
            }

            Assert.InRange(refused, 1, Trials - 1);
        }
    }

    /// <summary>The names and the sample count may be what was changed, so this asks the model itself.</summary>
    private static void Use(CurveTransformer transformer, IDataView queries)
    {
        CurveModel model = transformer.Model;
        (double[] features, double[] first, double[] second) = (
            new double[model.FeatureCount],
            new double[model.PointCount],
            new double[model.PointCount]
        );
        model.Predict(features, first, second);
        model.PredictBand(features, first, second);
        model.Sample(features, 1, first);
        Assert.Equal(model.FeatureCount, model.FeatureRelevance.Count);
        if (transformer.Columns is { Features: "Features", Points: "Points" })
            transformer.WithSampleCount(1).Transform(queries).Rows();
    }

    private static byte[] Mutate(byte[] fields, Random random)
    {
        byte[] body = fields[..^SHA256.HashSizeInBytes];

        // Small whole numbers are the sizes and kinds; they are rare among the bytes, so they get half of the trials.
        int[] counts =
        [
            .. Enumerable.Range(HeaderSize, body.Length - HeaderSize - 8).Where(i => BitConverter.ToInt32(body, i) is > 0 and < 256),
        ];
        int at = random.Next(2) == 0 ? counts[random.Next(counts.Length)] : random.Next(HeaderSize, body.Length - 8);
        switch (random.Next(6))
        {
            case 0:
                body[at] ^= (byte)(1 << random.Next(8));
                break;
            case 1:
                body = [.. body[..at], .. body[Math.Min(body.Length, at + (4 * random.Next(1, 5)))..]];
                break;
            case 2:
                BitConverter.TryWriteBytes(body.AsSpan(Math.Min(at + 4, body.Length - 8)), Numbers[random.Next(Numbers.Length)]);
                break;
            case 3 when BitConverter.ToInt32(body, at) is > 0 and int count && at + 12 <= body.Length:
                // An array that is one number short, with the fields after it intact.
                body = [.. body[..at], .. BitConverter.GetBytes(count - 1), .. body[(at + 12)..]];
                break;
            default:
                BitConverter.TryWriteBytes(body.AsSpan(at), Sizes[random.Next(Sizes.Length)]);
                break;
        }

        return [.. body, .. SHA256.HashData(body)];
    }

    /// <summary>A model that needs its schema, which remembers that -999 is no measurement.</summary>
    private static byte[] ModelOfFile()
    {
        const string Table = "id,x,0,1\na,0,1,2\nb,1,2,-999\nc,2,3,5\nd,3,4,7\n";
        IDataView data = LoadedFile.Of(Table, new() { MissingValues = ["-999"] }).Data;
        return CurveModelKind
            .FunctionalLinear.Trainer(options => options.Uncertainty = UncertaintyKind.Posterior)
            .Fit(data)
            .ToZip(data.Schema);
    }

    private static byte[] SmallModel(CurveModelKind kind, UncertaintyKind uncertainty) =>
        Fields(
            kind.Trainer(options => (options.Uncertainty, options.SampleCount) = (uncertainty, 1))
                .Fit(SampleCurves.OnGrid(6).NamedView(["a", "b"]))
                .ToZip()
        );

    private static T Read<T>(byte[] fields)
        where T : ISavedTransformer<T> => ModelEnvelope.Read(new MemoryStream(fields), T.Description, T.Read);

    private static ZipArchiveEntry Entry(ZipArchive archive) =>
        archive.Entries.Single(entry => entry.FullName.EndsWith("Fields.bin", StringComparison.Ordinal));

    private static byte[] Fields(byte[] zip)
    {
        using var archive = new ZipArchive(new MemoryStream(zip));
        return Content(Entry(archive));
    }

    private static byte[] Content(ZipArchiveEntry entry)
    {
        using var copy = new MemoryStream();
        entry.Open().CopyTo(copy);
        return copy.ToArray();
    }

    private static byte[] WithFields(byte[] zip, byte[]? fields)
    {
        using var copy = new MemoryStream();
        copy.Write(zip);
        using (var archive = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true))
        {
            string name = Entry(archive).FullName;
            Entry(archive).Delete();
            if (fields is not null)
            {
                using Stream stream = archive.CreateEntry(name).Open();
                stream.Write(fields);
            }
        }

        return copy.ToArray();
    }
}
