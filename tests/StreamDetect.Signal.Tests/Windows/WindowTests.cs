namespace StreamDetect.Signal.Tests;

public class WindowTests
{
    [Fact]
    public void Windows_come_every_hop_with_the_latest_samples_in_order()
    {
        var window = new SlidingWindow(channels: 2, lengthSamples: 4, hopSamples: 3);
        var seen = new List<float[]>();

        foreach (var sample in Enumerable.Range(0, 11).Where(sample => window.Add([-sample, sample])))
        {
            seen.Add(new float[4]);
            window.CopyTo(1, seen[^1]);
        }

        Assert.Equal([[0, 1, 2, 3], [3, 4, 5, 6], [6, 7, 8, 9]], seen);
        Assert.True(window.HasTail);
    }

    [Theory]
    [InlineData(new[] { 10f, 10, 14, 14 }, new[] { -1f, -1, 1, 1 })]
    [InlineData(new[] { 7f, 7, 7, 7 }, new[] { 0f, 0, 0, 0 })]
    public void A_z_score_uses_the_population_deviation(float[] samples, float[] expected)
    {
        ZScore.Apply(samples);

        Assert.Equal(expected, samples);
    }

    [Fact]
    public void Foreign_text_cannot_forge_a_line_or_drive_a_terminal() =>
        Assert.Equal(@"Bett 7 µ\u000a\u001b[2J\u202e", PlainText.OneLine("Bett 7 µ\n\u001b[2J\u202e"));
}
