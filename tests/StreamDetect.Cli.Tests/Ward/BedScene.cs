using System.Globalization;
using System.Security.Cryptography;
using Grpc.Core;
using Onnx;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

/// <summary>A ward with endless simulated EEG, and variants of the shipped seizure model.</summary>
public abstract class BedScene : WardTest
{
    private protected BedService.BedServiceClient Beds => new(Ward.Channel);

    private protected ModelService.ModelServiceClient Models => new(Ward.Channel);

    private protected static string Hash(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)));

    private protected static async Task AssertRefusedAsync<T>(AsyncUnaryCall<T> call, StatusCode code, string mention)
    {
        var status = (await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync)).Status;
        Assert.Contains(mention, status.Detail, StringComparison.Ordinal);
        Assert.Equal(code, status.StatusCode);
    }

    /// <summary>It has a sensitivity, "anything", at which every window is a seizure.</summary>
    /// <param name="name">Of the card and the file.</param>
    /// <param name="change">Changes the card.</param>
    /// <param name="failsAboveMicrovolts">Past this amplitude its scores are not numbers.</param>
    private protected string WriteModel(string name, Func<ModelCard, ModelCard>? change = null, float failsAboveMicrovolts = 1e9f)
    {
        var (model, card) = (ModelProto.Parser.ParseFrom(File.ReadAllBytes(ShippedModels.Paths[0])), ModelFile.ReadCard(ShippedModels.Paths[0]));
        var graph = model.Graph;
        graph.Initializer.Add(new TensorProto { Name = "t.limit", DataType = (int)TensorProto.Types.DataType.Float, FloatData = { failsAboveMicrovolts } });
        (string Operator, string[] Inputs, string Output)[] nodes =
        [
            ("ReduceMax", [graph.Input[0].Name], "t.peak"), ("Squeeze", ["t.peak"], "t.scalar"), ("Sub", ["t.limit", "t.scalar"], "t.room"),
            ("Sqrt", ["t.room"], "t.root"), ("Sub", ["t.root", "t.root"], "t.zero"), ("Add", [graph.Output[0].Name, "t.zero"], "t.score"),
        ];
        graph.Node.AddRange(nodes.Select(node => new NodeProto { OpType = node.Operator, Input = { node.Inputs }, Output = { node.Output } }));
        graph.Output[0].Name = "t.score";
        card = card with { Name = name, Seizure = card.Seizure! with { Sensitivities = new Dictionary<string, double>(card.Seizure.Sensitivities) { ["anything"] = 0 } } };
        var path = Ward.Folder.PathOf($"{name}.onnx");
        ModelFile.Write(model, change?.Invoke(card) ?? card, path);
        return path;
    }

    /// <summary>Calm unless events are given. It plays until it is disposed.</summary>
    private protected IDisposable Play(string name, string? sourceId = null, params PlannedEvent[] events) =>
        Ward.Own(new Playing(Ward.Offer(name, () => new SimulatedEeg(new() { Seed = 1, ArtefactsPerMinute = 0, Events = events }), speed: 10, sourceId)));

    private protected Task<Bed> InStateAsync(string name, BedState state) => Ward.BedAsync(name, bed => bed.State == state);

    private protected async Task<string> RunAsync(params string[] arguments)
    {
        var outcome = await Ward.Start([.. arguments, "--server", Ward.Server.ToString()]).WaitForExitAsync();
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome.Output;
    }

    private protected Task<string> MetricsAsync() => Ward.Http.GetStringAsync("metrics", Cancel);

    private protected async Task<double> MetricAsync(string series) => double.Parse(
        (await MetricsAsync()).Split('\n').Single(line => line.StartsWith($"streamdetect_{series} ", StringComparison.Ordinal)).Split(' ')[^1], CultureInfo.InvariantCulture);

    private protected async Task<List<Alarm>> ActiveAsync() => [.. (await Ward.Alarms.ListAlarmsAsync(new() { ActiveOnly = true }, cancellationToken: Cancel)).Alarms];

    private protected async Task<Alarm> AlarmAsync(AlarmKind kind, string mention = "")
    {
        Alarm? found = null;
        await TestWard.UntilAsync(async () =>
            (found = (await ActiveAsync()).Find(alarm => alarm.Kind == kind && alarm.Message.Contains(mention, StringComparison.Ordinal))) is not null);
        return found!;
    }

    private protected Task ClearedAsync(Alarm alarm) => TestWard.UntilAsync(async () => !(await ActiveAsync()).Exists(other => other.Id == alarm.Id));

    private protected async Task<List<WardAction>> ActionsAsync()
    {
        using var call = Ward.Alarms.WatchAlarms(new() { After = new() { Sequence = 0 } }, cancellationToken: Cancel);
        var journal = await call.ResponseStream.ReadAllAsync(Cancel).TakeWhile(message => message.Heartbeat is null).ToListAsync(Cancel);
        return [.. journal.Select(message => message.Action).OfType<WardAction>()];
    }

    /// <summary>The 10 s windows come every second, so one that was skipped or scored twice shows in their count.</summary>
    private protected async Task AssertEveryWindowScoredOnceAsync(string bed)
    {
        var before = (await Ward.BedAsync(bed, _ => true)).AnalysedSeconds;
        var windows = await MetricAsync($"windows_total{{bed=\"{bed}\",model=\"seizure\"}}");

        // The analysed time follows the slower model, so the upper limit comes from what has arrived.
        Assert.InRange(windows, before - 11, (await MetricAsync($"samples_total{{bed=\"{bed}\"}}") / new SimulationPlan().RateHz) - 7);
    }

    private protected async Task RestartAsync()
    {
        await Ward.SignalDaemonAsync("KILL");
        await Ward.ServeAsync();
    }

    private sealed class Playing : IDisposable
    {
        private readonly CancellationTokenSource stop = new();
        private readonly Server.Streams.EegPlayer player;
        private readonly Task playing;

        public Playing(Server.Streams.EegPlayer player) => (this.player, playing) = (player, Task.Run(() => player.PlayAsync(cancellation: stop.Token)));

        public void Dispose()
        {
            if (!stop.IsCancellationRequested)
            {
                stop.Cancel();
                Task.WaitAny(playing);
                player.Dispose();
                stop.Dispose();
            }
        }
    }
}
