using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Robustness;

namespace StreamDetect.Training.Tests.Robustness;

public sealed class HardshipTests
{
    private static readonly SimulationPlan Plan = new() { Seed = 4, RateHz = 250, Duration = TimeSpan.FromSeconds(12) };
    private static readonly SignalLayout Plain = new SimulatedEeg(Plan).Layout;
    private static readonly Hardship[] All = [.. Hardship.All([.. Hardship.ElectrodesOf(Plain)])];

    [Fact]
    public void Every_pair_of_electrodes_is_lost_in_turn_and_reads_flat()
    {
        var (layout, frames) = Read("Fp2 and Cz");

        Assert.Equal(19 * 18 / 2, All.Count(hardship => hardship.Kind == "two electrodes lost"));
        Assert.Equal(["Fp2", "Cz"], layout.Labels.Where((_, channel) => frames.All(frame => frame[channel] == 0)));
    }

    [Fact]
    public void Gain_scales_and_mains_does_not_cancel_in_a_pair()
    {
        var plain = Read(null).Frames;

        Assert.Equal(plain.Select(frame => 2 * frame[3]), Read("x2").Frames.Select(frame => frame[3]));
        Assert.InRange(Read("60 Hz").Frames.Zip(plain, (hum, clean) => hum[0] - hum[1] - (clean[0] - clean[1])).Max(), 100, 200);
    }

    [Fact]
    public void Another_rate_keeps_the_length_and_the_waveform()
    {
        var ((layout, fast), slow) = (Read("1000 Hz"), Read("500 Hz").Frames);

        Assert.Equal((1000, 12_000, 6000), (layout.RateHz, fast.Length, slow.Length));
        Close.Equal(slow.Select(frame => frame[5]), fast.Where((_, index) => index % 2 == 0).Select(frame => frame[5]), 0.2);
        Assert.True(slow.Max(frame => frame[5]) > 10);
    }

    private static (SignalLayout Layout, float[][] Frames) Read(string? hardship)
    {
        using var source = hardship is null ? new SimulatedEeg(Plan) : All.Single(one => one.Name == hardship).Apply(new SimulatedEeg(Plan));
        var (buffer, frames) = (new float[source.Layout.Labels.Count * 333], new List<float[]>());
        while (source.Read(buffer) is { Frames: > 0 } block)
        {
            Assert.Equal(frames.Count / source.Layout.RateHz, block.Start.TotalSeconds, 1e-6);
            frames.AddRange(buffer.Chunk(source.Layout.Labels.Count).Take(block.Frames));
        }

        return (source.Layout, [.. frames]);
    }
}
