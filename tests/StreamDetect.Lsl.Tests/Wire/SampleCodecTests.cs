using System.Buffers;
using CsCheck;

namespace StreamDetect.Lsl.Tests.Wire;

public sealed class SampleCodecTests
{
    private static readonly Gen<ChannelFormat> Numeric = Gen.Enum<ChannelFormat>().Where(format => format != ChannelFormat.String);
    private static readonly StreamInfo Text = new("s", "", 1, 0, ChannelFormat.String);

    [Fact]
    public void Encoding_gives_the_bytes_of_every_little_endian_capture()
    {
        foreach (var file in Captures.OfKind("feed").Where(file => !file.Contains("big-endian", StringComparison.Ordinal)))
        {
            var feed = Captures.Decoded(file);
            var (info, output) = (Captures.InfoOf(feed), new ArrayBufferWriter<byte>());
            output.Write(TestPatterns.Encode(info));
            foreach (var (index, sample) in feed.GetProperty("samples").EnumerateArray().Index())
            {
                var range = (index * info.ChannelCount)..((index + 1) * info.ChannelCount);
                double[] stamps = sample.Number("tag") == 2 ? [sample.Number("stamp")] : [];
                switch (info.Format)
                {
                    case ChannelFormat.String:
                        SampleEncoder.EncodeStrings(Captures.ValuesOf<string>(feed).AsSpan(range), stamps, output);
                        break;
                    case ChannelFormat.Float32 or ChannelFormat.Double64:
                        // .NET's own NaN has its sign bit set; the capture's has not.
                        SampleEncoder.Encode<double>(info, [.. Captures.ValuesOf<double>(feed)[range].Select(value => double.IsNaN(value) ? Math.Abs(value) : value)], stamps, output);
                        break;
                    default:
                        SampleEncoder.Encode<long>(info, Captures.ValuesOf<long>(feed).AsSpan(range), stamps, output);
                        break;
                }
            }

            Assert.Equal(Captures.Bytes(file)[(int)feed.Number("body_offset")..], output.WrittenSpan.ToArray());
        }
    }

    [Fact]
    public void How_the_bytes_are_cut_never_changes_the_samples() =>
        Gen.Select(Numeric, Gen.Int[1, 9], Gen.SByte.Array[9, 300], Gen.Int[1, 100]).Seeded().Sample(
            (format, channels, numbers, step) =>
            {
                var (info, output) = (new StreamInfo("s", "", channels, 4, format), new ArrayBufferWriter<byte>());
                var sent = numbers[..(numbers.Length / channels * channels)];
                SampleEncoder.Encode<sbyte>(info, sent, [10], output);
                var (decoder, values, stamps) = (new SampleDecoder(info), new float[sent.Length], new double[sent.Length / channels]);
                for (int arrived = step, used = 0, done = 0; done < stamps.Length; arrived += step)
                {
                    var (samples, bytes) = decoder.Decode(output.WrittenSpan[used..Math.Min(arrived, output.WrittenCount)], values.AsSpan(done * channels), stamps.AsSpan(done));
                    (used, done) = (used + bytes, done + samples);
                }

                Assert.Equal(sent.Select(number => (float)number), values);
                Assert.Equal(stamps.Select((_, sample) => 10 + (sample / 4.0)), stamps);
            },
            threads: 1);

    [Theory]
    [InlineData(new byte[] { 9 })]
    [InlineData(new byte[] { 1, 3, 0 })]
    [InlineData(new byte[] { 1, 8, 255, 255, 255, 255, 255, 255, 255, 255 })]
    public void The_strings_before_a_corrupt_sample_are_delivered(byte[] corrupt)
    {
        var (decoder, values) = (new SampleDecoder(Text), new string[2]);
        Assert.Equal((1, 4), decoder.DecodeStrings([1, 1, 1, 65, .. corrupt], values, new double[2]));
        Assert.Equal("A", values[0]);
        Assert.Throws<InvalidDataException>(() => decoder.DecodeStrings(corrupt, values, new double[2]));
    }

    [Fact]
    public void An_infinite_stamp_is_an_unknown_one()
    {
        var stamps = new double[1];
        new SampleDecoder(Text).DecodeStrings([2, .. BitConverter.GetBytes(double.PositiveInfinity), 1, 0], new string[1], stamps);
        Assert.Equal(double.NaN, stamps[0]);
    }

    [Theory]
    [InlineData(false, new byte[] { 1, 2, 1, 0, 65 })]
    [InlineData(true, new byte[] { 1, 2, 0, 1, 65 })]
    [InlineData(true, new byte[] { 1, 4, 0, 0, 0, 1, 65 })]
    [InlineData(true, new byte[] { 1, 8, 0, 0, 0, 0, 0, 0, 0, 1, 65 })]
    public void String_lengths_come_in_every_width_and_order(bool bigEndian, byte[] bytes)
    {
        var values = new string[1];
        Assert.Equal((1, bytes.Length), new SampleDecoder(Text, bigEndian).DecodeStrings(bytes, values, new double[1]));
        Assert.Equal("A", values[0]);
    }
}
