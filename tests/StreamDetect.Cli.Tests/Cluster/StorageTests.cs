using System.Net;
using Google.Protobuf;
using Grpc.Core;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Cli.Tests.Clips;
using StreamDetect.Cli.Tests.Forwarding;
using StreamDetect.Cli.Tests.Journal;
using StreamDetect.Cli.Tests.Security;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Security;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

public sealed class StorageTests : BedScene
{
    private TestCluster cluster = null!;
    private string admin = "";

    [Fact]
    public async Task Clips_models_tokens_and_positions_move_in_and_outlast_an_outage_and_a_kill()
    {
        cluster = Ward.Own(new TestCluster());
        cluster.UseTls();
        await using var hook = await Receiver.StartAsync();
        (cluster.Ward.Setting["Authentication__Required"], cluster.Ward.Setting["Forward__Webhook__Url"]) = ("true", $"{hook.Url}");
        var files = new SharedFiles(Ward.Own(new PostgresDatabase(cluster.Ward.Setting["Cluster__Postgres"])));
        var (imported, installed, first, second) = (WriteModel("imported"), WriteModel("installed"), WriteModel("first"), WriteModel("second"));

        await LeaveDataFolderAsync(imported);
        Assert.Contains("Models: 1. Tokens: 1. Clips: 2.", await CommandAsync("journal", "import", Path.Combine(Ward.Data(), "journal.db")), StringComparison.Ordinal);
        var creating = Task.WhenAll(CommandAsync("token", "create", "stays", "--role", "viewer"), CommandAsync("token", "create", "leaves", "--role", "viewer"));
        var beds = cluster.OpenBeds(2, speed: 3);
        await cluster.StartAsync("a", "b");
        var (a, b, tokens) = (SignIn(cluster.Nodes[0]), SignIn(cluster.Nodes[1]), await creating);
        await AllAnswerAsync(tokens[1], HttpStatusCode.OK);
        await CommandAsync("token", "revoke", "leaves");
        await AllAnswerAsync(tokens[1], HttpStatusCode.Unauthorized);
        Assert.Equal("imported", await WardModelAsync(b));
        Assert.Equal(File.ReadAllBytes(Path.Combine(Ward.Data(), "clips/recent.edf")), await b.Http.GetByteArrayAsync("v1/clips/recent/eeg.edf", Cancel));

        await ModelsOf(b).InstallModelAsync(new() { File = Bytes(installed) }, cancellationToken: Cancel);
        await TestWard.UntilAsync(async () => await WardModelAsync(a) == "installed");

        // One clip of the first node is finished, and one is still growing.
        await cluster.SettledAsync();
        var (bed, calm) = ((await a.AnalysingAsync())[0], (await b.AnalysingAsync())[0]);
        var finished = await SeizeAsync(beds, bed, hook);
        var growing = await ClipsOf(b).GetClipAsync(new() { AlarmId = finished }, cancellationToken: Cancel);
        Assert.False(growing.Complete);
        await TestWard.UntilAsync(async () => (await ClipsOf(b).GetClipAsync(new() { AlarmId = finished })).DurationSeconds > growing.DurationSeconds);
        await b.Beds.StartStandbyAsync(new() { Bed = bed }, cancellationToken: Cancel);
        await b.Beds.EndStandbyAsync(new() { Bed = bed }, cancellationToken: Cancel);
        await ClipScene.UntilAsync(() => files.Existing([$"clips/{finished}.edf"]).Count == 1);
        await AssertRefusedAsync(ClipsOf(b).GetClipAsync(new() { AlarmId = "ancient" }, cancellationToken: Cancel), StatusCode.NotFound, "removed as older than 30 days");
        await TestWard.UntilAsync(async () => (await a.AnalysingAsync()).Contains(bed));
        var stranded = await SeizeAsync(beds, bed, hook);

        cluster.Postgres.Stop();
        var whole = new ReadClipSignalRequest { AlarmId = finished };
        var signal = await ClipsOf(a).ReadClipSignalAsync(whole, cancellationToken: Cancel);
        Assert.Equal(signal, await ClipsOf(b).ReadClipSignalAsync(whole, cancellationToken: Cancel));
        await AssertRefusedAsync(ModelsOf(b).InstallModelAsync(new() { File = Bytes(first) }, cancellationToken: Cancel), StatusCode.FailedPrecondition, "while PostgreSQL is away");
        await ModelsOf(b).AssignModelAsync(new() { Bed = bed, File = Bytes(first) }, cancellationToken: Cancel);
        await ModelsOf(b).AssignModelAsync(new() { Bed = bed, File = Bytes(second) }, cancellationToken: Cancel);

        await a.SignalAsync("KILL");
        await TestWard.UntilAsync(async () => (await b.AnalysingAsync()).Contains(bed));
        Assert.Equal(Hash(second), (await b.Beds.ListBedsAsync(new(), cancellationToken: Cancel)).Beds.Single(listed => listed.Name == bed).ModelSha256);
        Assert.Equal("first", (await ModelsOf(b).RollBackModelAsync(new() { Bed = bed }, cancellationToken: Cancel)).Bed.OwnModel.Name);
        await AssertRefusedAsync(ClipsOf(b).GetClipAsync(new() { AlarmId = stranded }, cancellationToken: Cancel), StatusCode.Unavailable, "PostgreSQL is away");

        // A new node has only the other to learn from.
        var c = new TestNode("c", cluster.Ward);
        cluster.Nodes.Add(c);
        await Task.WhenAll(c.StartAsync(), SeizeAsync(beds, calm, hook));
        Assert.Equal("installed", await WardModelAsync(SignIn(c)));
        await AllAnswerAsync(tokens[0], HttpStatusCode.OK);
        await AllAnswerAsync(tokens[1], HttpStatusCode.Unauthorized);
        Assert.Equal([Hash(first)], PatientFilesOf(c));

        cluster.Postgres.Start();
        Assert.Equal(signal, await ClipsOf(c).ReadClipSignalAsync(whole, cancellationToken: Cancel));
        await AssertRefusedAsync(ClipsOf(c).GetClipAsync(new() { AlarmId = stranded }, cancellationToken: Cancel), StatusCode.Unavailable, "only copy is on a node that is down");
        await ClipScene.UntilAsync(() => files.List("patient-models").Count == 1);
        await ModelsOf(c).ResetModelAsync(new() { Task = ModelTask.Seizure }, cancellationToken: Cancel);
        await TestWard.UntilAsync(async () => await WardModelAsync(b) != "installed");
        await c.Beds.DischargePatientAsync(new() { Bed = bed }, cancellationToken: Cancel);
        await ClipScene.UntilAsync(() => files.List("patient-models").Count == 0 && cluster.Up.All(node => Directory.GetFileSystemEntries(ShelfOf(node)).Length == 0));

        var history = await c.Alarms.CatchUpAsync(new());
        ActionKind[] counted = [ActionKind.TokenCreated, ActionKind.TokenRevoked, ActionKind.ModelInstalled, ActionKind.ModelAssigned, ActionKind.ClipRead, ActionKind.ClipsRemoved];
        Assert.Equal([3, 1, 3, 2, 1, 1], counted.Select(kind => history.Count(message => message.Action?.Kind == kind)));
        Assert.DoesNotContain(history, message => message.Alarm?.Kind is AlarmKind.ModelRefused or AlarmKind.ForwardFailing);
        await ClipScene.UntilAsync(() => history.Where(message => message.Alarm is not null).All(message => hook.Taken.Any(post => post.Event.Sequence == message.Sequence)));
        await ClipScene.UntilAsync(() => files.Read("forward/webhook.json") is { } stored && Server.Forwarding.PositionFiles.Parse(stored, "").Sequence >= (long)history[^1].Sequence);
    }

