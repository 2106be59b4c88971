using CsCheck;
using StreamDetect.Server.Clips;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Clips;

public sealed class EegRingTests
{
    [Fact]
    public void The_latest_span_comes_back_at_its_times_whatever_the_chunks_gaps_and_offsets() =>
        Gen.Select(Gen.Double[100, 600], Gen.Select(Gen.Int[1, 200], Gen.Int[0, 9]).Array[1, 40]).Seeded().Sample(
            (rateHz, chunks) =>
            {
                var layout = new SignalLayout(["C3", "C4"], rateHz);
                var ring = new EegRing(layout, TimeSpan.FromSeconds(3));
                List<long> sent = [], held = [];
                var next = 0L;
                foreach (var (frames, dice) in chunks)
                {
                    next += dice == 0 ? (long)(rateHz * 0.3) : 0;
                    var indices = Enumerable.Range(0, frames).Select(frame => next + frame).ToList();
                    ring.Add([.. indices.SelectMany(Frame)], layout.TimeOf(next));
                    sent.AddRange(indices);
                    next += frames;
                }

                var buffer = new float[2 * 37];
                for (var from = ring.End - TimeSpan.FromSeconds(3); ring.Read(from, buffer) is { Frames: > 0 } block; from = block.Start + layout.TimeOf(block.Frames))
                {
                    var first = (long)Math.Round(block.Start.TotalSeconds * rateHz);
                    Assert.True(held.Count == 0 || block.FollowsGap == (first != held[^1] + 1));
                    held.AddRange(Enumerable.Range(0, block.Frames).Select(frame => first + frame));
                    Close.Equal(held[^block.Frames..].SelectMany(Frame).Select(Comparable), buffer[..(2 * block.Frames)].Select(Comparable), 0.02);
                }

                Assert.InRange(held.Count, sent.Count(index => index > next - (3 * rateHz) + 1), (3 * rateHz) + 2);
                Assert.Equal(sent[^held.Count..], held);
            },
            iter: 60,
            threads: 1);

    private static float[] Frame(long index) => [(float)(200_000 + (80 * Math.Sin(index))), index % 97 == 0 ? float.NaN : index % 89 == 0 ? float.PositiveInfinity : index % 500];

    private static float Comparable(float value) => float.IsFinite(value) ? value : -1;
}
