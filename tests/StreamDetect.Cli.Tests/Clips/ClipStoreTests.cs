using Microsoft.Extensions.Time.Testing;
using StreamDetect.Alarms;
using StreamDetect.Recordings;
using StreamDetect.Server.Api;
using StreamDetect.Server.Beds;

namespace StreamDetect.Cli.Tests.Clips;

public sealed class ClipStoreTests
{
    [Fact]
    public async Task MNE_finds_every_sample_at_its_time_through_a_gap_faults_and_a_resumed_alarm()
    {
        const double Rate = 199.7;
        await using var scene = new ClipScene(Rate);
        scene.Play(104);
        scene.Play(110, "a1");
        scene.Skip(113.4);
        scene.Play(120);
        scene.Play(122, frame: index => [float.NaN, 3e38f, index % 200]);
        scene.Play(203);
        scene.Play(206, "a1");
        scene.Play(320);
        var summary = await scene.StoredAsync("a1", clip => clip.Complete);

        var path = scene.Folder.PathOf("clips/a1.edf");
        var mne = (await Mne.ReadAsync(path))[0];
        Assert.Equal(["Fp1", "F7", "T7???"], mne.Labels);
        Assert.Equal(Rate, mne.RateHz, 0.001);
        Assert.Equal((ClipScene.Zero.AddSeconds(40), false), (mne.Start, summary.Truncated));
        Close.Equal([60, 65, 166, 196], [mne.Note("Seizure onset").Onset, mne.Note("Alarm raised").Onset, mne.Note("Seizure end").Onset, summary.DurationSeconds], 0.005);
        Close.Equal([70, 3.4], [mne.Note("BAD_ACQ_SKIP").Onset, mne.Note("BAD_ACQ_SKIP").Duration], 0.01);
        Assert.All(["Not a number: Fp1", "Out of range: F7"], text => Close.Equal([79.9, 2.2], [mne.Note(text).Onset, mne.Note(text).Duration], 0.3));
        Assert.DoesNotContain("Private", await File.ReadAllTextAsync(path, TestContext.Current.CancellationToken), StringComparison.Ordinal);

        var first = (long)Math.Round(40 * Rate);
        var sound = Enumerable.Range(0, (int)(196 * Rate)).Where(frame => frame / Rate is < 70 or (> 73.41 and < 79.7) or > 82.3).ToList();
        Close.Equal(sound.SelectMany(frame => ClipScene.Frame(first + frame)), sound.SelectMany(frame => mne.Frames[(3 * frame)..((3 * frame) + 3)]), 0.3);
        Assert.Equal(Enumerable.Range(1, 196).Except([71, 72, 73]).Select(second => (double)second), summary.Evidence.Scores.Select(score => score.Seconds));
        Assert.Equal(KeyValuePair.Create("Fp1-F7", 0.206f), Assert.Single(summary.Evidence.ChannelPeaks));
        Assert.Equal(KeyValuePair.Create("Fp1-F7", 0.105f), Assert.Single(summary.Evidence.ChannelsAtAlarm!));
    }

    [Fact]
    public async Task An_early_seizure_gets_the_lead_there_is_and_a_long_one_stops_at_the_longest_length()
    {
        await using var scene = new ClipScene { Settings = new() { LongestMinutes = 2 } };
        scene.Play(14);
        scene.Play(150, "a1");
        scene.Play(260);
        scene.Play(262, "a2");
        scene.Recorder.Dispose();

        var (longest, stopped) = (await scene.StoredAsync("a1", clip => clip.Complete), await scene.StoredAsync("a2", clip => clip.Complete));
        Assert.Equal((ClipScene.Zero, 10, 120, true), (longest.Head.StartAt, longest.Head.OnsetSeconds, longest.DurationSeconds, longest.Truncated));
        Assert.Equal((60, 66, true), (stopped.Head.OnsetSeconds, stopped.DurationSeconds, stopped.Truncated));
        Assert.Equal(["Seizure onset", "Alarm raised", "Last detection"], Recording.Open(scene.Folder.PathOf("clips/a1.edf")).Annotations.Select(note => note.Text));
    }

    [Fact]
    public async Task A_clip_outlasts_a_short_loss_of_the_stream_and_is_completed_after_a_long_one()
    {
        await using var scene = new ClipScene();
        scene.Play(14);
        foreach (var (until, awaySeconds) in new[] { (20, 60), (90, 60), (160, 106) })
        {
            scene.Play(until, "a1");
            scene.Recorder.Add(Chunk.EndOfRun(TimeSpan.FromSeconds(until), 0));
            scene.Clock.Advance(TimeSpan.FromSeconds(awaySeconds));
            scene.Skip(until + awaySeconds);
        }

        Assert.Equal(160, (await scene.StoredAsync("a1", clip => clip.Complete)).DurationSeconds);
    }

