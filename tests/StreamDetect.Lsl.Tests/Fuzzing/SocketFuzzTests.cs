using System.Net;
using System.Net.Sockets;
using System.Text;
using StreamDetect.Lsl.Tests.Inlets;

namespace StreamDetect.Lsl.Tests.Fuzzing;

public sealed class SocketFuzzTests : LoopbackTest
{
    private static readonly InletOptions Patient = new() { ConnectTimeout = Timeout.InfiniteTimeSpan };

    // A lengthened run outlasts Patience, and each case has its own time limit.
    private static CancellationToken Run => TestContext.Current.CancellationToken;

    [Fact]
    public Task An_outlet_answers_or_refuses_any_request()
    {
        var pairs = Own(new SocketPairs());
        return Fuzz.RunAsync(600, async mutator =>
        {
            var advert = new Advert(Seeds.Info(mutator));
            (byte[] Opening, int)? feed = null;
            await pairs.RefusalAsync(
                mutator.Mutate(Seeds.Request(mutator, advert.Info), Seeds.HeaderWords),
                async connection => feed = await OutletHandshake.AnswerAsync(connection, advert, CancellationToken.None));
            Assert.True(feed is null || feed.Value.Opening.AsSpan().EndsWith(TestPatterns.Encode(advert.Info)));
            return feed is not null;
        });
    }

    [Fact]
    public Task An_inlet_takes_or_refuses_any_opening_whatever_the_channels_claimed()
    {
        var pairs = Own(new SocketPairs());
        return Fuzz.RunAsync(600, async mutator =>
        {
            var info = Seeds.Info(mutator);
            var opening = mutator.Mutate(OutletHandshake.Opening(info, []), Seeds.HeaderWords);
            var claimed = mutator.Below(4) == 0 ? info with { ChannelCount = LslLimits.MostChannels } : info;

            // The bytes are there before the first read, so the handshake runs on this thread, where its allocation is counted.
            var refusal = await pairs.RefusalAsync(
                opening, connection => Fuzz.Within((256 << 10) + (64 * opening.Length), () => InletHandshake.SubscribeAsync(connection, claimed, 1, CancellationToken.None)));
            Assert.True(refusal is not null || claimed == info);
            return refusal is null;
        });
    }

    [Fact]
    public Task A_damaged_feed_ends_or_fails_with_an_lsl_exception() => Fuzz.RunAsync(100, async mutator =>
    {
        var info = Seeds.Info(mutator);
        using var outlet = new ScriptedOutlet(info, mutator.Mutate([.. OutletHandshake.Opening(info, []), .. Seeds.Samples(info)]));
        var fault = await Record.ExceptionAsync(async () =>
        {
            using var inlet = await StreamInlet.ConnectAsync(outlet.Info, Patient, Run);
            var (strings, numbers, stamps) = (new string[info.ChannelCount], new float[info.ChannelCount], new double[1]);
            while (await (info.Format == ChannelFormat.String ? inlet.ReadStringsAsync(strings, stamps, Run) : inlet.ReadAsync<float>(numbers, stamps, Run)) > 0)
            {
            }
        });
        Assert.True(fault is null || (fault is LslException && fault.Message.Contains(info.Name, StringComparison.Ordinal)), $"{fault}");
        return fault is null;
    });

    [Fact]
    public async Task An_outlet_serves_on_through_garbage_on_both_its_ports()
    {
        var (outlet, asker, buffer) = (Offer(Eeg), Udp(), new byte[Sockets.LargestDatagram]);
        var inlet = await ConnectAsync(outlet.Info);
        var (service, ourPort) = (new IPEndPoint(IPAddress.Loopback, outlet.Info.Ports.Service), ((IPEndPoint)asker.LocalEndPoint!).Port);
        await Fuzz.RunAsync(150, async mutator =>
        {
            using var client = new TcpClient(AddressFamily.InterNetwork);
            await client.ConnectAsync(IPAddress.Loopback, outlet.Info.Ports.Data);
            await client.Client.SendAsync(mutator.Mutate(Seeds.Request(mutator, outlet.Info), Seeds.HeaderWords));

            // A damaged reply port would aim the answer at a socket that is not this test's.
            var garbage = mutator.Mutate(mutator.Pick(new QueryDatagram("type='EEG'", ourPort, "1").ToBytes(), TimeProbe.Request(1, 2.5)), Seeds.QueryWords);
            if (garbage.Length < 60_000 && (QueryDatagram.Read(Encoding.UTF8.GetString(garbage))?.ReplyPort ?? ourPort) == ourPort)
            {
                await asker.SendToAsync(garbage, service);
            }

            await asker.SendToAsync(new QueryDatagram("", ourPort, "sound").ToBytes(), service);
            var answers = 1;
            while (!buffer.AsSpan(0, await asker.ReceiveAsync(buffer)).StartsWith("sound\r\n"u8))
            {
                answers++;
            }

            outlet.Push<float>([1, 2, 3], 5);
            Assert.Equal(1, await inlet.ReadAsync<float>(new float[3], new double[1]));
            return answers > 1;
        });
        Assert.Equal(Eeg.Name, Own(await StreamInlet.ConnectAsync(outlet.Info, Patient, Run)).Info.Name);
    }
}
