using CsCheck;

namespace StreamDetect.Signal.Tests;

public class BlockTests
{
    private static readonly string[] Labels = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".Split(' ');

    [Theory]
    [InlineData(256, 128, 4)]
    [InlineData(256, 512, 7)]
    [InlineData(487.5, 128, 1)]
    public void A_channel_in_a_block_of_many_equals_that_channel_alone_a_frame_at_a_time(double fromHz, double toHz, int order)
    {
        var (layout, band, frames) = (new SignalLayout(Labels, fromHz), new Band(1, 40, order, [50, 60]), FaultyFrames(1500));
        var all = new SignalPath(layout, Derivation.Of(Montage.DoubleBanana, Labels), band, toHz);
        SignalPath[] singles = [.. all.Channels.Select(channel => new SignalPath(layout, Derivation.Of(Montage.Parse(channel), Labels), band, toHz))];
        var (random, verdicts) = (new Random(1), new HashSet<bool>());

        ReadOnlySpan<float> rest = frames;
        while (all.Advance(ref rest, random.Next(1, 200)) is > 0 and var count)
        {
            foreach (var (channel, single) in singles.Index())
            {
                ReadOnlySpan<float> own = frames.AsSpan((int)single.Consumed * Labels.Length);
                for (var frame = 0; frame < count; frame++)
                {
                    Assert.True(single.TryAdvance(ref own) && single.Current[0] == all.Block[(frame * all.Stride) + channel]);
                }

                Assert.Equal(single.IsSoundSince(0, all.Position - 50), all.IsSoundSince(channel, all.Position - 50));
                Assert.True(rest.IsEmpty || single.Consumed == all.Consumed);
                verdicts.Add(single.IsSoundSince(0, all.Position - 50));
            }
        }

        Assert.Equal(2, verdicts.Count);
    }

    [Fact]
    public void The_front_end_allocates_nothing_once_it_runs()
    {
        var (layout, derivation, frames) = (new SignalLayout(Labels, 256), Derivation.Of(Montage.DoubleBanana, Labels), FaultyFrames(1500));
        var (path, quality) = (new SignalPath(layout, derivation, new Band(1, 50, 4, [50, 60]), 512), new SignalQuality(layout, derivation));
        var (window, samples) = (new SlidingWindow(path.Channels.Count, 768, 256), new float[768]);
        Run();

        var before = GC.GetAllocatedBytesForCurrentThread();
        Run();

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        void Run()
        {
            quality.Push(frames);
            ReadOnlySpan<float> rest = frames;
            while (path.Advance(ref rest, window.FramesUntilDue) is > 0 and var count)
            {
                if (window.Add(path.Block, path.Stride, count))
                {
                    window.CopyTo(0, samples);
                    ZScore.Apply(samples);
                }
            }
        }
    }

    [Fact]
    public void Transposing_moves_every_value_and_touches_nothing_else() => Gen.Select(Gen.Int[1, 30], Gen.Int[1, 30], Gen.Int[0, 3]).Seeded().Sample(
        (rows, columns, padding) =>
        {
            var (fromStride, toStride) = (columns + padding, rows + padding);
            float[] from = [.. Enumerable.Range(1, rows * fromStride).Select(value => (float)value)], to = new float[columns * toStride];

            Transposition.Copy(from, fromStride, to, toStride, rows, columns);

            Assert.Equal(Enumerable.Range(0, to.Length).Select(at => at % toStride < rows ? from[(at % toStride * fromStride) + (at / toStride)] : 0), to);
        },
        iter: 100);

    [Fact]
    public void A_z_score_keeps_its_precision_under_a_large_offset()
    {
        var samples = Paths.Sine(7, 509, 1, amplitude: 3, offset: 250_000);
        var mean = samples.Average(sample => (double)sample);
        var deviation = Math.Sqrt(samples.Average(sample => (sample - mean) * (sample - mean)));
        float[] expected = [.. samples.Select(sample => (float)((sample - mean) / deviation))];

        ZScore.Apply(samples);

        Close.Equal(expected, samples, 1e-6);
    }

    private static float[] FaultyFrames(int count)
    {
        var random = new Random(0);
        float[] frames = [.. Enumerable.Range(0, count * Labels.Length).Select(_ => (float)random.Next(-30, 30))];
        foreach (var fault in (float[])[float.NaN, 0, 3000, float.NegativeInfinity, 1e9f])
        {
            var (channel, first) = (random.Next(Labels.Length), random.Next(count - 700));
            for (var frame = first; frame < first + 600; frame++)
            {
                frames[(frame * Labels.Length) + channel] = fault;
            }
        }

        return frames;
    }
}
