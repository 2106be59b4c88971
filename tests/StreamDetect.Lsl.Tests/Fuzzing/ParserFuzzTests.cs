using System.Net;
using System.Text;

namespace StreamDetect.Lsl.Tests.Fuzzing;

public sealed class ParserFuzzTests : LoopbackTest
{
    private const int Slack = 256 << 10;

    [Fact]
    public Task A_description_is_refused_or_consistent() => Fuzz.RunAsync(3000, mutator =>
    {
        var xml = mutator.Mutate(StreamXml.Write(Seeds.Info(mutator), full: true), Seeds.XmlWords);
        if (Fuzz.Parse<StreamInfo, InvalidDataException>(Slack + (64 * xml.Length), () => StreamXml.Read(xml, null)) is not { } info)
        {
            return false;
        }

        AssertConsistent(info);
        Assert.True(info.Desc is not null || info.Channels.Count == 0);
        var again = StreamXml.Read(StreamXml.Write(info with { Desc = null }, full: true), null);
        Assert.Equal((info.Name, info.ChannelCount, info.NominalRateHz, info.Uid), (again.Name, again.ChannelCount, again.NominalRateHz, again.Uid));
        Assert.Equal(info.Channels, again.Channels);
        return true;
    });

    [Fact]
    public Task A_reply_is_passed_over_or_gives_a_short_consistent_stream()
    {
        var search = Own(new Search(Config with { SessionId = "default" }, null, warning => Assert.InRange(warning.Length, 10, 500)));
        return Fuzz.RunAsync(1000, mutator =>
        {
            var reply = mutator.Mutate(Encoding.UTF8.GetBytes($"{search.Id}\r\n{StreamXml.Write(Seeds.Info(mutator), full: mutator.Below(4) == 0)}"), Seeds.XmlWords);
            search.Streams(forgetAfterRounds: 0);
            Assert.True(Fuzz.Within(Slack + (64 * reply.Length), () => search.OnReply(reply, new IPEndPoint(IPAddress.Loopback, 1)).AsTask().IsCompletedSuccessfully));
            Assert.All(search.Streams(), AssertConsistent);
            Assert.All(search.Streams(), info => Assert.True(info is { Desc: null, Channels: [], SessionId: "default", Ports.Data: > 0 }));
            return search.Streams().Length > 0;
        });
    }

    [Fact]
    public Task A_query_matches_or_does_not()
    {
        var advert = new Advert(Seeds.Info(new Mutator(0)));
        return Fuzz.RunAsync(2000, mutator =>
        {
            var text = mutator.Mutate(Encoding.UTF8.GetString(new QueryDatagram(Seeds.Query(mutator), 16572, "42").ToBytes()), Seeds.QueryWords);
            if (Fuzz.Within(Slack + (16 * text.Length), () => QueryDatagram.Read(text)) is not { } query)
            {
                return false;
            }

            Assert.InRange(query.ReplyPort, 1, IPEndPoint.MaxPort);
            Assert.InRange(query.Id.Length, 1, LslLimits.LongestId);
            return Fuzz.Within(64L * LslLimits.MostQuerySteps, () => advert.Matches(query.Query));
        });
    }

    [Fact]
    public Task A_time_probe_is_passed_over_or_gives_a_possible_offset() => Fuzz.RunAsync(3000, mutator =>
    {
        var request = Encoding.ASCII.GetString(TimeProbe.Request(7, 100.25));
        var damageRequest = mutator.Below(2) == 0;
        var answer = Encoding.ASCII.GetString(TimeProbe.Answer(damageRequest ? mutator.Mutate(request) : request, 5000.5, 5000.625) ?? []);
        Assert.InRange(answer.Length, 0, 100);
        var offset = TimeProbe.Read(damageRequest ? answer : mutator.Mutate(answer), 7, 100.5);
        Assert.True(offset is null || (double.IsFinite(offset.CorrectionSeconds) && double.IsFinite(offset.RoundTripSeconds) && offset.RoundTripSeconds >= 0), $"{offset}");
        return offset is not null;
    });

    [Fact]
    public Task Samples_are_the_same_up_to_a_fault_however_they_arrive() => Fuzz.RunAsync(2000, mutator =>
    {
        var info = Seeds.Info(mutator);
        var (bytes, bigEndian, flush) = (mutator.Mutate(Seeds.Samples(info)), mutator.Below(8) == 0, mutator.Below(2) == 0);
        var whole = Decode(info, new SampleDecoder(info, bigEndian, flush), bytes, bytes.Length);
        var cut = Decode(info, new SampleDecoder(info, bigEndian, flush), bytes, 1 + mutator.Below(100));
        Assert.Equal(whole.Items, cut.Items);
        Assert.Equal(whole.Corrupt, cut.Corrupt);
        return !whole.Corrupt;
    });

    private static void AssertConsistent(StreamInfo info)
    {
        Assert.InRange(info.ChannelCount, 1, LslLimits.MostChannels);
        Assert.True(info.NominalRateHz == 0 || (info.NominalRateHz is > 0 and <= LslLimits.HighestRateHz && double.IsFinite(1 / info.NominalRateHz)));
        Assert.True(Enum.IsDefined(info.Format) && double.IsFinite(info.CreatedAt) && info.Name.Length > 0);
        Assert.All([info.V4Ports.Data, info.V4Ports.Service, info.V6Ports.Data, info.V6Ports.Service], port => Assert.InRange(port, 0, IPEndPoint.MaxPort));
        Assert.All(
            [info.Name, info.Type, info.SourceId, info.Uid, info.Hostname, .. info.Channels.Select(channel => channel.Label)],
            (string text) => Assert.InRange(new UTF8Encoding(false, throwOnInvalidBytes: true).GetByteCount(text), 0, 3 * LslLimits.LongestField));
    }

    private static (List<object> Items, bool Corrupt) Decode(StreamInfo info, SampleDecoder decoder, byte[] bytes, int step)
    {
        var (strings, numbers, stamps, items) = (new string[4 * info.ChannelCount], new float[4 * info.ChannelCount], new double[4], new List<object>());
        var isText = info.Format == ChannelFormat.String;
        for (int arrived = 0, used = 0; ;)
        {
            var decoded = Fuzz.Parse<(int, int)?, InvalidDataException>(Slack + (16 * bytes.Length), () =>
                isText ? decoder.DecodeStrings(bytes.AsSpan(used..arrived), strings, stamps) : decoder.Decode<float>(bytes.AsSpan(used..arrived), numbers, stamps));
            if (decoded is not var (samples, length) || (samples == 0 && arrived == bytes.Length))
            {
                return (items, decoded is null);
            }

            Assert.InRange(length, samples * (1 + info.ChannelCount), samples == 0 ? 0 : arrived - used);
            Assert.DoesNotContain(stamps, double.IsInfinity);
            for (var sample = 0; sample < samples; sample++)
            {
                var range = (sample * info.ChannelCount)..((sample + 1) * info.ChannelCount);
                items.AddRange([stamps[sample], isText ? string.Join(' ', strings[range]) : string.Join(' ', numbers[range])]);
            }

            (used, arrived) = (used + length, samples > 0 ? arrived : Math.Min(arrived + step, bytes.Length));
        }
    }
}
