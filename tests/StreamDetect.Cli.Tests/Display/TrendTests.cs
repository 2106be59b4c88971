using Microsoft.Extensions.Time.Testing;
using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Display;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Display;

public sealed class TrendTests
{
    private static readonly ModelCard Seizures = ModelFile.ReadCard(ShippedModels.Paths[0]);
    private static readonly ModelCard Spikes = ModelFile.ReadCard(ShippedModels.Paths[1]);
    private static readonly ReadingMontage Montage = new(new(["F7-T7", "T7-P7", "F3-C3", "P3-O1", "F8-T8"], 200));

    private readonly FakeTimeProvider clock = new();

    [Fact]
    public void Bad_channels_and_mains_are_left_out_and_a_side_with_only_bad_ones_has_no_value()
    {
        var recorder = new TrendRecorder(Montage);
        recorder.Add(Frames(30, at => [Alpha(at) + (500 * float.SinPi(at % 4 / 2f)), 7, at / 20 % 2 * 9000, Alpha(at), at < 2000 ? Alpha(at) : float.NaN]), TimeSpan.Zero);
        var trends = recorder.ToMessage();

        Samples.AssertAlpha(trends.Left, 1, 30);
        Assert.Equal((-1, -1), (trends.Right.AeegLowerMicrovolts[1], trends.Right.AeegUpperMicrovolts[2]));
        Assert.Equal(new byte[80], trends.Right.Spectrogram.Skip(40));
        Assert.Null(new TrendRecorder(new(new(["Fz-Cz"], 200))).ToMessage().Left);
    }

    [Fact]
    public void Chunking_never_changes_trends()
    {
        var random = new Random(1);
        var frames = Frames(45, _ => [.. Enumerable.Range(0, 5).Select(_ => random.NextSingle() * 100)]);
        TrendRecorder whole = new(Montage), pieces = new(Montage);
        foreach (var start in new[] { TimeSpan.Zero, TimeSpan.FromSeconds(71.234) })
        {
            whole.Add(frames, start);
            for (int at = 0, count; at < frames.Length; at += count)
            {
                count = Math.Min(5 * random.Next(1, 300), frames.Length - at);
                pieces.Add(frames.AsSpan(at, count), start + Montage.Source.TimeOf(at / 5));
            }
        }

        Assert.Equal(whole.ToMessage(), pieces.ToMessage());
        Assert.Equal("+++++--+++++", Pattern(whole.ToMessage().Left.AeegUpperMicrovolts));
    }

    [Fact]
    public void A_longer_step_has_the_highest_score_and_the_rate_of_its_searched_time()
    {
        var recorder = new TrendRecorder(Montage);
        recorder.Add(Frames(60), TimeSpan.Zero);
        foreach (var (second, score) in new[] { (5, 0.2f), (10, 1), (11, 0), (25, float.NaN) })
        {
            recorder.Scored(Seizures, new(TimeSpan.FromSeconds(second), score, 5));
        }

        recorder.Scored(Spikes, new(TimeSpan.FromSeconds(20), 0, 5));
        recorder.Found(new(TimeSpan.FromSeconds(3), 1, [], Side.Left));
        var (fine, coarse) = (recorder.ToMessage(), recorder.ToMessage(mostSteps: 2));

        Assert.Equal([1, 0, -1, -1, -1, -1], fine.SeizureScores);
        Assert.Equal([6, 0, -1, -1, -1, -1], fine.SpikesPerMinute);
        Assert.Equal([1, -1, 3, -1], coarse.SeizureScores.Concat(coarse.SpikesPerMinute));
        Assert.Equal(30, coarse.StepSeconds);
        Samples.AssertAlpha(coarse.Left, 1, 30);
    }

    [Fact]
    public void Steps_pass_with_the_samples_and_by_uptime_while_there_are_none()
    {
        var trends = new AdmissionTrends("stay", clock);
        var (first, second) = (trends.NewRecorder(Montage), trends.NewRecorder(Montage));
        Send(first, 0);
        clock.Advance(TimeSpan.FromSeconds(20));
        Assert.Equal("+++--", Shown());

        // A gap that the stamps show counts once; one that they hide counts too; and a new stream starts its own time.
        Send(first, 50);
        clock.Advance(TimeSpan.FromSeconds(30));
        Send(first, 80);
        clock.Advance(TimeSpan.FromSeconds(10));
        Send(second, 0);
        Assert.Equal("+++--+++---+++-+++", Shown());
        Assert.Equal(clock.GetUtcNow().AddSeconds(-180), trends.Read(3600, 60, false).StartTime.ToDateTimeOffset());
        Assert.Equal("-+++", Pattern(trends.Read(35, 10, true).Left.AeegUpperMicrovolts));

        // Twelve hours are kept, and a page that is used again shows nothing of before.
        clock.Advance(TimeSpan.FromSeconds(43_200 - 60));
        Send(second, 30);
        Assert.Equal($"+++{new string('-', 4314)}+++", Shown());
        clock.Advance(TimeSpan.FromSeconds(43_200 + 720));
        Send(second, 60);
        Assert.Equal($"{new string('-', 4317)}+++", Shown());

        string Shown() => Pattern(trends.Read(43_200, 10, withSides: true).Left.AeegUpperMicrovolts);

        void Send(TrendRecorder stream, int second) =>
            trends.Add(stream, new Chunk(Frames(30), 30_000, TimeSpan.FromSeconds(second), TimeSpan.FromSeconds(second + 30), FollowsGap: true, clock.GetTimestamp()));
    }

    private static float Alpha(int frame) => 30 * float.SinPi(frame % 20 / 10f);

    private static float[] Frames(int seconds, Func<int, float[]>? frame = null) =>
        [.. Enumerable.Range(0, seconds * 200).SelectMany(frame ?? (at => [.. Enumerable.Repeat(Alpha(at), 5)]))];

    private static string Pattern(IEnumerable<float> values) => string.Concat(values.Select(value => value < 0 ? '-' : '+'));
}
