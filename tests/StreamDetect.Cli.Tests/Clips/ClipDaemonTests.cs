using System.Net;
using System.Runtime.Versioning;
using Grpc.Core;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Clips;

[UnsupportedOSPlatform("windows")]
public sealed class ClipDaemonTests : WardTest
{
    private ClipService.ClipServiceClient Clips => new(Ward.Channel);

    [Fact]
    public async Task A_clip_holds_what_was_sent_while_it_grows_and_after_kill_9()
    {
        var plan = TestWard.Seizures(170, 80);
        await Ward.ServeAsync();
        using var watch = Ward.Alarms.WatchAlarms(new() { After = new() { Sequence = 0 } }, deadline: DateTime.UtcNow.AddMinutes(5), cancellationToken: Cancel);
        var playing = Ward.PlayAsync("bed-1", plan);
        var alarm = (await NextAsync(message => message.Alarm?.Kind == AlarmKind.Seizure)).Alarm;
        var clip = await GetAsync(alarm.Id);
        Assert.InRange(clip.OnsetSeconds, 60, 61);
        await playing;
        await Ward.AnalysedAsync("bed-1", 170);
        await TestWard.UntilAsync(async () => (clip = await GetAsync(alarm.Id)).Scores.LastOrDefault()?.Seconds > clip.EndSeconds + 29.9 && clip.DurationSeconds > clip.EndSeconds + 29.997);
        Assert.False(clip.Complete);
        Assert.All(alarm.Seizure.Channels, name => Assert.InRange(clip.Channels.Single(channel => channel.Name == name).PeakScore, 0.5, 1));
        Assert.Contains(alarm.Seizure.Score, clip.Scores.Select(window => window.Score));

        var (growing, saved) = (Ward.Folder.PathOf("growing.edf"), Ward.Folder.PathOf("saved.edf"));
        await File.WriteAllBytesAsync(growing, await Ward.Http.GetByteArrayAsync($"v1/clips/{alarm.Id}/eeg.edf", Cancel), Cancel);
        var read = (await NextAsync(message => message.Action?.Kind == ActionKind.ClipRead)).Action;
        Assert.Equal(("bed-1", Environment.UserName, true), (read.Bed, read.User, read.Detail.Contains(alarm.Id, StringComparison.Ordinal)));

        await Ward.SignalDaemonAsync("KILL");
        await Ward.ServeAsync();
        await TestWard.UntilAsync(async () => (await GetAsync(alarm.Id)).Complete);
        clip.Complete = true;
        Assert.Equal(clip, GetClipResponse.Parser.ParseJson(await Ward.Http.GetStringAsync($"v1/clips/{alarm.Id}", Cancel)));
        Assert.Equal(0, (await SaveAsync(alarm.Id, saved)).ExitCode);
        Assert.Equal(File.ReadAllBytes(growing), File.ReadAllBytes(saved));
        Assert.All([saved, .. Directory.GetFiles(Ward.Folder.PathOf("data/clips"))], file => Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file)));
        await Ward.Daemon.WaitForLineAsync(line => line.Contains($"ClipRead on bed-1 by {Environment.UserName}", StringComparison.Ordinal));

        (await SaveAsync(alarm.Id, saved)).AssertFailsInOneLine(saved, "already exists");
        (await SaveAsync("nothing", Ward.Folder.PathOf("none.edf"))).AssertFailsInOneLine("no such alarm");
        Assert.Equal(StatusCode.InvalidArgument, (await Assert.ThrowsAsync<RpcException>(() => GetAsync("../journal"))).StatusCode);
        File.Delete(Ward.Folder.PathOf($"data/clips/{alarm.Id}.edf"));
        using var gone = await Ward.Http.GetAsync($"v1/clips/{alarm.Id}/eeg.edf", Cancel);
        Assert.Equal(HttpStatusCode.NotFound, gone.StatusCode);
        Assert.Contains("removed", await gone.Content.ReadAsStringAsync(Cancel), StringComparison.Ordinal);

        var mne = (await Mne.ReadAsync(saved))[0];
        using var sent = new SimulatedEeg(plan);
        var (channels, rate) = (sent.Layout.Labels.Count, sent.Layout.RateHz);
        var frames = new float[(int)(170 * rate) * channels];
        for (var filled = 0; filled < frames.Length;)
        {
            filled += sent.Read(frames.AsSpan(filled)).Frames * channels;
        }

        Assert.Equal(sent.Layout.Labels, mne.Labels);
        Assert.Equal((rate, clip.StartTime.ToDateTimeOffset()), (mne.RateHz, mne.Start));
        Assert.Equal(0, (mne.Start.AddSeconds(mne.Note("Seizure onset").Onset) - alarm.Seizure.OnsetTime.ToDateTimeOffset()).TotalSeconds, 0.001);
        Close.Equal([clip.RaisedSeconds, clip.EndSeconds], [mne.Note("Alarm raised").Onset, mne.Note("Seizure end").Onset], 0.001);
        var (first, values) = ((int)Math.Round((alarm.Seizure.OnsetSeconds - clip.OnsetSeconds) * rate) * channels, (int)Math.Round(clip.DurationSeconds * rate) * channels);
        Close.Equal(frames[first..(first + values)], mne.Frames[..values], 0.05);

        async Task<WatchAlarmsResponse> NextAsync(Func<WatchAlarmsResponse, bool> matches) => await watch.ResponseStream.ReadAllAsync(Cancel).FirstAsync(matches, Cancel);
    }

    private async Task<GetClipResponse> GetAsync(string id) => await Clips.GetClipAsync(new() { AlarmId = id }, cancellationToken: Cancel);

    private Task<Outcome> SaveAsync(string id, string path) => Ward.Start("clip", id, "--output", path, "--server", Ward.Server.ToString()).WaitForExitAsync();
}
