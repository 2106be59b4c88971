namespace StreamDetect.Signal.Tests;

public class FilterOracleTests
{
    private static readonly Dictionary<string, Band> Bands = new()
    {
        ["Butterworth 4, band-pass 1-50 Hz"] = new(1, 50, 4, []),
        ["Butterworth 4, band-pass 0.5-49 Hz"] = new(0.5, 49, 4, []),
        ["Butterworth 2, high-pass 0.5 Hz"] = new(0.5, null, 2, []),
        ["Butterworth 5, low-pass 40 Hz"] = new(null, 40, 5, []),
        ["notch 50 Hz, Q 30"] = new(null, null, 1, [50]),
        ["notch 60 Hz, Q 30"] = new(null, null, 1, [60]),
    };

    [Fact]
    public void Gains_and_outputs_equal_SciPys()
    {
        var oracle = Outside.Oracle("dsp");
        var input = oracle.Doubles("input");
        Assert.Equal(Bands.Count, oracle.Items("filters").Length);
        Assert.All(oracle.Items("filters"), filter =>
        {
            var rateHz = filter.Double("fs");
            var sections = Bands[filter.Text("name")].Design(rateHz);

            var gains = filter.Doubles("frequencies").Select(hertz => sections.Aggregate(1.0, (gain, section) => gain * section.GainAt(hertz / rateHz)));
            Close.Equal(filter.Doubles("gain"), gains, 1e-6);
            Close.Equal(filter.Doubles("causal"), Filter(sections, input, settleOn: 0), 1e-6);
            Close.Equal(filter.Doubles("causalSteadyStart"), Filter(sections, input, settleOn: input[0]), 1e-6);
        });
    }

    [Fact]
    public void Resampling_equals_SciPys_to_single_precision()
    {
        var oracle = Outside.Oracle("dsp");
        Assert.NotEmpty(oracle.Items("resamplers"));
        Assert.All(oracle.Items("resamplers"), resampler => Close.Equal(
            resampler.Floats("output"),
            Paths.Run(Paths.OneChannel(resampler.Double("from"), Paths.NoBand, resampler.Double("to")), oracle.Floats("input")),
            1e-4));
    }

    [Fact]
    public void An_odd_band_pass_is_3_dB_down_at_both_edges()
    {
        var sections = new Band(2, 30, 3, []).Design(200);

        Assert.All([2.0, 30.0], hertz => Assert.Equal(Math.Sqrt(0.5), sections.Aggregate(1.0, (gain, section) => gain * section.GainAt(hertz / 200)), 9));
    }

    private static IEnumerable<double> Filter(Biquad[] sections, double[] input, double settleOn)
    {
        var filter = new SectionFilter(sections, 1);
        filter.Settle(0, settleOn);
        var frame = new double[filter.Stride];
        foreach (var sample in input)
        {
            frame[0] = sample;
            filter.Filter(frame);
            yield return frame[0];
        }
    }
}
