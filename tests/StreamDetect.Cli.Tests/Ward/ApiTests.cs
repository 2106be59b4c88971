using System.Net;
using System.Text;
using System.Text.Json;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class ApiTests : WardTest
{
    [Fact]
    public async Task It_offers_health_and_reflection_and_names_what_it_refuses()
    {
        await Ward.ServeAsync();

        Assert.Equal("Healthy", await Ward.Http.GetStringAsync("healthz", Cancel));
        var health = await new Health.HealthClient(Ward.Channel).CheckAsync(new(), cancellationToken: Cancel);
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);

        using var reflection = new ServerReflection.ServerReflectionClient(Ward.Channel).ServerReflectionInfo(cancellationToken: Cancel);
        await reflection.RequestStream.WriteAsync(new() { ListServices = "" }, Cancel);
        await reflection.ResponseStream.MoveNext(Cancel);
        Assert.Equal(
            ["grpc.health.v1.Health", "streamdetect.v1.AlarmService", "streamdetect.v1.BedService", "streamdetect.v1.ClipService", "streamdetect.v1.ModelService"],
            reflection.ResponseStream.Current.ListServicesResponse.Service.Select(service => service.Name).Order());

        var server = Ward.Server.ToString();
        (await Ward.Start("ack", "nothing", "--server", server).WaitForExitAsync()).AssertFailsInOneLine("nothing", "no such alarm");
        (await Ward.Start("watch", "--from", "99", "--server", server).WaitForExitAsync()).AssertFailsInOneLine("no event 99");
        var refusal = await Assert.ThrowsAsync<RpcException>(async () => await Ward.Alarms.ListAlarmsAsync(new() { PageToken = "x" }, cancellationToken: Cancel));
        Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);

        await Ward.SignalDaemonAsync("TERM");
        (await Ward.Start("ack", "nothing", "--server", server).WaitForExitAsync()).AssertFailsInOneLine(server, "refused");
    }

    [Fact]
    public async Task JSON_serves_the_same_API_to_this_origin_only()
    {
        Ward.Setting["Beds__0__Name"] = "ICU 1";
        await Ward.ServeAsync();
        using var events = new StreamReader(await Ward.Http.GetStreamAsync("v1/alarms:watch?after.sequence=0", Cancel));
        JsonElement alarm;
        while (!JsonElement.Parse((await events.ReadLineAsync(Cancel))!).TryGetProperty("alarm", out alarm))
        {
        }

        var acknowledge = $"v1/alarms/{alarm.Text("id")}:acknowledge";
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(acknowledge, "stranger", "Origin", "http://localhost:1"));
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(acknowledge, "stranger", "Origin", "null"));
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(acknowledge, "stranger", "Host", "rebound.invalid"));
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(acknowledge, "stranger", "Sec-Fetch-Site", "same-site"));
        Assert.Equal(HttpStatusCode.BadRequest, await PostAsync(acknowledge, "Stream\u200bDetect ", "Sec-Fetch-Site", "same-origin"));
        using var form = new StringContent("""{"user":"stranger"}""");
        Assert.Equal(HttpStatusCode.Forbidden, (await Ward.Http.PostAsync(acknowledge, form, Cancel)).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await FollowForeignLinkAsync("v1/beds")).StatusCode);

        using var caller = await FollowForeignLinkAsync("v1/caller");
        Assert.Equal($$"""{"name":"{{Environment.UserName}}","role":"admin","signInRequired":false}""", await caller.Content.ReadAsStringAsync(Cancel));
        Assert.Equal(["nosniff", "DENY", "no-store"], new[] { "X-Content-Type-Options", "X-Frame-Options", "Cache-Control" }.SelectMany(caller.Headers.GetValues));
        Assert.Equal(HttpStatusCode.OK, await PostAsync(acknowledge, "nurse", "Origin", Ward.Http.BaseAddress!.GetLeftPart(UriPartial.Authority)));

        var listed = ListAlarmsResponse.Parser.ParseJson(await Ward.Http.GetStringAsync("v1/alarms?activeOnly=true&bed=ICU%201", Cancel));
        Assert.Equal("nurse", Assert.Single(listed.Alarms).Acknowledgement.User);
        Assert.Equal(BedState.StreamLost, Assert.Single(ListBedsResponse.Parser.ParseJson(await Ward.Http.GetStringAsync("v1/beds", Cancel)).Beds).State);
    }

    private async Task<HttpResponseMessage> FollowForeignLinkAsync(string path)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, path) { Headers = { { "Sec-Fetch-Site", "cross-site" }, { "Sec-Fetch-Dest", "document" } } };
        return await Ward.Http.SendAsync(request, Cancel);
    }

    private async Task<HttpStatusCode> PostAsync(string path, string user, string header, string value)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, path) { Content = new StringContent($$"""{"user":"{{user}}"}""", Encoding.UTF8, "application/json") };
        request.Headers.Add(header, value);
        using var response = await Ward.Http.SendAsync(request, Cancel);
        return response.StatusCode;
    }
}
