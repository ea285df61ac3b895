using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Service;

namespace Microsoft.ML.FunctionalRegression.Tests.Serving;

/// <summary>The example service on a free loopback port, over a model file of its own.</summary>
internal sealed class RunningService : IAsyncDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Patience };
    private WebApplication _app;

    public string ModelPath => Path.Combine(_folder.FullName, "model.zip");

    public static async Task<RunningService> StartAsync(byte[] zip)
    {
        var service = new RunningService();
        await File.WriteAllBytesAsync(service.ModelPath, zip);
        service._app = CurveApi.Build(["--model", service.ModelPath, "--urls", "http://127.0.0.1:0", "--Logging:LogLevel:Default", "None"]);
        await service._app.StartAsync();
        service._client.BaseAddress = new Uri(service._app.Urls.Single());
        return service;
    }

    public async Task<(HttpStatusCode Status, string Body)> PostAsync(string json)
    {
        using var content = new StringContent(json);
        using HttpResponseMessage response = await _client.PostAsync("/predict", content);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    public async Task<string> PredictAsync(string json)
    {
        (HttpStatusCode status, string body) = await PostAsync(json);
        Assert.True(status == HttpStatusCode.OK, body);
        return body;
    }

    public Task<JsonNode> DescribeAsync() => _client.GetFromJsonAsync<JsonNode>("/model");

    public async Task WaitUntilAsync(Func<JsonNode, bool> holdsOfDescription)
    {
        using var deadline = new CancellationTokenSource(Patience);
        while (!holdsOfDescription(await DescribeAsync()))
            await Task.Delay(20, deadline.Token);
    }

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _app.StopAsync();
        await _app.DisposeAsync();
        _folder.Delete(recursive: true);
    }
}
