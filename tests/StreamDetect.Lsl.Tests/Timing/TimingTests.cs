using System.Text;

namespace StreamDetect.Lsl.Tests.Timing;

public sealed class TimingTests
{
    [Theory]
    [InlineData("dejitter", true, false)]
    [InlineData("monotonise", false, true)]
    [InlineData("dejitter_then_monotonise", true, true)]
    public void Stamps_are_filtered_as_liblsl_does(string name, bool dejitter, bool monotonise)
    {
        var vectors = Outside.SharedJson("lsl/captures/postprocessing.json");
        var stamps = Read("input");
        var filter = new StampFilter(vectors.Number("nominal_srate")) { Dejitter = dejitter, Monotonise = monotonise };
        filter.Apply(stamps.AsSpan(0, 37));
        filter.Apply(stamps.AsSpan(37));
        Close.Equal(Read(name), stamps, vectors.Number("tolerance_s"));

        double[] Read(string key) => [.. vectors.GetProperty(key).EnumerateArray().Select(stamp => stamp.GetDouble())];
    }

    [Fact]
    public void The_correction_is_added_and_an_unknown_stamp_does_not_spoil_the_fit()
    {
        double[] stamps = [double.NaN, 10, 10.25, double.NaN, 10.75];
        new StampFilter(4) { Dejitter = true, Monotonise = true }.Apply(stamps, correctionSeconds: -3);
        Assert.Equal([double.NaN, 7, 7.25, double.NaN, 7.75], stamps.Select(stamp => Math.Round(stamp, 4)));
    }

    [Theory]
    [InlineData(" 7 10 1e308 1e308")]
    [InlineData(" 7 10 1e308 -1e308")]
    [InlineData(" 7 12 50 50")]
    [InlineData(" 7 10 50 52")]
    public void An_answer_that_overflows_or_beats_light_is_ignored(string reply) => Assert.Null(TimeProbe.Read(reply, 7, 11));

    [Fact]
    public void Time_probes_match_the_captures()
    {
        var want = Captures.Decoded("timedata-reply.bin");
        var (wave, reply) = ((int)want.Number("wave_id"), Captures.Text("timedata-reply.bin"));
        Assert.Equal(Captures.Bytes("timedata-request.bin"), TimeProbe.Request(wave, want.Number("t0")));

        var answer = Encoding.ASCII.GetString(TimeProbe.Answer(Captures.Text("timedata-request.bin"), want.Number("t1"), want.Number("t2"))!);
        Assert.Equal(reply, answer);

        var offset = TimeProbe.Read(reply, wave, want.Number("t3"))!;
        Close.Equal([want.Number("correction"), want.Number("round_trip")], [offset.CorrectionSeconds, offset.RoundTripSeconds], 1e-12);
        Assert.Null(TimeProbe.Read(reply, wave + 1, want.Number("t3")));
    }
}