    private static ByteString Bytes(string path) => ByteString.CopyFrom(File.ReadAllBytes(path));

    /// <summary>Returns the alarm's id, once it has been forwarded.</summary>
    private static async Task<string> SeizeAsync(LiveBeds beds, string bed, Receiver hook)
    {
        var before = Raised();
        beds.Seize(bed);
        await ClipScene.UntilAsync(() => Raised().Count > before.Count);
        return Raised().Except(before).First();

        List<string> Raised() =>
            [.. hook.Taken.Select(post => post.Event.Alarm).Where(alarm => alarm?.Kind == AlarmKind.Seizure && alarm.Bed == bed).Select(alarm => alarm.Id).Distinct()];
    }

    /// <summary>As a daemon that ran alone leaves it: with an installed model, a token, and two clips, of which one is too old.</summary>
    private async Task LeaveDataFolderAsync(string model)
    {
        using (var journal = SqliteJournal.Open(Ward.Data()))
        {
            journal.Store([new Alarms.WardAction(DateTimeOffset.UtcNow, Alarms.ActionKind.ModelInstalled, "", "admin", "") { Subject = "model:seizure", ModelSha256 = Hash(model) }]);
        }

        File.Copy(model, Path.Combine(Directory.CreateDirectory(Path.Combine(Ward.Data(), "models")).FullName, $"{Hash(model)}.onnx"));
        admin = new TokenFile(Ward.Data(), TimeProvider.System).Create("admin", Role.Admin, null).Secret;
        await using var scene = new ClipScene();
        scene.Play(6, "ancient");
        scene.Play(12, "recent");
        scene.Recorder.Dispose();
        await scene.StopStoreAsync();
        Directory.Move(scene.Folder.PathOf("clips"), Path.Combine(Ward.Data(), "clips"));
        Array.ForEach(Directory.GetFiles(Path.Combine(Ward.Data(), "clips"), "ancient.*"), file => File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddDays(-31)));
    }

    private async Task<string> CommandAsync(params string[] arguments)
    {
        var outcome = await cluster.Ward.Start([.. arguments, "--data", Ward.Folder.PathOf("elsewhere")]).WaitForExitAsync();
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome.Output.Trim();
    }

    private Task AllAnswerAsync(string token, HttpStatusCode expected) => Task.WhenAll(cluster.Up.Select(node => node.Http.UntilAnswersAsync(token, expected)));

    private TestNode SignIn(TestNode node)
    {
        node.Http.DefaultRequestHeaders.Authorization = new("Bearer", admin);
        return node;
    }

    private static ClipService.ClipServiceClient ClipsOf(TestNode node) => new(node.Calls);

    private static ModelService.ModelServiceClient ModelsOf(TestNode node) => new(node.Calls);

    private static async Task<string> WardModelAsync(TestNode node) => (await ModelsOf(node).ListModelsAsync(new(), cancellationToken: Cancel)).Models[0].Name;

    private string ShelfOf(TestNode node) => cluster.Ward.Folder.PathOf($"{node.Name}/cluster/patient-models");

    private IEnumerable<string> PatientFilesOf(TestNode node) => Directory.GetFiles(ShelfOf(node), "*", SearchOption.AllDirectories).Select(path => Path.GetFileNameWithoutExtension(path));
}