    [Fact]
    public async Task A_clip_that_its_bed_begins_seconds_after_the_alarm_is_waited_for()
    {
        await using var scene = new ClipScene();
        var id = scene.Desk.SeizureDetected("bed", new(TimeSpan.Zero, TimeSpan.FromSeconds(10), TimeSpan.FromSeconds(10), 0.9f, []), ClipScene.Zero, "");
        await ClipScene.UntilAsync(() => scene.Events.Any());
        var later = new FakeTimeProvider(scene.Desk.Feed.Find(id)!.RaisedAt.AddSeconds(5));
        var opening = new ClipFinder(scene.Store, scene.Desk, new(), later).OpenAsync(id, TestContext.Current.CancellationToken);

        scene.Play(9);
        scene.Play(10, id);
        await scene.StoredAsync(id, clip => clip.DurationSeconds == 10);
        later.Advance(TimeSpan.FromSeconds(1));

        using var found = await opening;
        Assert.Equal(10, found.Summary.DurationSeconds);
    }

    [Fact]
    public async Task A_log_torn_anywhere_becomes_a_whole_file_at_the_next_start()
    {
        await using var scene = new ClipScene();
        scene.Play(14);
        scene.Play(20, "a1");
        await scene.StopStoreAsync();
        var log = File.ReadAllBytes(scene.Folder.PathOf("clips/a1.growing"));
        var random = new Random(1);
        var cuts = Enumerable.Range(0, 12).Select(_ => random.Next(1000, log.Length)).Order().ToList();
        cuts.ForEach(cut => File.WriteAllBytes(scene.Folder.PathOf($"clips/cut{cut}.growing"), [.. log[..cut], .. new byte[cut % 2 * 500]]));

        foreach (var cut in cuts)
        {
            var summary = await scene.StoredAsync($"cut{cut}", clip => clip.Complete);
            Assert.True(summary.Truncated);
            Assert.Equal(20.0 * cut / log.Length, summary.DurationSeconds, 1.5);
            using var eeg = Recording.Open(scene.Folder.PathOf($"clips/cut{cut}.edf")).OpenEeg();
            Assert.Equal(Math.Ceiling(summary.DurationSeconds), eeg.Duration!.Value.TotalSeconds);
        }
    }

    [Fact]
    public async Task A_failing_disk_raises_one_alarm_that_clears_and_no_EEG_is_lost()
    {
        await using var scene = new ClipScene();
        var inTheWay = scene.Folder.Write("clips", "");
        scene.Play(104);
        scene.Play(110, "a1");
        scene.Play(220);
        await ClipScene.UntilAsync(() => scene.Events.Any());

        File.Delete(inTheWay);
        Assert.Equal(100, (await scene.StoredAsync("a1", clip => clip.Complete)).DurationSeconds);
        await ClipScene.UntilAsync(() => scene.Events.Last() is AlarmEvent { Alarm.IsActive: false });
        var alarm = Assert.Single(scene.Events.Cast<AlarmEvent>().Select(entry => entry.Alarm).DistinctBy(alarm => alarm.Id));
        Assert.Equal((AlarmKind.ClipNotStored, ""), (alarm.Kind, alarm.Bed));
        Assert.Contains(inTheWay, alarm.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Retention_removes_the_oldest_but_neither_a_growing_clip_nor_a_strangers_file()
    {
        await using var scene = new ClipScene { Settings = new() { KeepDays = 10, KeepMegabytes = 1 } };
        foreach (var (name, days, bytes) in new[] { ("aged.edf", 11, 1), ("aged.json", 11, 1), ("older.edf", 5, 600_000), ("newer.edf", 4, 600_000), ("notes.txt", 99, 1) })
        {
            File.SetLastWriteTimeUtc(scene.Folder.Write($"clips/{name}", new string('x', bytes)), DateTime.UtcNow.AddDays(-days));
        }

        scene.Play(1);
        await ClipScene.UntilAsync(() => scene.Events.Count() == 2);
        Assert.Equal(["newer.edf", "notes.txt"], Files());
        Assert.Equal(
            [(ActionKind.ClipsRemoved, "Removed as older than 10 days: the clips of aged."), (ActionKind.ClipsRemoved, "Removed to stay within 1 MB: the clips of older.")],
            scene.Events.Cast<ActionEvent>().Select(entry => (entry.Action.Kind, entry.Action.Detail)));

        // Completing another bed's clip applies the limits, which the growing clip alone exceeds.
        scene.Play(10);
        scene.Play(700, "growing");
        await scene.StoredAsync("growing", clip => clip.DurationSeconds >= 700);
        using (var other = scene.Store.NewRecorder("other", scene.Layout))
        {
            other.Add(new(new float[30], 30, TimeSpan.Zero, scene.Layout.TimeOf(10), FollowsGap: true, 0));
            other.SeizureDetected("brief", new(TimeSpan.Zero, scene.Layout.TimeOf(10), scene.Layout.TimeOf(10), 1, []), ClipScene.Zero);
        }

        await ClipScene.UntilAsync(() => scene.Events.Last() is ActionEvent { Action.Detail: var detail } && detail.Contains("brief", StringComparison.Ordinal));
        Assert.Equal(["growing.growing", "notes.txt"], Files());

        IEnumerable<string?> Files() => Directory.GetFiles(scene.Folder.PathOf("clips")).Select(Path.GetFileName).Order();
    }
}
