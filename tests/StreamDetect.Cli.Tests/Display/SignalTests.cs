using Microsoft.Extensions.Time.Testing;
using StreamDetect.Cli.Tests.Clips;
using StreamDetect.Detection;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Display;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Display;

public sealed class SignalTests
{
    [Theory]
    [InlineData("C3-P3 C4-P4", "C3-P3 C4-P4", "Left Right")]
    [InlineData("LA1-LA2 RH3 ECG", "LA1-LA2 RH3-REF", "Left Right")]
    [InlineData("Cz O1 T5 C4-A1", "P7-O1 Cz-REF C4-A1", "Left Both Right")]
    public void Without_the_double_banana_it_shows_what_there_is(string labels, string channels, string sides)
    {
        var montage = new ReadingMontage(new(labels.Split(' '), 256));

        Assert.Equal((channels, sides), (string.Join(' ', montage.Channels), string.Join(' ', montage.Sides)));
    }

    [Theory]
    [InlineData(0.1, 0, 0.11)]
    [InlineData(1, 0.69, 0.72)]
    [InlineData(20, 0.98, 1.01)]
    [InlineData(50, 0, 0.001)]
    [InlineData(60, 0, 0.001)]
    [InlineData(70, 0.68, 0.72)]
    [InlineData(230, 0, 0.01)]
    public void It_passes_1_to_70_Hz_without_mains_or_aliases(double hertz, double least, double most)
    {
        var cutter = new SignalCutter(new(new(["C3-P3"], 1000)), TimeSpan.FromSeconds(3), TimeSpan.FromSeconds(13));
        cutter.Add([.. Enumerable.Range(0, 14_000).Select(frame => (float)(9000 + (100 * double.SinPi(2 * hertz * frame / 1000))))], TimeSpan.Zero);

        Assert.Equal(250, cutter.ToMessage().RateHz);
        Assert.InRange(cutter.ToMessage().Values().Max() / 100, least, most);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(500)]
    [InlineData(1024)]
    [InlineData(1111.1)]
    public void Polls_at_any_moments_join_into_one_read_with_its_gaps_and_non_numbers(double rateHz)
    {
        var (layout, random, clock) = (new SignalLayout(["C3-P3", "C4-P4"], rateHz), new Random(1), new FakeTimeProvider());
        var ring = new EegRing(layout, TimeSpan.FromSeconds(76));
        var view = new StreamView("bed", ring, new("stay", clock), clock);
        var poll = view.Read(null);
        List<float> joined = [];
        for (var frame = 0; frame < 12 * rateHz;)
        {
            var count = random.Next(1, random.Next(2) == 0 ? 4 : (int)rateHz);
            float[] frames = [.. Enumerable.Range(frame, count).SelectMany(at => new[] { 8000f + random.Next(100), (int)(at / rateHz) == 2 ? float.NaN : random.Next(100) })];
            ring.Add(frames, layout.TimeOf(frame + (frame > 6 * rateHz ? (int)rateHz + 0.5 : 0)));
            frame += count;
            poll = view.Read(SignalCursor.Parse(poll.Cursor));
            Assert.True(poll.Continues);
            joined.AddRange(poll.Signal.Values());
        }

        var whole = view.Read(null).Signal;
        Samples.AssertAlike(whole.Values(), joined, 0.02f);
        Assert.Equal(2, whole.Runs.Count);
        Assert.Equal(1, whole.Runs[1].StartSeconds - whole.Spans().First().End, 0.02);
        Assert.Equal(whole.RateHz, whole.Channel(1).Count(float.IsNaN), 1.0);
        Assert.All(whole.Channel(0), value => Assert.InRange(value, -150, 150));

        ring.Add([0, 0], TimeSpan.FromSeconds(100));
        Assert.False(view.Read(SignalCursor.Parse(poll.Cursor)).Continues);
    }

    [Fact]
    public void Marks_join_where_they_touch_and_last_a_minute()
    {
        var marks = new RecentMarks(TimeSpan.FromMinutes(1));
        foreach (var end in new[] { 10, 80, 81, 86, 100 }.Select(seconds => TimeSpan.FromSeconds(seconds)))
        {
            marks.Add(new SeizureDetection(end - TimeSpan.FromSeconds(5), end, end, 1, []));
            marks.Add(new Spike(end, 1, [], Side.Left));
        }

        Assert.Equal([(75, 86), (95, 100)], marks.Since(TimeSpan.Zero, "bed").Seizures.Select(span => (span.StartSeconds, span.EndSeconds)));
        Assert.Equal([86, 100], marks.Since(TimeSpan.FromSeconds(82), "bed").Spikes.Select(spike => spike.OnsetSeconds));
    }

    [Fact]
    public async Task A_clip_reads_alike_while_it_grows_and_once_it_is_a_file()
    {
        await using var scene = new ClipScene();
        scene.Play(10, frame: index => index is >= 384 and < 512 ? [float.NaN, .. ClipScene.Frame(index)[1..]] : ClipScene.Frame(index));
        scene.Skip(14);
        scene.Play(25, "a");
        await scene.StoredAsync("a", clip => clip.DurationSeconds == 25);
        var growing = Read(0, 120);
        scene.Recorder.Dispose();
        await scene.StoredAsync("a", clip => clip.Complete);

        Assert.Equal([(0, 10), (14, 25)], Read(0, 120).Spans());
        Assert.Equal(128, growing.Channel(0).Count(float.IsNaN));
        Samples.AssertAlike(growing.Values(), Read(0, 120).Values(), 0.05f);
        Samples.AssertAlike(growing.Values(), [.. Read(0, 17.3).Values(), .. Read(17.3, 20).Values()], 0.05f);
        Assert.Empty(Read(1e300, 10).Runs);

        V1.Signal Read(double start, double seconds)
        {
            using var clip = scene.Store.Open("a")!;
            return ClipSignal.Read(clip, start, seconds);
        }
    }
}
