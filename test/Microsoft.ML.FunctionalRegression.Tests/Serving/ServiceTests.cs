using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Tests.Files;
using Microsoft.ML.FunctionalRegression.Tests.Transforms;
using Service;

namespace Microsoft.ML.FunctionalRegression.Tests.Serving;

public class ServiceTests
{
    private const string Good = """{ "features": [0.5, 1] }""";

    private static readonly MLContext Ml = new(seed: 1);
    private static readonly Lazy<byte[]> Old = new(() => Zip(Normalised(), Curves(0))),
        New = new(() => Zip(Normalised(), Curves(10)));

    [SkippableFact]
    public void A_model_is_served_through_a_relative_link()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");

        // A bare name in the current folder is the path that .NET cannot resolve by itself.
        string target = $"{Guid.NewGuid():N}.zip",
            link = $"{Guid.NewGuid():N}.zip";
        try
        {
            File.WriteAllBytes(target, Old.Value);
            File.CreateSymbolicLink(link, target);
            using var watcher = new ModelWatcher(link, NullLogger<ModelWatcher>.Instance);
            Assert.Equal(ServedModel.Load(Old.Value).Version, watcher.Current.Version);
        }
        finally
        {
            File.Delete(link);
            File.Delete(target);
        }
    }

    [Fact]
    public void A_model_of_dates_takes_and_gives_them_as_its_file_did()
    {
        var ml = new MLContext();
        IDataView data = LoadedFile.Of("x,20.01.2024,30.01.2024\n1,2,3\n2,3,5\n3,4,8\n").Data;
        using var zip = new MemoryStream();
        ml.Model.Save(ml.Regression.Trainers.FunctionalLinear().Fit(data), data.Schema, zip);
        CurveAnswer Ask(string points) =>
            (CurveAnswer)ServedModel.Load(zip.ToArray()).Predict(JsonElement.Parse($$"""{ "features": [2], "points": {{points}} }"""));

        Assert.Equal(["25.01.2024", "26.01.2024"], Ask("""["25.01.2024", 19748]""").Times);
        Assert.Contains("such as 20.01.2024", Assert.Throws<FormatException>(() => Ask("""["soon"]""")).Message);
    }

    [Fact]
    public async Task Https_is_served_with_a_given_certificate()
    {
        using var folder = new TempFolder();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        await using WebApplication app = CurveApi.Build([
            $"--model={folder.Write("model.zip", Old.Value)}",
            "--urls=https://127.0.0.1:0",
            $"--Kestrel:Certificates:Default:Path={folder.Write("site.pfx", certificate.Export(X509ContentType.Pfx))}",
            "--Logging:LogLevel:Default=None",
        ]);
        await app.StartAsync();
        using var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, shown, _, _) => shown.GetCertHashString() == certificate.Thumbprint;
        using var client = new HttpClient(handler);

        Assert.Contains("inputs", await client.GetStringAsync($"{app.Urls.Single()}/model"));
        await app.StopAsync();
    }

    [Fact]
    public async Task Thirty_two_clients_lose_no_request_across_a_swap_and_then_see_only_the_new_model()
    {
        const int Clients = 32,
            MostRequests = 2_000,
            RequestsAfterSwap = 10;
        string[] requests = [.. Enumerable.Range(0, Clients).Select(client => $$"""{ "features": [{{client}}e-1, 1] }""")];
        string[] oldAnswers = await SerialAnswersAsync(Old.Value, requests),
            newAnswers = await SerialAnswersAsync(New.Value, requests);
        Assert.All(oldAnswers.Zip(newAnswers), pair => Assert.NotEqual(Values(pair.First, "mean"), Values(pair.Second, "mean")));

        await using RunningService service = await RunningService.StartAsync(Old.Value);
        int started = 0;
        await Task.WhenAll(
                Enumerable
                    .Range(0, Clients)
                    .Select(client =>
                        Task.Run(async () =>
                        {
                            Assert.Equal(oldAnswers[client], await service.PredictAsync(requests[client]));
                            if (Interlocked.Increment(ref started) == Clients)
                                await File.WriteAllBytesAsync(service.ModelPath, New.Value);

                            string answer = oldAnswers[client];
                            for (int sent = 0; sent < MostRequests && answer == oldAnswers[client]; sent++)
                            {
                                await Task.Delay(10);
                                answer = await service.PredictAsync(requests[client]);
                            }

                            Assert.Equal(newAnswers[client], answer);
                            for (int sent = 0; sent < RequestsAfterSwap; sent++)
                                Assert.Equal(newAnswers[client], await service.PredictAsync(requests[client]));
                        })
                    )
            )
            .WaitAsync(2 * RunningService.Patience);
    }

    [Fact]
    public async Task A_cut_or_missing_file_leaves_the_old_model_until_a_good_one_is_moved_in()
    {
        await using RunningService service = await RunningService.StartAsync(Old.Value);
        string before = await service.PredictAsync(Good);

        await File.WriteAllBytesAsync(service.ModelPath, New.Value[..(New.Value.Length / 2)]);
        await service.WaitUntilAsync(model => $"{model["reloadError"]}".Contains("cannot be served", StringComparison.Ordinal));
        Assert.Equal(before, await service.PredictAsync(Good));

        File.Delete(service.ModelPath);
        await service.WaitUntilAsync(model => $"{model["reloadError"]}".Contains("missing", StringComparison.Ordinal));
        Assert.Equal(before, await service.PredictAsync(Good));

        await File.WriteAllBytesAsync(service.ModelPath + ".new", New.Value);
        File.Move(service.ModelPath + ".new", service.ModelPath);
        await service.WaitUntilAsync(model => model["reloadError"] is null);
        Assert.NotEqual(Values(before, "mean"), Values(await service.PredictAsync(Good), "mean"));
    }

    [Fact]
    public async Task Answers_equal_the_librarys_own()
    {
        IDataView scored = Ml
            .Model.Load(new MemoryStream(Old.Value), out _)
            .Transform(Ml.Data.LoadFromEnumerable([new Curve { Features = [0.5f, 1] }]));
        await using RunningService service = await RunningService.StartAsync(Old.Value);

        string answer = await service.PredictAsync(Good);

        foreach (
            (string field, string column) in new[]
            {
                ("mean", "Score"),
                ("variance", "Variance"),
                ("lower", "LowerBound"),
                ("upper", "UpperBound"),
            }
        )
            Assert.Equal(scored.GetColumn<float[]>(column).Single().Select(value => (double)value), Values(answer, field));
        Assert.Equal([0, 1, 2], Values(answer, "points"));
        Assert.Single(Values(await service.PredictAsync("""{ "Features": [0.5, 1], "points": [0.25] }"""), "mean"));
    }

    [Fact]
    public async Task An_answer_says_whether_its_row_lies_beyond_the_training_data()
    {
        await using RunningService service = await RunningService.StartAsync(Old.Value);
        async Task<double> NoveltyOf(string features)
        {
            using var answer = System.Text.Json.JsonDocument.Parse(await service.PredictAsync($$"""{ "features": {{features}} }"""));
            return answer.RootElement.GetProperty("novelty").GetDouble();
        }

        Assert.InRange(await NoveltyOf("[0.5, 0.5]"), 0, 1);
        Assert.True(await NoveltyOf("[40, -40]") > 1);
    }

    [Fact]
    public async Task Bad_requests_get_400_and_the_reason()
    {
        await using RunningService service = await RunningService.StartAsync(Old.Value);
        string before = await service.PredictAsync(Good);
        (string Body, string Reason)[] cases =
        [
            ("", "not JSON"),
            ("{ \"features\": [1, ", "not JSON"),
            ("[1, 2]", "JSON object"),
            ("{}", "lacks 'Features'"),
            ("""{ "features": null }""", "array of numbers"),
            ("""{ "features": [1] }""", "2 numbers, not 1"),
            ("""{ "features": [1, "NaN"] }""", "'Features[1]' must be a finite number"),
            ("""{ "features": [1, 1e999] }""", "finite number"),
            ("""{ "features": [1, 1e300] }""", "no finite prediction"),
            ("""{ "features": [1, 2], "FEATURES": [1, 2] }""", "twice"),
            ("""{ "features": [1, 2], "point": [1] }""", "no input 'point'"),
            ("""{ "features": [1, 2], "points": [] }""", "from 1 to 10000"),
            ($$"""{ "features": [1, 2], "points": [{{string.Join(',', new int[10_001])}}] }""", "from 1 to 10000"),
        ];

        foreach ((string body, string reason) in cases)
            await AssertRefusedAsync(service, body, reason);
        Assert.Equal(before, await service.PredictAsync(Good));
    }

    [Fact]
    public async Task A_materials_model_takes_a_formula_and_names_an_unknown_element()
    {
        byte[] zip = Zip(MaterialsPipelineTests.Pipeline(Ml), Ml.Data.LoadFromEnumerable(MaterialsPipelineTests.Material.Examples()));
        await using RunningService service = await RunningService.StartAsync(zip);

        Assert.Equal("Formula", (string)Assert.Single((await service.DescribeAsync())["inputs"].AsArray())["name"]);
        Assert.Equal(2, Values(await service.PredictAsync("""{ "formula": "Fe₂O₃", "points": [0, 1] }"""), "mean").Length);
        await AssertRefusedAsync(service, """{ "formula": "Xx2O" }""", "unknown element 'Xx'");
        await AssertRefusedAsync(service, """{ "formula": "" }""", "blank");
        await AssertRefusedAsync(service, """{ "formula": 3 }""", "must be text");
    }

    [Fact]
    public async Task A_model_on_a_fixed_grid_takes_scalar_inputs_and_refuses_points()
    {
        IDataView data = Curves(0);
        var chain = Ml.Transforms.Concatenate("Features", nameof(Curve.Dose)).Append(Ml.Regression.Trainers.Krfd()).Fit(data);
        await using RunningService service = await RunningService.StartAsync(
            Zip(new TransformerChain<ITransformer>(chain.First(), chain.LastTransformer.At(0.5)), data)
        );

        Assert.Equal(0.5, Values(await service.PredictAsync("""{ "dose": 2 }"""), "points").Single());
        await AssertRefusedAsync(service, """{ "dose": 2, "points": [1] }""", "fixed to its own grid");
    }

    [Fact]
    public async Task It_binds_to_loopback_unless_told_otherwise_and_needs_a_curve_model()
    {
        await using RunningService service = await RunningService.StartAsync(Old.Value);
        await using WebApplication byDefault = CurveApi.Build(["--model", service.ModelPath]);

        Assert.Equal("http://127.0.0.1:5080", byDefault.Configuration["urls"]);
        Assert.Matches("Usage", Assert.Throws<ArgumentException>(() => CurveApi.Build([])).Message);
        Assert.Matches(
            "no curve model",
            Assert.Throws<InvalidDataException>(() => ServedModel.Load(Zip(Ml.Transforms.NormalizeMinMax("Features"), Curves(0)))).Message
        );
    }

    private static async Task AssertRefusedAsync(RunningService service, string request, string reason)
    {
        (HttpStatusCode status, string body) = await service.PostAsync(request);
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains(reason, (string)JsonNode.Parse(body)["detail"], StringComparison.Ordinal);
    }

    private static async Task<string[]> SerialAnswersAsync(byte[] zip, string[] requests)
    {
        await using RunningService service = await RunningService.StartAsync(zip);
        List<string> answers = [];
        foreach (string request in requests)
            answers.Add(await service.PredictAsync(request));
        return [.. answers];
    }

    private static double[] Values(string answer, string field) => [.. JsonNode.Parse(answer)[field].AsArray().GetValues<double>()];

    private static EstimatorChain<CurveTransformer> Normalised() =>
        Ml.Transforms.NormalizeMinMax("Features").Append(Ml.Regression.Trainers.Krfd());

    private static IDataView Curves(float level) =>
        Ml.Data.LoadFromEnumerable(
            Enumerable
                .Range(0, 20)
                .Select(i => new Curve
                {
                    Dose = i,
                    Features = [i / 5f, i % 3],
                    Label = [level + MathF.Sin(i / 5f), level + (i % 3), level + MathF.Cos(i / 5f)],
                })
        );

    private static byte[] Zip(IEstimator<ITransformer> pipeline, IDataView data) => Zip(pipeline.Fit(data), data);

    private static byte[] Zip(ITransformer model, IDataView data)
    {
        using var zip = new MemoryStream();
        Ml.Model.Save(model, data.Schema, zip);
        return zip.ToArray();
    }

    private sealed class Curve
    {
        public float Dose { get; set; }

        [VectorType(2)]
        public float[] Features { get; set; }

        [VectorType(3)]
        public float[] Label { get; set; }
    }
}
