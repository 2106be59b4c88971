using CsCheck;

namespace StreamDetect.Signal.Tests;

public class SignalPathTests
{
    private static readonly Band Eeg = new(0.5, 50, 4, [50, 60]);

    [Fact]
    public void Any_rate_keeps_a_sine_in_size_and_in_time() =>
        Gen.Select(Gen.OneOf(Gen.Int[100, 5000].Select(rate => (double)rate), Gen.Double[100, 5000]), Gen.Bool.Select(slow => slow ? 128.0 : 512.0)).Seeded().Sample(
            (fromHz, toHz) =>
            {
                var path = Paths.OneChannel(fromHz, Paths.NoBand, toHz);

                var output = Paths.Run(path, Paths.Sine(10, fromHz, 2));

                var middle = Enumerable.Range((int)toHz / 2, (int)toHz).ToArray();
                Close.Equal(middle.Select(at => (float)(100 * Math.Sin(Math.Tau * 10 * path.TimeOf(at).TotalSeconds))), middle.Select(at => output[at]), 0.5);
            },
            iter: 40);

    [Theory]
    [InlineData(256)]
    [InlineData(487.5)]
    [InlineData(5000)]
    public void A_tone_above_the_new_Nyquist_frequency_does_not_fold_down(double fromHz)
    {
        var output = Paths.Run(Paths.OneChannel(fromHz, Paths.NoBand, 128), Paths.Sine(118, fromHz, 3));

        Assert.All(output[64..^64], sample => Assert.InRange(sample, -0.3, 0.3));
    }

    [Theory]
    [InlineData(50)]
    [InlineData(60)]
    public void Mains_is_removed(double mainsHz)
    {
        var output = Paths.Run(Paths.OneChannel(256, Eeg with { HighHz = 100 }, 256), Paths.Sine(mainsHz, 256, 8));

        Assert.All(output[^256..], sample => Assert.InRange(sample, -0.1, 0.1));
    }

    [Fact]
    public void Edges_and_notches_that_the_rate_cannot_carry_are_left_out()
    {
        var sine = Paths.Sine(40, 100, 4);

        Assert.Equal(Paths.Run(Paths.OneChannel(100, new Band(0.5, null, 4, []), 100), sine), Paths.Run(Paths.OneChannel(100, Eeg, 100), sine));
    }

    [Fact]
    public void A_large_offset_changes_nothing_from_the_first_sample_on() => Close.Equal(
        Paths.Run(Paths.OneChannel(5000, Eeg, 128), Paths.Sine(7, 5000, 2)),
        Paths.Run(Paths.OneChannel(5000, Eeg, 128), Paths.Sine(7, 5000, 2, offset: 250_000)),
        0.05);

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    [InlineData(float.MaxValue)]
    public void A_value_that_is_no_eeg_is_flagged_and_never_passed_on(float bad)
    {
        var frames = Paths.Sine(7, 256, 4);
        frames.AsSpan(256, 10).Fill(bad);
        var path = Paths.OneChannel(256, Eeg, 128);

        Assert.All(Paths.Run(path, frames), sample => Assert.InRange(sample, -200, 200));
        Assert.False(path.IsSoundSince(0, 128));
        Assert.True(path.IsSoundSince(0, 140));
    }

    [Fact]
    public void A_railed_electrode_spoils_its_own_channels_only()
    {
        var layout = new SignalLayout(["F3", "C3", "P3"], 256);
        var path = new SignalPath(layout, Derivation.Of(Montage.Parse("F3-C3,C3-P3"), layout.Labels), Eeg, 128);

        Paths.Run(path, [.. Paths.Sine(7, 256, 2).Zip(Paths.Sine(3, 256, 2), (c3, p3) => new[] { 3276.7f, c3, p3 }).SelectMany(frame => frame)]);

        Assert.Equal((false, true), (path.IsSoundSince(0, 0), path.IsSoundSince(1, 0)));
    }

    [Theory]
    [InlineData(99)]
    [InlineData(5001)]
    [InlineData(double.NaN)]
    public void A_rate_out_of_range_is_refused(double rateHz) =>
        Assert.Contains("100 to 5000 Hz", Assert.Throws<StreamDetectException>(() => Paths.OneChannel(rateHz, Eeg, 128)).Message, StringComparison.Ordinal);
}
