using StreamDetect.Recordings.Edf;

namespace StreamDetect.Recordings.Tests.Edf;

public class WordDecoderTests
{
    [Theory]
    [InlineData(6400.0 / 65535, 3200.0 / 65535)]
    [InlineData(-0.390625, 12_000.1)]
    [InlineData(0.1, 250_000.3)]
    [InlineData(1e-3 / 3, -7.7)]
    public void Every_stored_value_is_within_a_last_place_of_double_precision(double gain, double offset)
    {
        short[] stored = [.. Enumerable.Range(short.MinValue, 1 << 16).Select(value => (short)value), -5, 0, 77];
        var values = new float[stored.Length];

        new WordDecoder(new EdfScale(ChannelValues.Microvolts, gain, offset)).Decode(stored, values);

        Assert.DoesNotContain(stored.Select(value => (float)((value * gain) + offset)).Zip(values), pair =>
            !(pair.Second >= float.BitDecrement(pair.First) && pair.Second <= float.BitIncrement(pair.First)));
    }
}
