using Microsoft.Extensions.Time.Testing;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Cli.Tests.Clips;
using StreamDetect.Cli.Tests.Journal;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Server.Cluster.Storage;
using StreamDetect.Server.Security;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>What needs the database, but no running node.</summary>
public sealed class SharedFileTests : WardTest
{
    private readonly string address = PostgresServer.Shared.NewDatabase();

    private SharedFiles Files => field ??= new(Ward.Own(new PostgresDatabase(address)));

    [Fact]
    public async Task The_size_limit_holds_for_all_nodes_together_and_a_removed_clip_stays_away()
    {
        await using var scene = new ClipScene();
        var (one, other) = (Node("one"), Node("other"));
        var content = new byte[NodeFolder.PartBytes + 1];
        new Random(1).NextBytes(content);
        foreach (var (age, clip) in ((string[])["one/clips/newest", "other/clips/middle", "other/clips/oldest"]).Index())
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Ward.Folder.PathOf(clip))!);
            foreach (var (path, bytes) in new[] { (Ward.Folder.PathOf($"{clip}.edf"), content), (Ward.Folder.PathOf($"{clip}.json"), []) })
            {
                File.WriteAllBytes(path, bytes);
                File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddHours(-age));
            }
        }

        Assert.True(one.Store() && other.Store());
        await Task.WhenAll(Task.Run(one.ApplyLimits, Cancel), Task.Run(other.ApplyLimits, Cancel));
        Assert.False(Node("other").Store());

        Assert.Equal(["clips/middle.edf", "clips/middle.json", "clips/newest.edf", "clips/newest.json"], Files.List("clips").Select(file => file.Name).Order());
        Assert.Equal(content, Files.Read("clips/middle.edf"));
        Assert.Empty(Directory.GetFiles(Ward.Folder.PathOf("other/clips"), "oldest.*"));
        await scene.Desk.RecordAsync(new(DateTimeOffset.UtcNow, ActionKind.ClipRead, "", "", "Comes last."));
        Assert.Equal(["Removed to stay within 3 MB: the clips of oldest.", "Comes last."], scene.Events.OfType<ActionEvent>().Select(entry => entry.Action.Detail));

        ClipArchive Node(string name) => new(new DaemonSettings { Clips = new() { KeepMegabytes = 3 } }, new(Ward.Folder.PathOf(name)), Files, scene.Desk, TimeProvider.System);
    }

    [Fact]
    public async Task The_database_keeps_the_models_that_are_installed_or_that_an_alarm_names()
    {
        await using var scene = new ClipScene();
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        Files.Write([.. ((string[])["spare", "alarmed", "installed"]).Select(name => new FileToShare($"models/{name}.onnx", [], clock.GetUtcNow().AddDays(-1)))]);
        Files.Write(new FileToShare("models/arriving.onnx", [], clock.GetUtcNow()));
        scene.Desk.SeizureDetected("bed", new SeizureDetection(TimeSpan.Zero, TimeSpan.FromSeconds(10), TimeSpan.FromSeconds(10), 0.9f, []), clock.GetUtcNow(), "alarmed");
        await scene.Desk.RecordAsync(new(clock.GetUtcNow(), ActionKind.ModelInstalled, "", "", "") { Subject = "model:seizure", ModelSha256 = "installed" });
        await ClipScene.UntilAsync(() => scene.Desk.Feed.StoredUpTo == scene.Desk.Feed.Snapshot().Sequence);

        await new ModelArchive(new(Ward.Folder.Root), Files, scene.Desk, clock).TidyAsync(Cancel);
        Assert.Equal(["models/alarmed.onnx", "models/arriving.onnx", "models/installed.onnx"], Files.List("models").Select(file => file.Name).Order());
    }

    [Fact]
    public void Changes_of_tokens_at_one_moment_all_hold()
    {
        var table = new TokenTable(Files, TimeProvider.System);
        Assert.Empty(table.Read());
        Assert.False(new JournalDatabase(address).Exists());

        table.Create("leaver", Role.Viewer, null);
        Parallel.For(0, 8, index => _ = index == 4 ? table.Revoke("leaver")[0] : table.Create($"station {index}", Role.Viewer, null).Token);
        Assert.Equal([("leaver", 1), ("", 7)], table.Read().CountBy(token => token.Revoked is null ? "" : token.Name).Select(count => (count.Key, count.Value)));
    }

    [Fact]
    public async Task An_import_is_all_or_nothing_and_finishes_the_clip_that_a_kill_cut_short()
    {
        await using var scene = new ClipScene();
        scene.Play(8, "cut");
        await scene.StoredAsync("cut", summary => summary.DurationSeconds > 7);
        Ward.LeaveAlarms(1);
        Directory.CreateDirectory(Ward.Folder.PathOf("data/clips"));
        File.Copy(scene.Folder.PathOf("clips/cut.growing"), Ward.Folder.PathOf("data/clips/cut.growing"));
        Ward.Folder.Write("data/clips/torn.growing", "");
        var (moving, database) = (new MovingIn(JournalFile.In(Ward.Data()), TimeProvider.System), new JournalDatabase(address));

        var tokens = Ward.Folder.Write("data/tokens.json", "{");
        Assert.Contains("is damaged", Assert.Throws<StreamDetectException>(() => moving.Into(database)).Message, StringComparison.Ordinal);
        Assert.False(database.Exists());

        File.Delete(tokens);
        Assert.Equal("The clip of torn is damaged or empty, and was left behind.", moving.Into(database)[^1]);
        Assert.Equal(["clips/cut.edf", "clips/cut.json"], Files.List("clips").Select(file => file.Name).Order());
        Assert.Equal(2, Directory.GetFiles(Ward.Folder.PathOf("data/clips"), "*.growing").Length);
    }
}
